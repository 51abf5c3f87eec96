/* Common types and macros. */
#ifndef __HWCC_STDDEF_H
#define __HWCC_STDDEF_H

typedef unsigned int size_t;
typedef int ptrdiff_t;
typedef long wchar_t;
typedef struct {
  long long __widest __attribute__((aligned(16)));
} max_align_t;

#define NULL ((void *)0)
#define offsetof(type, member) __builtin_offsetof(type, member)

#endif
