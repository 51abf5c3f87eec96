/* For accelerators: hwcc's own header, but with the one width in which gcc for RISC-V differs. */
#ifndef __HWCC_SOC_STDINT_H
#define __HWCC_SOC_STDINT_H

#define int_fast8_t __hwcc_int_fast8_t
#define uint_fast8_t __hwcc_uint_fast8_t
#include_next <stdint.h>
#undef int_fast8_t
#undef uint_fast8_t

typedef int32_t int_fast8_t;
typedef uint32_t uint_fast8_t;

#undef INT_FAST8_MIN
#undef INT_FAST8_MAX
#undef UINT_FAST8_MAX
#define INT_FAST8_MIN INT32_MIN
#define INT_FAST8_MAX INT32_MAX
#define UINT_FAST8_MAX UINT32_MAX

#endif
