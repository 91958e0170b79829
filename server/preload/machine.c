#include "preload/machine.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "preload/timeline.h"

#define MAX_COUNTED_S (UINT64_C(1) << 32)

const struct node_facts nodes[NODE_COUNT] = {
    [NODE_GPIO] = {"/dev/gpiochip0", 254, 0},
    [NODE_SPI_0] = {"/dev/spidev0.0", 153, 0},
    [NODE_SPI_1] = {"/dev/spidev0.1", 153, 1},
    [NODE_I2C] = {"/dev/i2c-1", 89, 1},
};

/* The C library's functions have no argument for a context, so these cannot be passed. */
static struct machine *attached_machine;
static atomic_bool has_looked;
static _Thread_local unsigned own_call_depth;
static _Thread_local int usual_cancel_state;

void *real_function(_Atomic(void *) *cache, const char *name)
{
    void *function = atomic_load_explicit(cache, memory_order_relaxed);
    if (function)
        return function;
    /* Some versions of dlsym() give the pthread_cond_timedwait() of before 2003. */
    if (strcmp(name, "pthread_cond_timedwait") == 0)
        function = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
    if (!function)
        function = dlsym(RTLD_NEXT, name);
    atomic_store_explicit(cache, function, memory_order_relaxed);
    return function;
}

void machine_begin_own_calls(void)
{
    if (own_call_depth++ == 0)
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &usual_cancel_state);
}

void machine_end_own_calls(void)
{
    if (own_call_depth == 1)
        pthread_setcancelstate(usual_cancel_state, NULL);
    own_call_depth--;
}

struct machine *machine_map(const char *root, bool creates)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/machine", root);
    int file = open(path.text, O_RDWR | O_CLOEXEC | (creates ? O_CREAT | O_EXCL : 0), 0600);
    if (file < 0)
        return NULL;
    void *state = MAP_FAILED;
    if (!creates || ftruncate(file, sizeof(struct machine)) == 0)
        state = mmap(NULL, sizeof(struct machine), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    return state == MAP_FAILED ? NULL : state;
}

/* Another library's constructor may call us before ours has run. */
__attribute__((constructor)) static void join_machine(void)
{
    if (!environ || atomic_exchange(&has_looked, true))
        return;
    const char *root = getenv(ROOT_VARIABLE);
    if (!root)
        return;
    attached_machine = machine_map(root, false);
    if (!attached_machine) {
        /* To go on would be to use this machine's real devices. */
        dprintf(STDERR_FILENO, "%s: cannot join `panelctl attach`, which may have ended: %s\n",
                program_invocation_short_name, strerror(errno));
        _exit(EXIT_FAILURE);
    }
    pthread_atfork(NULL, NULL, timeline_forget_thread);
}

struct machine *machine_of_program(void)
{
    if (!has_looked)
        join_machine();
    return own_call_depth ? NULL : attached_machine;
}

void machine_lock(pthread_mutex_t *mutex)
{
    if (pthread_mutex_lock(mutex) == EOWNERDEAD)
        pthread_mutex_consistent(mutex);
}

void machine_enter(struct machine *machine)
{
    machine_begin_own_calls();
    timeline_hold(machine, true);
    machine_lock(&machine->turn);
    machine_lock(&machine->lock);
}

long machine_leave(struct machine *machine, long result)
{
    pthread_mutex_unlock(&machine->lock);
    pthread_mutex_unlock(&machine->turn);
    timeline_keep_pace(machine);
    timeline_hold(machine, false);
    machine_end_own_calls();
    if (result >= 0)
        return result;
    errno = (int)-result;
    return -1;
}

struct path machine_path(const struct machine *machine, const char *format, ...)
{
    struct path path;
    char *end = stpcpy(path.text, machine->root);
    size_t room = sizeof path.text - (end - path.text);
    va_list arguments;
    va_start(arguments, format);
    if ((size_t)vsnprintf(end, room, format, arguments) >= room)
        *path.text = '\0';
    va_end(arguments);
    return path;
}

uint64_t real_now_ns(void)
{
    struct timespec now;
    REAL(clock_gettime)(CLOCK_MONOTONIC, &now);
    return timespec_ns(&now);
}

struct timespec timespec_of(uint64_t time_ns)
{
    return (struct timespec){(time_t)(time_ns / NS_PER_S), (long)(time_ns % NS_PER_S)};
}

uint64_t timespec_ns(const struct timespec *time)
{
    if (time->tv_sec < 0)
        return 0;
    return (uint64_t)time->tv_sec < MAX_COUNTED_S ? time->tv_sec * NS_PER_S + time->tv_nsec : NEVER;
}

void futex_wait(_Atomic uint32_t *word, uint32_t seen, uint64_t timeout_ns)
{
    struct timespec timeout = timespec_of(timeout_ns);
    REAL(syscall)(SYS_futex, word, FUTEX_WAIT, seen, &timeout, NULL, 0);
}

void futex_wake(_Atomic uint32_t *word)
{
    REAL(syscall)(SYS_futex, word, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}
