/* A failed assertion ends the call with a trap. There is no guard: each inclusion looks at NDEBUG afresh. */
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) ((__VA_ARGS__) ? (void)0 : __builtin_assert_fail())
#endif

#define static_assert _Static_assert
