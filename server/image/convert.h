/* From a decoded picture to the one that a panel shows. */
#pragma once

#include "base/error.h"
#include "image/image.h"

enum fit {
    FIT_CONTAIN,
    FIT_COVER,
    FIT_STRETCH,
    FIT_NONE,
};

enum dither {
    DITHER_NONE,
    DITHER_ORDERED,
    DITHER_FLOYD_STEINBERG,
    DITHER_ATKINSON,
};

/* Turned first, then mirrored. */
struct turn {
    unsigned quarters; /* clockwise, 0 to 3 */
    bool mirror_x;
    bool mirror_y;
};

struct conversion {
    uint32_t width;
    uint32_t height;
    enum colour_space colours;
    uint8_t background; /* the grey under transparency and beside the picture */
    struct turn turn;
    enum fit fit;
    enum dither dither;
};

struct zoom {
    double x, y;
};

/* By how much a fit enlarges a picture; below 1 it shrinks it. */
struct zoom fit_zoom(uint32_t source_width, uint32_t source_height, uint32_t width, uint32_t height,
                     enum fit fit);

/*
 * Each of these replaces an RGB image with the result. Once the thread's stop is due, the first two
 * leave their result unfinished.
 */
void image_turn(struct image *image, struct turn turn);
void image_fit(struct image *image, uint32_t width, uint32_t height, enum fit fit,
               uint8_t background);
void image_dither(struct image *image, enum colour_space colours, enum dither dither);

/* All three, in that order. It fails, and clears the image, only when the stop is due. */
bool image_convert(struct image *image, const struct conversion *conversion, struct error *error);
