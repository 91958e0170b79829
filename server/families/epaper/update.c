#include "families/epaper/update.h"

#include <string.h>

#include "base/memory.h"
#include "image/pack.h"

void shown_check(struct shown *shown, uint32_t twin_refresh_count)
{
    if (shown->refresh_number != twin_refresh_count)
        image_clear(&shown->picture);
}

bool refuse_partial_refresh(struct error *error)
{
    return error_set(error, ERROR_FAILED_PRECONDITION,
                     "this panel has no waveform for a partial refresh; set waveform_partial in "
                     "its profile, or give the panel one");
}

bool shown_choose_refresh(const struct shown *shown, const struct driver *driver,
                          bool has_partial_waveform, enum refresh *refresh, struct error *error)
{
    const struct rule *full_instead = datasheet_rule(&driver->chip->sheet, "full-instead");
    bool is_known = shown->picture.pixels != NULL;
    bool is_due = shown->partial_count >= settings_number(driver->settings, "partials_before_full");
    if (*refresh == REFRESH_PARTIAL && !has_partial_waveform)
        return refuse_partial_refresh(error);
    if (*refresh == REFRESH_PARTIAL && !is_known && full_instead)
        findings_add(driver_findings(driver), full_instead, 0,
                     "The refresh was a full one, because what the glass showed was not known. The "
                     "next can be partial.");
    bool is_wanted = *refresh == REFRESH_PARTIAL || (*refresh == REFRESH_AUTO && !is_due);
    *refresh = is_wanted && has_partial_waveform && is_known ? REFRESH_PARTIAL : REFRESH_FULL;
    return true;
}

bool shown_equals(const struct shown *shown, const struct image *memory)
{
    return shown->picture.pixels &&
           memcmp(shown->picture.pixels, memory->pixels, image_size_bytes(memory)) == 0;
}

void shown_replace(struct shown *shown, struct image *memory, enum refresh refresh,
                   uint32_t refresh_number)
{
    image_clear(&shown->picture);
    *shown = (struct shown){*memory, refresh_number,
                            refresh == REFRESH_PARTIAL ? shown->partial_count + 1 : 0};
    *memory = (struct image){0};
}

struct window windows_joined(struct window a, struct window b)
{
    if (!a.width || !b.width)
        return a.width ? a : b;
    uint32_t x = MIN(a.x, b.x), y = MIN(a.y, b.y);
    return (struct window){x, y, MAX(a.x + a.width, b.x + b.width) - x,
                           MAX(a.y + a.height, b.y + b.height) - y};
}

struct window shown_changed_window(const struct shown *shown, const struct image *memory,
                                   uint32_t left, uint32_t width)
{
    struct window changed = {0};
    for (uint32_t y = 0; y < memory->height; y++) {
        const uint8_t *old_row = shown->picture.pixels + (size_t)y * memory->width;
        const uint8_t *new_row = memory->pixels + (size_t)y * memory->width;
        if (memcmp(old_row + left, new_row + left, width) == 0)
            continue;
        for (uint32_t x = left; x < left + width; x += 8) {
            uint32_t count = MIN(8, left + width - x);
            if (memcmp(old_row + x, new_row + x, count) != 0)
                changed = windows_joined(changed, (struct window){x, y, count, 1});
        }
    }
    return changed;
}

void script_add_plane(struct script *script, const struct image *memory, struct window window,
                      unsigned set_inks)
{
    size_t row_size = (window.width + 7) / 8;
    uint8_t *row = memory_zeroed(row_size, 1);
    for (size_t y = window.y; y < window.y + window.height; y++) {
        pack_plane(memory->pixels + y * memory->width + window.x, window.width, set_inks, row);
        script_add_bytes(script, row, row_size);
    }
    free(row);
}
