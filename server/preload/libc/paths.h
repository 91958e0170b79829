/* Which paths lead below the machine's root, in place of this host's own files. */
#pragma once

#include "preload/machine.h"

struct led_path {
    const char *text; /* the caller's own path, or `own` */
    enum node node;   /* or NODE_COUNT */
    struct path own;
};

/* `folder` is as for openat(). A listing of /dev is led too, but no other use of it. */
const char *path_lead(struct led_path *led, int folder, const char *path);
const char *path_lead_listing(struct led_path *led, const char *path);

/* Takes the root off the start of a path, in place. */
void path_lead_back(char *path);

/* Which device a file is, or NODE_COUNT. */
enum node node_of_file(const struct machine *machine, dev_t device, ino_t inode);
