#define SINGLE_PRECISION
#include "../scale.c"
