/* Read before every file. gcc for RISC-V makes int32_t a long; here it is an int, as in the accelerators and on a PC. */
#pragma GCC system_header

#undef __INT32_TYPE__
#undef __UINT32_TYPE__
#undef __INT_LEAST32_TYPE__
#undef __UINT_LEAST32_TYPE__
#undef __INT32_C
#undef __UINT32_C

#define __INT32_TYPE__ int
#define __UINT32_TYPE__ unsigned int
#define __INT_LEAST32_TYPE__ int
#define __UINT_LEAST32_TYPE__ unsigned int
#define __INT32_C(digits) digits
#define __UINT32_C(digits) digits##U
