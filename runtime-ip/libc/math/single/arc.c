#define SINGLE_PRECISION
#include "../arc.c"
