/* Each program returns the line of its first wrong value, or 0. gcc gives 0 too, under scripts/run-with-gcc. */
#define CHECK(expected, actual) \
  if ((expected) != (actual)) return __LINE__
#define CHECK_TYPE(type, expression) CHECK(1, _Generic(expression, type: 1, default: 0))
