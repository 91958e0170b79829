#include "preload/libc/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FOLDER_OF_DEVICES "/dev"

/* Whatever the root lacks of these is hidden: each is a way to this host's own pins or displays. */
static const char *const device_names[] = {
    "gpiochip*", "spidev*", "i2c-*", "i2c", "gpiomem*", "mem", "vcio", "dri", "fb[0-9]*",
};

static const char *const own_trees[] = {
    "/proc/cpuinfo",      "/proc/device-tree",   "/sys/firmware/devicetree", "/sys/bus/gpio",
    "/sys/bus/spi",       "/sys/bus/i2c",        "/sys/class/gpio",          "/sys/class/spidev",
    "/sys/class/i2c-dev", "/sys/class/pwm",      "/sys/class/backlight",     "/sys/class/leds",
    "/sys/module/spidev", "/sys/dev/char/254:0", "/sys/class/i2c-adapter",
};

/* What follows a folder in a path that is in it or is it; otherwise NULL. */
static const char *within(const char *path, const char *folder)
{
    size_t size = strlen(folder);
    return strncmp(path, folder, size) == 0 && (!path[size] || path[size] == '/') ? path + size
                                                                                  : NULL;
}

static bool is_device_name(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(device_names); i++) {
        if (*name == *device_names[i] && fnmatch(device_names[i], name, FNM_LEADING_DIR) == 0)
            return true;
    }
    return false;
}

/* For a path that ends in a device's name, such as "spidev0.0" or "/dev//i2c-1". */
static bool is_in_dev(const struct machine *machine, int folder, const char *path, const char *name)
{
    struct path parent, resolved;
    int size = *path == '/' || folder == AT_FDCWD
                   ? 0
                   : snprintf(parent.text, sizeof parent.text, "/proc/self/fd/%d/", folder);
    snprintf(parent.text + size, sizeof parent.text - size, "%.*s.", (int)(name - path), path);
    int usual_errno = errno;
    bool is_there = REAL(realpath)(parent.text, resolved.text);
    errno = usual_errno;
    const char *below_root = is_there ? within(resolved.text, machine->root) : NULL;
    return is_there && strcmp(below_root ? below_root : resolved.text, FOLDER_OF_DEVICES) == 0;
}

static const char *lead_to_device(const struct machine *machine, struct led_path *led,
                                  const char *name)
{
    led->own = machine_path(machine, FOLDER_OF_DEVICES "/%s", name);
    for (enum node node = 0; node < NODE_COUNT; node++) {
        if (strcmp(nodes[node].path + sizeof FOLDER_OF_DEVICES, name) == 0)
            led->node = node;
    }
    return led->text = led->own.text;
}

const char *path_lead(struct led_path *led, int folder, const char *path)
{
    const struct machine *machine = machine_of_program();
    led->text = path;
    led->node = NODE_COUNT;
    if (!machine || !path)
        return path;
    const char *rest = within(path, FOLDER_OF_DEVICES);
    if (rest && *rest && is_device_name(rest + 1))
        return lead_to_device(machine, led, rest + 1);
    for (size_t i = 0; *path == '/' && i < COUNT_OF(own_trees); i++) {
        if (within(path, own_trees[i])) {
            led->own = machine_path(machine, "%s", path);
            return led->text = led->own.text;
        }
    }
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    if (is_device_name(name) && is_in_dev(machine, folder, path, name))
        return lead_to_device(machine, led, name);
    return path;
}

const char *path_lead_listing(struct led_path *led, const char *path)
{
    const struct machine *machine = machine_of_program();
    const char *rest = machine && path ? within(path, FOLDER_OF_DEVICES) : NULL;
    if (!rest || rest[strspn(rest, "/")])
        return path_lead(led, AT_FDCWD, path);
    led->own = machine_path(machine, FOLDER_OF_DEVICES);
    return led->text = led->own.text;
}

void path_lead_back(char *path)
{
    const struct machine *machine = machine_of_program();
    const char *rest = machine && path ? within(path, machine->root) : NULL;
    if (rest && *rest)
        memmove(path, rest, strlen(rest) + 1);
}

enum node node_of_file(const struct machine *machine, dev_t device, ino_t inode)
{
    enum node node = 0;
    while (node < NODE_COUNT &&
           (device != machine->root_device || inode != machine->node_inodes[node]))
        node++;
    return node;
}
