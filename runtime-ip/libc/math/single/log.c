#define SINGLE_PRECISION
#include "../log.c"
