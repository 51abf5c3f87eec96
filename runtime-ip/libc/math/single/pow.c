#define SINGLE_PRECISION
#include "../pow.c"
