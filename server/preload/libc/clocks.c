/* The C library's clocks and sleeps, on the timeline. */
#include <errno.h>
#include <sys/time.h>
#include <threads.h>
#include <unistd.h>

#include "preload/timeline.h"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's are reserved */

EXPORTED int clock_gettime(clockid_t clock, struct timespec *now)
{
    struct machine *machine = machine_of_program();
    if (!machine || !timeline_knows_clock(clock))
        return REAL(clock_gettime)(clock, now);
    *now = timespec_of(timeline_read(machine, clock));
    return 0;
}

EXPORTED int gettimeofday(struct timeval *now, void *zone)
{
    struct timespec exact;
    if (zone && REAL(gettimeofday)(now, zone) < 0)
        return -1;
    clock_gettime(CLOCK_REALTIME, &exact);
    *now = (struct timeval){exact.tv_sec, exact.tv_nsec / (long)NS_PER_US};
    return 0;
}

EXPORTED time_t time(time_t *now)
{
    struct timespec exact;
    clock_gettime(CLOCK_REALTIME, &exact);
    if (now)
        *now = exact.tv_sec;
    return exact.tv_sec;
}

static bool attempt_sleep(void *context, uint64_t timeout_ns)
{
    (void)context;
    struct timespec timeout = timespec_of(timeout_ns);
    return REAL(clock_nanosleep)(CLOCK_MONOTONIC, 0, &timeout, NULL) == EINTR;
}

EXPORTED int clock_nanosleep(clockid_t clock, int flags, const struct timespec *asked,
                             struct timespec *left)
{
    struct machine *machine = machine_of_program();
    if (!machine || !timeline_knows_clock(clock) || !asked || asked->tv_sec < 0 ||
        (uint64_t)asked->tv_nsec >= NS_PER_S || timespec_ns(asked) == NEVER)
        return REAL(clock_nanosleep)(clock, flags, asked, left);
    struct wait wait = {timespec_ns(asked), .attempt = attempt_sleep, .is_sleep = true};
    if (flags & TIMER_ABSTIME)
        timeline_wait_until(machine, &wait, clock, timespec_ns(asked));
    if (!timeline_wait(machine, &wait))
        return 0;
    if (left && !(flags & TIMER_ABSTIME))
        *left = timespec_of(wait.duration_ns);
    return EINTR;
}

EXPORTED int nanosleep(const struct timespec *asked, struct timespec *left)
{
    int failure = clock_nanosleep(CLOCK_MONOTONIC, 0, asked, left);
    if (failure)
        errno = failure;
    return failure ? -1 : 0;
}

EXPORTED int thrd_sleep(const struct timespec *asked, struct timespec *left)
{
    int failure = clock_nanosleep(CLOCK_MONOTONIC, 0, asked, left);
    return failure == 0 ? 0 : failure == EINTR ? -1 : -2;
}

EXPORTED int usleep(useconds_t duration_us)
{
    struct timespec asked = timespec_of(duration_us * NS_PER_US);
    return nanosleep(&asked, NULL);
}

EXPORTED unsigned sleep(unsigned duration_s)
{
    struct timespec left = {duration_s};
    return nanosleep(&left, &left) < 0 ? left.tv_sec : 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
