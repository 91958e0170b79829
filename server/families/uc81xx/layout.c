#include "families/uc81xx/layout.h"

#include <string.h>

#include "image/pack.h"

static uint32_t glass_width(const struct epd_profile *profile)
{
    return profile->chip_width * profile->chip_count;
}

/* Where in the picture a pixel of frame memory comes from. */
static struct window origin_of(const struct epd_profile *profile, bool swaps_halves, uint32_t x,
                               uint32_t y)
{
    uint32_t width = glass_width(profile), height = profile->height;
    if (swaps_halves)
        x = (x + profile->chip_width) % width;
    switch (profile->quarter_turns) {
    case 1:
        return (struct window){y, width - 1 - x, 1, 1};
    case 2:
        return (struct window){width - 1 - x, height - 1 - y, 1, 1};
    case 3:
        return (struct window){height - 1 - y, x, 1, 1};
    default:
        return (struct window){x, y, 1, 1};
    }
}

struct image epd_picture_to_memory(const struct epd_profile *profile, bool swaps_halves,
                                   const struct image *picture)
{
    if (!profile->quarter_turns && !swaps_halves)
        return image_copy(picture);
    struct image memory = image_create(glass_width(profile), profile->height, picture->colours);
    for (uint32_t y = 0; y < memory.height; y++) {
        for (uint32_t x = 0; x < memory.width; x++) {
            struct window from = origin_of(profile, swaps_halves, x, y);
            memory.pixels[y * memory.width + x] = picture->pixels[from.y * picture->width + from.x];
        }
    }
    return memory;
}

struct window epd_windows_joined(struct window a, struct window b)
{
    if (!a.width || !b.width)
        return a.width ? a : b;
    uint32_t x = MIN(a.x, b.x), y = MIN(a.y, b.y);
    return (struct window){x, y, MAX(a.x + a.width, b.x + b.width) - x,
                           MAX(a.y + a.height, b.y + b.height) - y};
}

struct window epd_window_to_picture(const struct epd_profile *profile, bool swaps_halves,
                                    struct window window)
{
    if (!window.width)
        return window;
    return epd_windows_joined(origin_of(profile, swaps_halves, window.x, window.y),
                              origin_of(profile, swaps_halves, window.x + window.width - 1,
                                        window.y + window.height - 1));
}

struct window epd_changed_window(const struct epd_profile *profile, size_t chip,
                                 const struct image *before, const struct image *after)
{
    struct window changed = {0};
    uint32_t left = chip * profile->chip_width;
    for (uint32_t y = 0; y < after->height; y++) {
        const uint8_t *old_row = before->pixels + y * after->width,
                      *new_row = after->pixels + y * after->width;
        if (memcmp(old_row + left, new_row + left, profile->chip_width) == 0)
            continue;
        for (uint32_t x = left; x < left + profile->chip_width; x += 8) {
            if (memcmp(old_row + x, new_row + x, 8) != 0)
                changed = epd_windows_joined(changed, (struct window){x, y, 8, 1});
        }
    }
    return changed;
}

void epd_add_plane(struct script *script, const struct image *memory, struct window window,
                   unsigned set_inks)
{
    uint8_t row[EPD_MOST_SOURCES / 8];
    for (uint32_t y = window.y; y < window.y + window.height; y++) {
        pack_plane(memory->pixels + y * memory->width + window.x, window.width, set_inks, row);
        script_add_bytes(script, row, window.width / 8);
    }
}
