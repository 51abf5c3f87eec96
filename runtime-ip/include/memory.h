/* An old name for <string.h>. */
#ifndef __HWCC_MEMORY_H
#define __HWCC_MEMORY_H

#include <string.h>

#endif
