/* Only declared: hardware cannot jump out of a call. */
#ifndef __HWCC_SETJMP_H
#define __HWCC_SETJMP_H

typedef int jmp_buf[39];

int setjmp(jmp_buf);
void longjmp(jmp_buf, int);

#endif
