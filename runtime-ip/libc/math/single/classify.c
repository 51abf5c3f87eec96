#define SINGLE_PRECISION
#include "../classify.c"
