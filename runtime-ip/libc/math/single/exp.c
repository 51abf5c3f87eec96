#define SINGLE_PRECISION
#include "../exp.c"
