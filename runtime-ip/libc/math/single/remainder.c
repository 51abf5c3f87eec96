#define SINGLE_PRECISION
#include "../remainder.c"
