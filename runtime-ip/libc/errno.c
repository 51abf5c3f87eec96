/* The error number, and the messages for those that the library itself can set. */
#include <errno.h>
#include <string.h>

int *__errno_location(void) {
  static int number;
  return &number;
}

char *strerror(int number) {
  switch (number) {
    case 0: return "Success";
    case EINVAL: return "Invalid argument";
    case EDOM: return "Numerical argument out of domain";
    case ERANGE: return "Numerical result out of range";
    default: return "Unknown error";
  }
}
