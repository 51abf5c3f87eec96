#define SINGLE_PRECISION
#include "../root.c"
