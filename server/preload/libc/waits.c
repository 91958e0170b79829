/* The C library's waits that have a time limit, on the timeline. */
#include <dlfcn.h>
#include <errno.h>
#include <linux/futex.h>
#include <poll.h>
#include <semaphore.h>
#include <stdarg.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "preload/timeline.h"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's are reserved */

int __poll_chk(struct pollfd *files, nfds_t count, int timeout_ms, size_t room);
int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *timeout,
                const sigset_t *signals, size_t room);

enum {
    SELECT_SETS = 3,
    SYSTEM_CALL_ARGUMENTS = 6,
};

/* One call's arguments, of which each attempt uses some, and its result. */
struct call {
    void *subject;
    void *second;
    int count;
    const sigset_t *signals;
    fd_set *sets[SELECT_SETS];
    fd_set asked_sets[SELECT_SETS];
    int result;
};

static bool is_valid(const struct timespec *time)
{
    return time && time->tv_sec >= 0 && (uint64_t)time->tv_nsec < NS_PER_S &&
           timespec_ns(time) != NEVER;
}

/* Returns NULL if the call is to go to the C library as it is. */
static struct machine *machine_for(const struct timespec *limit)
{
    struct machine *machine = machine_of_program();
    if (machine && !is_valid(limit))
        timeline_before_blocking(machine);
    return is_valid(limit) ? machine : NULL;
}

static bool attempt_poll(void *context, uint64_t timeout_ns)
{
    struct call *call = context;
    struct timespec timeout = timespec_of(timeout_ns);
    return (call->result = REAL(ppoll)(call->subject, call->count, &timeout, call->signals));
}

EXPORTED int ppoll(struct pollfd *files, nfds_t count, const struct timespec *timeout,
                   const sigset_t *signals)
{
    struct machine *machine = machine_for(timeout);
    if (!machine)
        return REAL(ppoll)(files, count, timeout, signals);
    struct call call = {files, .count = (int)count, .signals = signals};
    timeline_wait(machine, &(struct wait){timespec_ns(timeout), 0, attempt_poll, &call, !count});
    return call.result;
}

EXPORTED int poll(struct pollfd *files, nfds_t count, int timeout_ms)
{
    struct timespec timeout = timespec_of(MAX(timeout_ms, 0) * NS_PER_MS);
    return ppoll(files, count, timeout_ms < 0 ? NULL : &timeout, NULL);
}

EXPORTED int __poll_chk(struct pollfd *files, nfds_t count, int timeout_ms, size_t room)
{
    return count > room / sizeof *files ? REAL(__poll_chk)(files, count, timeout_ms, room)
                                        : poll(files, count, timeout_ms);
}

EXPORTED int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *timeout,
                         const sigset_t *signals, size_t room)
{
    return count > room / sizeof *files ? REAL(__ppoll_chk)(files, count, timeout, signals, room)
                                        : ppoll(files, count, timeout, signals);
}

static bool attempt_select(void *context, uint64_t timeout_ns)
{
    struct call *call = context;
    struct timespec timeout = timespec_of(timeout_ns);
    for (size_t i = 0; i < SELECT_SETS && call->count; i++) {
        if (call->sets[i])
            *call->sets[i] = call->asked_sets[i];
    }
    return (call->result = REAL(pselect)(call->count, call->sets[0], call->sets[1], call->sets[2],
                                         &timeout, call->signals));
}

/* Leaves in `timeout` what is left of it. */
static int select_within(struct machine *machine, struct call *call, struct timespec *timeout)
{
    for (size_t i = 0; i < SELECT_SETS && call->count; i++) {
        if (call->sets[i])
            call->asked_sets[i] = *call->sets[i];
    }
    struct wait wait = {timespec_ns(timeout), 0, attempt_select, call, !call->count};
    *timeout = timespec_of(timeline_wait(machine, &wait) ? wait.duration_ns : 0);
    return call->result;
}

EXPORTED int pselect(int count, fd_set *readers, fd_set *writers, fd_set *others,
                     const struct timespec *timeout, const sigset_t *signals)
{
    struct machine *machine = machine_for(timeout);
    if (!machine || count > FD_SETSIZE)
        return REAL(pselect)(count, readers, writers, others, timeout, signals);
    struct call call = {.count = count, .signals = signals, .sets = {readers, writers, others}};
    struct timespec left = *timeout;
    return select_within(machine, &call, &left);
}

EXPORTED int select(int count, fd_set *readers, fd_set *writers, fd_set *others,
                    struct timeval *timeout)
{
    struct timespec left = {-1};
    if (timeout && timeout->tv_usec >= 0)
        left = (struct timespec){timeout->tv_sec + timeout->tv_usec / (long)US_PER_S,
                                 timeout->tv_usec % (long)US_PER_S * (long)NS_PER_US};
    struct machine *machine = machine_for(&left);
    if (!machine || count > FD_SETSIZE)
        return REAL(select)(count, readers, writers, others, timeout);
    struct call call = {.count = count, .sets = {readers, writers, others}};
    int result = select_within(machine, &call, &left);
    *timeout = (struct timeval){left.tv_sec, left.tv_nsec / (long)NS_PER_US};
    return result;
}

static bool attempt_epoll(void *context, uint64_t timeout_ns)
{
    struct call *call = context;
    int timeout_ms = (int)DIVIDE_ROUNDING_UP(timeout_ns, NS_PER_MS);
    return (call->result = REAL(epoll_pwait)(*(int *)call->subject, call->second, call->count,
                                             timeout_ms, call->signals));
}

