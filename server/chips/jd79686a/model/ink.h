/*
 * A qualitative ink. A pixel's blackness moves with the volt-seconds across it and stops at either
 * end. Red comes up under VSHR, and sinks under the other levels.
 */
#pragma once

#include "chips/jd79686a/registers.h"

enum {
    INK_FULL = 255,
    LONGEST_LUT_BYTES = 60,
};

/* A zeroed pixel is white. */
struct ink_pixel {
    uint8_t black;
    uint8_t red;
    bool is_unknown;    /* until it is next driven; `black` and `red` are only a guess */
    float volt_seconds; /* summed over its life */
};

/* Any sequence of pushes between two stops comes to one push between two nearer stops. */
struct ink_push {
    float by, least, most;
};

struct ink_effect {
    struct ink_push black, red;
    float volt_seconds;
};

/* What a refresh drives. Groups that the chip does not run are zero. */
struct ink_drive {
    uint8_t luts[EPD_LUTS][LONGEST_LUT_BYTES]; /* from LUTC, as their registers hold them */
    double vsh_v, vsl_v, vshr_v;
    double frame_rate_hz;
    bool film_has_red;
};

uint32_t ink_lut_frames(const uint8_t *lut);
bool ink_vcom_ends_floating(const struct ink_drive *drive);

/* What the first `frames` frames of a table do. The VCOM table, number 0, does nothing. */
struct ink_effect ink_effect_of(const struct ink_drive *drive, size_t lut, uint32_t frames);

static inline uint8_t ink_pushed(uint8_t level, const struct ink_push *push)
{
    return (uint8_t)(CLAMP(level + push->by, push->least, push->most) + 0.5f);
}

static inline void ink_apply(struct ink_pixel *pixel, const struct ink_effect *effect)
{
    pixel->black = ink_pushed(pixel->black, &effect->black);
    pixel->red = ink_pushed(pixel->red, &effect->red);
    pixel->volt_seconds += effect->volt_seconds;
    pixel->is_unknown &= effect->black.most - effect->black.least == INK_FULL;
}
