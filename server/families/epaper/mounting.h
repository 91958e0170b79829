/* Between a picture and frame memory, for glass that is mounted turned or mirrored. */
#pragma once

#include "chips/chip.h"
#include "image/convert.h"

/* The picture has one byte for each pixel. The caller clears the result. */
struct image mounting_to_memory(const struct image *picture, struct turn turn);

/* The part of the picture that a window of `memory` shows. */
struct window mounting_to_picture(const struct image *memory, struct turn turn,
                                  struct window window);
