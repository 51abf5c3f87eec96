#define SINGLE_PRECISION
#include "../hyperbolic.c"
