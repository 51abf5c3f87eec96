#define SINGLE_PRECISION
#include "../round.c"
