/* Picture files and raw pixels, as upright RGB with transparency blended on a grey. */
#pragma once

#include "base/error.h"
#include "image/budget.h"
#include "image/convert.h"

/* Checked against a file's header before any pixel is decoded. */
#define IMAGE_MAX_SIDE_PX 16384u
#define IMAGE_MAX_MEGAPIXELS 64u

struct encoded {
    const uint8_t *bytes;
    size_t size;
    const struct conversion *conversion; /* what follows; a decoder may leave out unused detail */
    struct claim *claim; /* the decoder makes it; the caller releases it after the conversion */
};

/* Rows run from the top, and each starts on a byte. */
enum raw_format {
    RAW_GREY1,
    RAW_GREY4,
    RAW_GREY8,
    RAW_RGB565,
    RAW_RGB888,
    RAW_RGBA8888,
};

/* Of an animation, the first frame. Both functions leave `image` empty when they fail. */
bool image_decode(const struct encoded *file, struct image *image, struct error *error);
bool image_decode_raw(const struct encoded *pixels, enum raw_format format, uint32_t width,
                      uint32_t height, struct image *image, struct error *error);
