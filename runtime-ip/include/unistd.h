/* Only declared: hardware has no operating system. */
#ifndef __HWCC_UNISTD_H
#define __HWCC_UNISTD_H

#include <sys/types.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int);
unsigned sleep(unsigned);
int usleep(unsigned);

#endif
