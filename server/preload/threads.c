#include "preload/threads.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "preload/machine.h"

enum thread_state thread_state(pid_t process, pid_t thread)
{
    char text[128];
    snprintf(text, sizeof text, "/proc/%d/task/%d/stat", process, thread);
    machine_begin_own_calls();
    int file = open(text, O_RDONLY | O_CLOEXEC);
    ssize_t size = file < 0 ? 0 : read(file, text, sizeof text - 1);
    if (file >= 0)
        close(file);
    machine_end_own_calls();
    text[MAX(size, 0)] = '\0';
    /* The state follows the thread's name, which is in brackets and may hold any character. */
    const char *name_end = strrchr(text, ')');
    if (!name_end || !name_end[1] || strchr("ZX", name_end[2]))
        return THREAD_GONE;
    return name_end[2] == 'S' ? THREAD_BLOCKED : THREAD_RUNNING;
}

bool thread_has_running_sibling(void)
{
    machine_begin_own_calls();
    DIR *folder = opendir("/proc/self/task");
    bool is_running = false;
    for (struct dirent *entry; folder && !is_running && (entry = readdir(folder));) {
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        is_running =
            thread && thread != gettid() && thread_state(getpid(), thread) == THREAD_RUNNING;
    }
    if (folder)
        closedir(folder);
    machine_end_own_calls();
    return is_running;
}
