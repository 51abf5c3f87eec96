/* Only declared: hardware has no files. */
#ifndef __HWCC_FCNTL_H
#define __HWCC_FCNTL_H

#include <sys/stat.h>

#define O_RDONLY 0
#define O_WRONLY 01
#define O_RDWR 02
#define O_CREAT 0100
#define O_TRUNC 01000
#define O_APPEND 02000

int open(const char *, int, ...);

#endif
