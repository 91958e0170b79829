/* The C library's functions that take a path, under each name that programs link to. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "preload/drivers/lines.h"
#include "preload/libc/paths.h"
#include "preload/timeline.h"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-macro-parentheses) */

#define LED(folder, path) path_lead(&led, folder, path)

/* Declares and defines a function whose body is one expression, which may use `led`. */
#define DEFINE(type, name, parameters, body)                                                       \
    EXPORTED type name parameters                                                                  \
    {                                                                                              \
        struct led_path led;                                                                       \
        return body;                                                                               \
    }

/* Programs built with _FORTIFY_SOURCE, or against a C library from before 2021, use these. */
int __open_2(const char *path, int flags);
int __open64_2(const char *path, int flags);
int __openat_2(int folder, const char *path, int flags);
int __openat64_2(int folder, const char *path, int flags);
int __xstat(int version, const char *path, struct stat *status);
int __lxstat(int version, const char *path, struct stat *status);
int __fxstat(int version, int file, struct stat *status);
int __fxstatat(int version, int folder, const char *path, struct stat *status, int flags);
int __xstat64(int version, const char *path, struct stat64 *status);
int __lxstat64(int version, const char *path, struct stat64 *status);
int __fxstat64(int version, int file, struct stat64 *status);
int __fxstatat64(int version, int folder, const char *path, struct stat64 *status, int flags);
char *__realpath_chk(const char *path, char *resolved, size_t size);

/*
 * A device is an empty file that is open for reading only. So it survives dup(), fork() and exec(),
 * and a read() or write() on it moves nothing, which is when devices.c steps in.
 */
static int open_node(const struct led_path *led, int flags)
{
    struct machine *machine = machine_of_program();
    machine_enter(machine);
    lines_free_abandoned(machine);
    timeline_claim(machine);
    int file = open(led->text, O_RDONLY | (flags & (O_CLOEXEC | O_NONBLOCK | O_DIRECTORY)));
    return (int)machine_leave(machine, file < 0 ? -errno : file);
}

static int open_led(struct led_path *led, int folder, const char *path, int flags, mode_t mode)
{
    if (path_lead(led, folder, path) == path)
        return REAL(openat64)(folder, path, flags, mode);
    if (led->node != NODE_COUNT)
        return open_node(led, flags);
    return REAL(openat64)(folder, led->text, flags & ~O_CREAT);
}

