/* What the kernel says of threads, through /proc. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

enum thread_state {
    THREAD_GONE,
    THREAD_BLOCKED,
    THREAD_RUNNING, /* or kept from running by the scheduler, a disk or a debugger */
};

enum thread_state thread_state(pid_t process, pid_t thread);

/* Whether any other thread of this process, or of its descendants, is running. */
bool thread_has_running_kin(void);
