#define SINGLE_PRECISION
#include "../trig.c"