EXPORTED int epoll_pwait(int file, struct epoll_event *events, int count, int timeout_ms,
                         const sigset_t *signals)
{
    struct timespec timeout = timespec_of(MAX(timeout_ms, 0) * NS_PER_MS);
    struct machine *machine = machine_for(timeout_ms < 0 ? NULL : &timeout);
    if (!machine)
        return REAL(epoll_pwait)(file, events, count, timeout_ms, signals);
    struct call call = {&file, events, count, signals};
    timeline_wait(machine, &(struct wait){timespec_ns(&timeout), 0, attempt_epoll, &call});
    return call.result;
}

EXPORTED int epoll_wait(int file, struct epoll_event *events, int count, int timeout_ms)
{
    return epoll_pwait(file, events, count, timeout_ms, NULL);
}

static bool attempt_semaphore(void *context, uint64_t timeout_ns)
{
    struct call *call = context;
    struct timespec deadline = timespec_of(real_now_ns() + timeout_ns);
    call->result = REAL(sem_clockwait)(call->subject, CLOCK_MONOTONIC, &deadline);
    return call->result == 0 || errno != ETIMEDOUT;
}

EXPORTED int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline)
{
    struct machine *machine = machine_for(deadline);
    if (!machine || !timeline_knows_clock(clock))
        return REAL(sem_clockwait)(semaphore, clock, deadline);
    struct call call = {semaphore};
    struct wait wait = {.attempt = attempt_semaphore, .context = &call};
    timeline_wait_until(machine, &wait, clock, timespec_ns(deadline));
    if (!timeline_wait(machine, &wait))
        errno = ETIMEDOUT;
    return call.result;
}

EXPORTED int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    return sem_clockwait(semaphore, CLOCK_REALTIME, deadline);
}

static bool attempt_condition(void *context, uint64_t timeout_ns)
{
    struct call *call = context;
    struct timespec deadline = timespec_of(real_now_ns() + timeout_ns);
    call->result =
        REAL(pthread_cond_clockwait)(call->subject, call->second, CLOCK_MONOTONIC, &deadline);
    return call->result != ETIMEDOUT;
}

/* Python waits on a condition only for its interpreter lock, which is the host's jitter. */
static bool is_python(void)
{
    static _Atomic int answer = -1;
    if (answer < 0)
        answer = dlsym(RTLD_DEFAULT, "Py_Initialize") != NULL;
    return answer;
}

EXPORTED int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                    clockid_t clock, const struct timespec *deadline)
{
    struct machine *machine = machine_for(deadline);
    if (!machine || !timeline_knows_clock(clock))
        return REAL(pthread_cond_clockwait)(condition, mutex, clock, deadline);
    struct call call = {condition, mutex};
    struct wait wait = {.attempt = attempt_condition, .context = &call, .is_one_piece = true};
    timeline_wait_until(machine, &wait, clock, timespec_ns(deadline));
    if (is_python()) {
        timeline_hold(machine, true);
        attempt_condition(&call, wait.duration_ns - wait.elapsed_ns);
        timeline_hold(machine, false);
    } else {
        timeline_wait(machine, &wait);
    }
    return call.result;
}

/* A condition does not tell its clock, but the two clocks are decades apart. */
EXPORTED int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                    const struct timespec *deadline)
{
    struct machine *machine = machine_for(deadline);
    if (!machine)
        return REAL(pthread_cond_timedwait)(condition, mutex, deadline);
    uint64_t between_ns =
        timeline_peek(machine, CLOCK_MONOTONIC) / 2 + timeline_peek(machine, CLOCK_REALTIME) / 2;
    return pthread_cond_clockwait(
        condition, mutex, timespec_ns(deadline) > between_ns ? CLOCK_REALTIME : CLOCK_MONOTONIC,
        deadline);
}

static bool attempt_futex(void *context, uint64_t timeout_ns)
{
    struct call *call = context;
    const long *arguments = call->subject;
    struct timespec deadline = timespec_of(real_now_ns() + timeout_ns);
    call->result = (int)REAL(syscall)(SYS_futex, arguments[0], arguments[1] & ~FUTEX_CLOCK_REALTIME,
                                      arguments[2], &deadline, arguments[4], arguments[5]);
    return call->result == 0 || errno != ETIMEDOUT;
}

/* Rust and C++ wait on a futex themselves, until a time that they have read from our clocks. */
EXPORTED long syscall(long number, ...)
{
    long arguments[SYSTEM_CALL_ARGUMENTS];
    va_list list;
    va_start(list, number);
    for (size_t i = 0; i < SYSTEM_CALL_ARGUMENTS; i++)
        arguments[i] = va_arg(list, long);
    va_end(list);
    const struct timespec *deadline = (const struct timespec *)arguments[3];
    bool waits = number == SYS_futex && ((int)arguments[1] & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET;
    struct machine *machine = waits ? machine_for(deadline) : NULL;
    if (!machine)
        return REAL(syscall)(number, arguments[0], arguments[1], arguments[2], arguments[3],
                             arguments[4], arguments[5]);
    struct call call = {arguments};
    struct wait wait = {.attempt = attempt_futex, .context = &call};
    timeline_wait_until(machine, &wait,
                        arguments[1] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC,
                        timespec_ns(deadline));
    if (!timeline_wait(machine, &wait))
        errno = ETIMEDOUT;
    return call.result;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
