/*
 * The frames of a GIF or WebP file, one at a time, so that memory does not grow with their number.
 * A still picture in any format is an animation of one frame.
 */
#pragma once

#include "base/error.h"
#include "image/budget.h"
#include "image/convert.h"

#define ANIMATION_MAX_FRAMES 10000u

/* Frames times pixels, which bounds the time that decoding takes. */
#define ANIMATION_MAX_MEGAPIXELS 2000u

/* What browsers give a frame whose file says 10 ms or less. A still picture has it too. */
#define ANIMATION_DEFAULT_FRAME_MS 100u

struct animation;

/*
 * Checks the file's structure and the limits. `file` must outlive the animation, which keeps its
 * share of `budget` until it is closed. That may be NULL.
 */
struct animation *animation_open(const uint8_t *file, size_t size,
                                 const struct conversion *conversion, struct budget *budget,
                                 struct error *error);
void animation_close(struct animation *animation);

/* At least 1. */
uint32_t animation_frame_count(const struct animation *animation);

/*
 * Gives the next frame whole and converted; the caller clears it. The first frame follows the last.
 * After a failure the animation can only be closed.
 */
bool animation_next(struct animation *animation, struct image *picture, uint32_t *duration_ms,
                    struct error *error);
