#include "preload/threads.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "preload/machine.h"

enum {
    MAX_GENERATIONS = 8
};

/* Gives "" for a thread that has gone. */
static void read_thread_file(pid_t process, pid_t thread, const char *name, char *text, size_t size)
{
    snprintf(text, size, "/proc/%d/task/%d/%s", process, thread, name);
    machine_begin_own_calls();
    int file = open(text, O_RDONLY | O_CLOEXEC);
    ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    if (file >= 0)
        close(file);
    machine_end_own_calls();
    text[MAX(length, 0)] = '\0';
}

enum thread_state thread_state(pid_t process, pid_t thread)
{
    char text[128];
    read_thread_file(process, thread, "stat", text, sizeof text);
    /* The state follows the thread's name, which is in brackets and may hold any character. */
    const char *name_end = strrchr(text, ')');
    if (!name_end || !name_end[1] || strchr("ZX", name_end[2]))
        return THREAD_GONE;
    return name_end[2] == 'S' ? THREAD_BLOCKED : THREAD_RUNNING;
}

static bool has_running_thread(pid_t process, unsigned generation)
{
    char text[256];
    snprintf(text, sizeof text, "/proc/%d/task", process);
    DIR *folder = generation < MAX_GENERATIONS ? opendir(text) : NULL;
    bool is_running = false;
    for (struct dirent *entry; folder && !is_running && (entry = readdir(folder));) {
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        if (!thread)
            continue;
        is_running = thread != gettid() && thread_state(process, thread) == THREAD_RUNNING;
        read_thread_file(process, thread, "children", text, sizeof text);
        char *next = text;
        for (pid_t child; !is_running && (child = (pid_t)strtol(next, &next, 10));)
            is_running = has_running_thread(child, generation + 1);
    }
    if (folder)
        closedir(folder);
    return is_running;
}

bool thread_has_running_kin(void)
{
    machine_begin_own_calls();
    bool is_running = has_running_thread(getpid(), 0);
    machine_end_own_calls();
    return is_running;
}
