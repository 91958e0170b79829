/* How two scripts differ in what they leave in a chip's registers. */
#pragma once

#include "base/arena.h"
#include "chips/setup.h"

struct outcome {
    bool is_written; /* since the script's last reset */
    uint32_t line;
    const uint8_t *value; /* NULL when it is not known */
    size_t size;
};

struct difference {
    const struct register_info *info; /* NULL for an undocumented command */
    int32_t page;                     /* -1 for every page */
    uint8_t address[2];
    size_t address_size;
    enum chip_select chips;
    struct outcome sides[2];
};

/* By page and address. A zeroed list is empty and ready. */
struct differences {
    struct difference *items;
    size_t count;
    size_t capacity;
    struct arena arena;
};

void differences_clear(struct differences *differences);

/* Runs each script on a fresh model. What stops one early is added to its side's findings. */
bool scripts_compare(const struct setup *setup, const struct script scripts[2],
                     struct findings findings[2], struct differences *differences,
                     struct error *error);

/* The next field that both sides have and that differs, from NULL on; NULL after the last. */
const struct register_field *difference_next_field(const struct difference *difference,
                                                   const struct register_field *field);

void differences_print(const struct differences *differences, struct buffer *text);
