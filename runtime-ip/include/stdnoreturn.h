/* Functions that never return. */
#ifndef __HWCC_STDNORETURN_H
#define __HWCC_STDNORETURN_H

#define noreturn _Noreturn

#endif
