/* Which parts of a frame have to be sent, and their bytes. */
#pragma once

#include "families/dcs/dbi/module.h"

/* A zeroed list is empty and ready. The caller frees `items`. */
struct windows {
    struct window *items;
    size_t count;
    size_t capacity;
};

/* Covers every pixel that differs between two RGB pictures of one size. */
struct windows dbi_changed_windows(const struct image *old, const struct image *picture);

/* Appends a part of an RGB picture. Each channel keeps its highest bits. */
void dbi_pack_pixels(const struct image *picture, struct window part, enum dbi_format format,
                     bool is_little_endian, struct buffer *bytes);
