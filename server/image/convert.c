#include "image/convert.h"

#include <string.h>

#include "base/stop.h"

/* A quarter turn reads down columns, so it works in tiles that stay in the cache. */
#define TILE_PX 64u

/* Where, in the source's bytes, the result's first pixel is, and the steps to its neighbours. */
struct walk {
    ptrdiff_t start, right, down;
};

static struct walk plan_walk(const struct image *source, const struct image *result,
                             struct turn turn)
{
    ptrdiff_t pixel = 3, row = (ptrdiff_t)source->width * 3;
    bool sideways = turn.quarters % 2;
    struct walk walk = {0, sideways ? row : pixel, sideways ? pixel : row};
    if (turn.mirror_x != (turn.quarters == 1 || turn.quarters == 2)) {
        walk.start += walk.right * (ptrdiff_t)(result->width - 1);
        walk.right = -walk.right;
    }
    if (turn.mirror_y != (turn.quarters >= 2)) {
        walk.start += walk.down * (ptrdiff_t)(result->height - 1);
        walk.down = -walk.down;
    }
    return walk;
}

void image_turn(struct image *image, struct turn turn)
{
    if (!turn.quarters && !turn.mirror_x && !turn.mirror_y)
        return;
    struct image result = turn.quarters % 2
                              ? image_create(image->height, image->width, COLOURS_RGB)
                              : image_create(image->width, image->height, COLOURS_RGB);
    struct walk walk = plan_walk(image, &result, turn);
    ptrdiff_t width = (ptrdiff_t)result.width, height = (ptrdiff_t)result.height;
    for (ptrdiff_t left = 0; left < width && !stop_is_due(); left += TILE_PX)
        for (ptrdiff_t y = 0; y < height; y++)
            for (ptrdiff_t x = left; x < MIN(left + (ptrdiff_t)TILE_PX, width); x++)
                memcpy(result.pixels + (y * width + x) * 3,
                       image->pixels + (walk.start + y * walk.down + x * walk.right), 3);
    image_clear(image);
    *image = result;
}

bool image_convert(struct image *image, const struct conversion *conversion, struct error *error)
{
    image_turn(image, conversion->turn);
    image_fit(image, conversion->width, conversion->height, conversion->fit,
              conversion->background);
    if (!stop_check(error)) {
        image_clear(image);
        return false;
    }
    image_dither(image, conversion->colours, conversion->dither);
    return true;
}
