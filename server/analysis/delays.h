/* How two scripts differ in their waits. */
#pragma once

#include "chips/chip.h"

/* A step that both scripts have, and the wait before the next one on each side. */
struct changed_delay {
    char step[32]; /* in the text form, without parameters */
    int32_t page;  /* -1 for a step that is on no page */
    uint64_t duration_us[2];
    uint32_t lines[2];
};

/* In the order of the second script. A zeroed list is empty and ready; free() its items. */
struct changed_delays {
    struct changed_delay *items;
    size_t count;
    size_t capacity;
};

void delays_compare(const struct chip *chip, const struct script scripts[2],
                    struct changed_delays *changes);
void delays_print(const struct changed_delays *changes, struct buffer *text);
