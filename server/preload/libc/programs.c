/* A child stays attached even if it is given an environment of its own, as by `env -i`. */
#include <alloca.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "preload/machine.h"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's are reserved */

#define PRELOAD_PREFIX "LD_PRELOAD="
#define ROOT_PREFIX ROOT_VARIABLE "="
#define LIBRARY "/panelbench-attach.so"

/* These calls may come after vfork(), so everything is on the stack. */
struct additions {
    char root[sizeof ROOT_PREFIX + MAX_ROOT_BYTES];
    char preload[sizeof PRELOAD_PREFIX + MAX_ROOT_BYTES + sizeof LIBRARY + PATH_MAX];
};

static size_t list_bytes(char *const *environment)
{
    size_t count = 0;
    while (environment && environment[count])
        count++;
    return (count + 3) * sizeof *environment;
}

static const char *value_of(const char *entry, const char *prefix)
{
    return strncmp(entry, prefix, strlen(prefix)) == 0 ? entry + strlen(prefix) : NULL;
}

static char *const *attached(char *const *environment, char **list, struct additions *additions)
{
    const struct machine *machine = machine_of_program();
    if (!machine)
        return environment;
    const char *others = "";
    bool has_root = false;
    size_t count = 0;
    for (char *const *entry = environment; entry && *entry; entry++) {
        const char *libraries = value_of(*entry, PRELOAD_PREFIX);
        has_root |= value_of(*entry, ROOT_PREFIX) != NULL;
        if (libraries)
            others = libraries;
        else
            list[count++] = *entry;
    }
    if (has_root && strstr(others, LIBRARY))
        return environment;
    snprintf(additions->root, sizeof additions->root, ROOT_PREFIX "%s", machine->root);
    snprintf(additions->preload, sizeof additions->preload, PRELOAD_PREFIX "%s" LIBRARY "%s%s",
             machine->root, *others ? ":" : "", others);
    list[count++] = additions->root;
    list[count++] = additions->preload;
    list[count] = NULL;
    return list;
}

#define ATTACHED(environment)                                                                      \
    attached(environment, alloca(list_bytes(environment)), &(struct additions){0})

EXPORTED int execve(const char *path, char *const *arguments, char *const *environment)
{
    char *const *own = ATTACHED(environment);
    return REAL(execve)(path, arguments, own);
}

EXPORTED int execvpe(const char *name, char *const *arguments, char *const *environment)
{
    char *const *own = ATTACHED(environment);
    return REAL(execvpe)(name, arguments, own);
}

EXPORTED int execv(const char *path, char *const *arguments)
{
    return execve(path, arguments, environ);
}

EXPORTED int execvp(const char *name, char *const *arguments)
{
    return execvpe(name, arguments, environ);
}

#define DEFINE_SPAWN(name)                                                                         \
    EXPORTED int name(pid_t *child, const char *path, const posix_spawn_file_actions_t *actions,   \
                      const posix_spawnattr_t *attributes, char *const *arguments,                 \
                      char *const *environment)                                                    \
    {                                                                                              \
        char *const *own = ATTACHED(environment);                                                  \
        return REAL(name)(child, path, actions, attributes, arguments, own);                       \
    }

DEFINE_SPAWN(posix_spawn)
DEFINE_SPAWN(posix_spawnp)

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