#define DEFINE_OPEN(name, folder, ...)                                                             \
    EXPORTED int name(__VA_ARGS__, int flags, ...)                                                 \
    {                                                                                              \
        va_list arguments;                                                                         \
        va_start(arguments, flags);                                                                \
        bool has_mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;                       \
        mode_t mode = has_mode ? va_arg(arguments, mode_t) : 0;                                    \
        va_end(arguments);                                                                         \
        struct led_path led;                                                                       \
        return open_led(&led, folder, path, flags, mode);                                          \
    }                                                                                              \
    DEFINE(int, __##name##_2, (__VA_ARGS__, int flags), open_led(&led, folder, path, flags, 0))

DEFINE_OPEN(open, AT_FDCWD, const char *path)
DEFINE_OPEN(open64, AT_FDCWD, const char *path)
DEFINE_OPEN(openat, folder, int folder, const char *path)
DEFINE_OPEN(openat64, folder, int folder, const char *path)

static ssize_t read_stream(void *file, char *bytes, size_t size)
{
    return read((int)(intptr_t)file, bytes, size);
}

static ssize_t write_stream(void *file, const char *bytes, size_t size)
{
    ssize_t written = write((int)(intptr_t)file, bytes, size);
    return MAX(written, 0);
}

static int close_stream(void *file)
{
    return close((int)(intptr_t)file);
}

/* A plain stream would call the kernel itself. */
static FILE *stream_of(int file, const char *mode)
{
    const cookie_io_functions_t functions = {read_stream, write_stream, NULL, close_stream};
    FILE *stream = fopencookie((void *)(intptr_t)file, mode, functions);
    if (stream)
        stream->_fileno = file;
    else
        close(file);
    return stream;
}

static FILE *open_stream(struct led_path *led, const char *path, const char *mode)
{
    if (path_lead(led, AT_FDCWD, path) == path)
        return REAL(fopen64)(path, mode);
    if (led->node == NODE_COUNT)
        return REAL(access)(led->text, F_OK) < 0 ? NULL : REAL(fopen64)(led->text, mode);
    int file = open_node(led, strchr(mode, 'e') ? O_CLOEXEC : 0);
    return file < 0 ? NULL : stream_of(file, mode);
}

DEFINE(FILE *, fopen, (const char *path, const char *mode), open_stream(&led, path, mode))
DEFINE(FILE *, fopen64, (const char *path, const char *mode), open_stream(&led, path, mode))

/* A device's file passes for a character device. */
static int disguise(int result, dev_t device, ino_t inode, mode_t *mode, dev_t *number)
{
    const struct machine *machine = machine_of_program();
    enum node node = result == 0 && machine ? node_of_file(machine, device, inode) : NODE_COUNT;
    if (node != NODE_COUNT) {
        *mode = S_IFCHR | (*mode & ~S_IFMT);
        *number = makedev(nodes[node].major, nodes[node].minor);
    }
    return result;
}

#define DEFINE_STATS(bits)                                                                         \
    static int disguise_status##bits(int result, struct stat##bits *status)                        \
    {                                                                                              \
        return result < 0 ? result                                                                 \
                          : disguise(result, status->st_dev, status->st_ino, &status->st_mode,     \
                                     &status->st_rdev);                                            \
    }                                                                                              \
    DEFINE(int, fstatat##bits,                                                                     \
           (int folder, const char *path, struct stat##bits *status, int flags),                   \
           disguise_status##bits(REAL(fstatat##bits)(folder, LED(folder, path), status, flags),    \
                                 status))                                                          \
    EXPORTED int fstat##bits(int file, struct stat##bits *status)                                  \
    {                                                                                              \
        return disguise_status##bits(REAL(fstat##bits)(file, status), status);                     \
    }                                                                                              \
    EXPORTED int stat##bits(const char *path, struct stat##bits *status)                           \
    {                                                                                              \
        return fstatat##bits(AT_FDCWD, path, status, 0);                                           \
    }                                                                                              \
    EXPORTED int lstat##bits(const char *path, struct stat##bits *status)                          \
    {                                                                                              \
        return fstatat##bits(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);                         \
    }                                                                                              \
    EXPORTED int __xstat##bits(int version, const char *path, struct stat##bits *status)           \
    {                                                                                              \
        return (void)version, stat##bits(path, status);                                            \
    }                                                                                              \
    EXPORTED int __lxstat##bits(int version, const char *path, struct stat##bits *status)          \
    {                                                                                              \
        return (void)version, lstat##bits(path, status);                                           \
    }                                                                                              \
    EXPORTED int __fxstat##bits(int version, int file, struct stat##bits *status)                  \
    {                                                                                              \
        return (void)version, fstat##bits(file, status);                                           \
    }                                                                                              \
    EXPORTED int __fxstatat##bits(int version, int folder, const char *path,                       \
                                  struct stat##bits *status, int flags)                            \
    {                                                                                              \
        return (void)version, fstatat##bits(folder, path, status, flags);                          \
    }

DEFINE_STATS()
DEFINE_STATS(64)

EXPORTED int statx(int folder, const char *path, int flags, unsigned mask, struct statx *status)
{
    struct led_path led;
    if (REAL(statx)(folder, LED(folder, path), flags, mask, status) < 0)
        return -1;
    mode_t mode = status->stx_mode;
    dev_t number = makedev(status->stx_rdev_major, status->stx_rdev_minor);
    disguise(0, makedev(status->stx_dev_major, status->stx_dev_minor), status->stx_ino, &mode,
             &number);
    status->stx_mode = mode;
    status->stx_rdev_major = major(number);
    status->stx_rdev_minor = minor(number);
    return 0;
}

DEFINE(int, access, (const char *path, int mode), REAL(access)(LED(AT_FDCWD, path), mode))
DEFINE(int, eaccess, (const char *path, int mode), REAL(eaccess)(LED(AT_FDCWD, path), mode))
DEFINE(int, euidaccess, (const char *path, int mode), REAL(euidaccess)(LED(AT_FDCWD, path), mode))
DEFINE(int, faccessat, (int folder, const char *path, int mode, int flags),
       REAL(faccessat)(folder, LED(folder, path), mode, flags))
DEFINE(ssize_t, readlink, (const char *path, char *target, size_t size),
       REAL(readlink)(LED(AT_FDCWD, path), target, size))
DEFINE(ssize_t, readlinkat, (int folder, const char *path, char *target, size_t size),
       REAL(readlinkat)(folder, LED(folder, path), target, size))
DEFINE(ssize_t, getxattr, (const char *path, const char *name, void *value, size_t size),
       REAL(getxattr)(LED(AT_FDCWD, path), name, value, size))
DEFINE(ssize_t, lgetxattr, (const char *path, const char *name, void *value, size_t size),
       REAL(lgetxattr)(LED(AT_FDCWD, path), name, value, size))
DEFINE(int, chdir, (const char *path), REAL(chdir)(LED(AT_FDCWD, path)))
DEFINE(DIR *, opendir, (const char *path), REAL(opendir)(path_lead_listing(&led, path)))

static char *resolve(struct led_path *led, const char *path, char *resolved)
{
    resolved = REAL(realpath)(path_lead(led, AT_FDCWD, path), resolved);
    if (led->text != path)
        path_lead_back(resolved);
    return resolved;
}

DEFINE(char *, realpath, (const char *path, char *resolved), resolve(&led, path, resolved))
DEFINE(char *, canonicalize_file_name, (const char *path), resolve(&led, path, NULL))
DEFINE(char *, __realpath_chk, (const char *path, char *resolved, size_t size),
       size < PATH_MAX ? REAL(__realpath_chk)(path, resolved, size) : resolve(&led, path, resolved))

#define DEFINE_LISTINGS(bits)                                                                      \
    DEFINE(int, scandir##bits,                                                                     \
           (const char *path, struct dirent##bits ***entries,                                      \
            int (*filter)(const struct dirent##bits *),                                            \
            int (*compare)(const struct dirent##bits **, const struct dirent##bits **)),           \
           REAL(scandir##bits)(path_lead_listing(&led, path), entries, filter, compare))           \
    EXPORTED int glob##bits(const char *pattern, int flags, int (*on_error)(const char *, int),    \
                            glob##bits##_t *found)                                                 \
    {                                                                                              \
        struct led_path led;                                                                       \
        int result = REAL(glob##bits)(LED(AT_FDCWD, pattern), flags, on_error, found);             \
        for (size_t i = 0; result == 0 && led.text != pattern && i < found->gl_pathc; i++)         \
            path_lead_back(found->gl_pathv[i + (flags & GLOB_DOOFFS ? found->gl_offs : 0)]);       \
        return result;                                                                             \
    }

DEFINE_LISTINGS()
DEFINE_LISTINGS(64)

/* NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-macro-parentheses) */
