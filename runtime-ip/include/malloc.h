/* An old home of malloc, which is only declared. */
#ifndef __HWCC_MALLOC_H
#define __HWCC_MALLOC_H

#include <stdlib.h>

#endif
