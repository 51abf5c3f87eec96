/* For accelerators: hwcc's own header, but with picolibc's wider time_t. */
#ifndef __HWCC_SOC_SYS_TYPES_H
#define __HWCC_SOC_SYS_TYPES_H

#define time_t __hwcc_time_t
#include_next <sys/types.h>
#undef time_t

typedef long long time_t;

#endif
