/* A profile as a whole driver for someone else's board. */
#pragma once

#include "base/arena.h"
#include "chips/setup.h"

struct driver_order {
    const struct setup *setup;
    const char *profile; /* its name */
    const char *name;    /* both as the user gave them, or "" */
    const char *licence;
};

struct driver_file {
    const char *path;
    const uint8_t *bytes;
    size_t size;
};

enum {
    MAX_DRIVER_FILES = 16
};

/* All that it points to is in the arena. */
struct driver_files {
    const char *name;
    struct driver_file items[MAX_DRIVER_FILES];
    size_t count;
};

struct folder;

struct driver_target {
    const char *name;
    const char *description;
    /* The reason is a sentence with no capital and no full stop, as any error is. */
    bool (*suits)(const struct setup *setup, struct error *why_not);
    /* Is called only for a setup that suits. It must add a README.md. See folder.h. */
    bool (*write)(struct folder *folder, struct error *error);
};

/* Ends with NULL. */
extern const struct driver_target *const driver_targets[];

/* If the target does not suit the profile, the error says why, and which targets do. */
bool codegen_write(const char *target, const struct driver_order *order, struct arena *arena,
                   struct driver_files *files, struct findings *findings, struct error *error);

/* Appends a zip archive that has the files in a folder of the driver's name. */
bool codegen_zip(const struct driver_files *files, struct buffer *zip, struct error *error);

/*
 * The profile as an exported driver has it: nothing is read, and no converter limits the video.
 * `changes` is NULL, or keys and values in turn and then NULL. The caller releases the result.
 */
const struct setup *codegen_setup(const struct setup *profile, const char *const *changes,
                                  struct error *error);
