/* The driver that a target is writing. */
#pragma once

#include "codegen/codegen.h"
#include "codegen/template.h"

/*
 * The values start with these, which are all safe in a comment: `name` and `NAME` (identifiers),
 * `licence` (a line, or empty), `profile`, `chip`, `CHIP`, `chip_description`, `width`, `height`.
 * Pass any other text of a user's or of a chip's file through words.h.
 */
struct folder {
    const struct setup *setup;
    const char *name;
    struct arena *arena;
    struct values values;
    struct findings *findings;
    struct driver_files *files;
};

/* Each adds a file. "{}" in the path stands for the driver's name. */
void folder_add(struct folder *folder, const char *path, const void *bytes, size_t size);
void folder_add_template(struct folder *folder, const char *path, const char *template);
