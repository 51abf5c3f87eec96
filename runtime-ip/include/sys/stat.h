/* Only declared: hardware has no files. */
#ifndef __HWCC_SYS_STAT_H
#define __HWCC_SYS_STAT_H

#include <sys/types.h>

#define S_IRUSR 0400
#define S_IWUSR 0200
#define S_IRGRP 040
#define S_IWGRP 020
#define S_IROTH 04
#define S_IWOTH 02

struct stat {
  mode_t st_mode;
  off_t st_size;
};

int stat(const char *, struct stat *);
int fstat(int, struct stat *);

#endif
