/* POSIX's types. As in glibc, the signed types of stated widths come with them. */
#ifndef __HWCC_SYS_TYPES_H
#define __HWCC_SYS_TYPES_H

#include <stddef.h>

typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t;
typedef unsigned char u_int8_t;
typedef unsigned short u_int16_t;
typedef unsigned int u_int32_t;
typedef unsigned long long u_int64_t;

typedef int ssize_t, pid_t, clockid_t;
typedef unsigned int mode_t, uid_t, gid_t, id_t, nlink_t;
typedef unsigned long ino_t;
typedef unsigned long long dev_t;
typedef long off_t, time_t, clock_t, suseconds_t;

typedef unsigned char u_char;
typedef unsigned short u_short, ushort;
typedef unsigned int u_int, uint;
typedef unsigned long u_long, ulong;

#endif
