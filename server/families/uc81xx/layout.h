/* Between a picture and frame memory, whose rows are the master's part followed by the slave's. */
#pragma once

#include "families/uc81xx/profile.h"

/* With sources mirrored each chip reverses only its own part, so `swaps_halves` must go with it. */
struct image epd_picture_to_memory(const struct epd_profile *profile, bool swaps_halves,
                                   const struct image *picture);
struct window epd_window_to_picture(const struct epd_profile *profile, bool swaps_halves,
                                    struct window window);

/* The least window of whole bytes that holds every difference in one chip's part; empty for none.
 */
struct window epd_changed_window(const struct epd_profile *profile, size_t chip,
                                 const struct image *before, const struct image *after);

/* Adds a window's bits to the last command. A bit is 1 where `set_inks` has BIT(its ink). */
void epd_add_plane(struct script *script, const struct image *memory, struct window window,
                   unsigned set_inks);

/* The least window that holds both. Either may be empty. */
struct window epd_windows_joined(struct window a, struct window b);
