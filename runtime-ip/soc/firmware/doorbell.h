/* How an accelerator has the processor print: it claims the doorbell, fills in hwcc_piece, rings, and waits. */
#ifndef HWCC_DOORBELL_H
#define HWCC_DOORBELL_H

#include <hwcc_map.h>

struct doorbell {
    unsigned claim;
    unsigned ringing;
};

#define DOORBELL ((volatile struct doorbell *)HWCC_DOORBELL_BASE)

struct piece {
    int number, width, precision;
    union {
        int word;
        long long wide;
        double real;
        void *pointer;
    };
};

extern volatile struct piece hwcc_piece;

#endif
