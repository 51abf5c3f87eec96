/*
 * Calls that let the processor work while an accelerator does.
 *
 *     hwcc_start_into(&sum, checksum, data, length);
 *     while (hwcc_busy(checksum))
 *         do_other_work();
 *
 * Anywhere but in the firmware of `hwcc soc`, and for a function that is no accelerator, these are ordinary calls
 * that have ended when they return. So the same program runs on a PC.
 */
#ifndef HWCC_CALL_H
#define HWCC_CALL_H

enum hwcc_waiting { HWCC_POLLING, HWCC_INTERRUPT };

#if defined HWCC_SOC && !defined __HWCC__

typedef void (*hwcc_function)(void);

/* Starts f(...), and drops any result. */
#define hwcc_start(f, ...) HWCC_START_((void *)0, (void), f, __VA_ARGS__)

/* Starts f(...). Its result is in *place once hwcc_wait(f) has returned, or hwcc_busy(f) has given 0. */
#define hwcc_start_into(place, f, ...) do { \
        __typeof__(&*(place)) hwcc_place_ = (place); \
        _Static_assert(__builtin_types_compatible_p(__typeof__(*hwcc_place_), __typeof__((f)(__VA_ARGS__))), \
                       "the place for the result must have the type that the function returns"); \
        HWCC_START_((void *)hwcc_place_, *hwcc_place_ =, f, __VA_ARGS__); \
    } while (0)

#define hwcc_busy(f) hwcc_busy_((hwcc_function)(f))
#define hwcc_wait(f) hwcc_wait_((hwcc_function)(f))

/* Chooses how this and all later calls wait. */
void hwcc_wait_by(enum hwcc_waiting waiting);

/* The rest serves the macros. A function that prepares a call has the type of the accelerator's own. */
#define HWCC_START_(place, otherwise, f, ...) do { \
        __typeof__(&*(f)) hwcc_callee_ = (f); \
        struct hwcc_accelerator *hwcc_found_ = hwcc_find_((hwcc_function)hwcc_callee_); \
        if (hwcc_found_) { \
            (void)((__typeof__(hwcc_callee_))hwcc_preparer_(hwcc_found_))(__VA_ARGS__); \
            hwcc_launch_(hwcc_found_, place); \
        } else { \
            otherwise hwcc_callee_(__VA_ARGS__); \
        } \
    } while (0)

struct hwcc_accelerator *hwcc_find_(hwcc_function f);
hwcc_function hwcc_preparer_(struct hwcc_accelerator *accelerator);
void hwcc_launch_(struct hwcc_accelerator *accelerator, void *place);
int hwcc_busy_(hwcc_function f);
void hwcc_wait_(hwcc_function f);

#else

#define hwcc_start(f, ...) ((void)(f)(__VA_ARGS__))
#define hwcc_start_into(place, f, ...) ((void)(*(place) = (f)(__VA_ARGS__)))
#define hwcc_busy(f) 0
#define hwcc_wait(f) ((void)0)
#define hwcc_wait_by(waiting) ((void)(waiting))

#endif
#endif
