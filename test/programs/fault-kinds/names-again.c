/* The second file of names.c: the same private names, with other meanings. */
#include "show.h"

static short counter = -1, table[5] = {50, 60, 70};
static int wire = 1000;
static APART int helper(int x) { return x * counter-- + table[x]++; }
static APART int module(int x) { return wire += x; }
int other(int x) { return helper(x) + module(x); }
