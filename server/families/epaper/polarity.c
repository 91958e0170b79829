#include "families/epaper/polarity.h"

/* Text and drawings leave most of the paper white. */
enum {
    SUSPECT_ABOVE_PERCENT = 80
};

void polarity_suspect(const struct glass *const *sheets, size_t sheet_count,
                      const struct cause_kind *kind, struct causes *causes)
{
    size_t total = 0, black = 0, red = 0;
    for (size_t i = 0; i < sheet_count; i++) {
        const struct ink_pixel *pixels = sheets[i]->pixels;
        size_t count = (size_t)sheets[i]->width * sheets[i]->height;
        for (const struct ink_pixel *at = pixels; at < pixels + count; at++) {
            black += !at->is_unknown && at->black > INK_FULL / 2;
            red += !at->is_unknown && at->red > INK_FULL / 2;
        }
        total += count;
    }
    size_t percent = 100 * MAX(black, red) / MAX(total, 1);
    if (percent > SUSPECT_ABOVE_PERCENT)
        causes_add(causes, kind, CAUSE_POSSIBLE,
                   "%zu %% of the glass is %s. That is no fault if the picture is meant to be so.",
                   percent, red > black ? "red" : "black");
}

void polarity_excuse(struct shown *shown, uint32_t twin_refresh_count,
                     const struct cause_kind *kind, struct causes *causes)
{
    shown_check(shown, twin_refresh_count);
    const struct image *picture = &shown->picture;
    size_t count = (size_t)picture->width * picture->height, white = 0;
    for (size_t i = 0; i < count; i++)
        white += picture->pixels[i] == INK_WHITE;
    if (2 * white < count)
        causes_remove(causes, kind);
}
