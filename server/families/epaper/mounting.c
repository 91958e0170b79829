#include "families/epaper/mounting.h"

#include "families/epaper/update.h"

/* Where in the picture a pixel of frame memory comes from. */
static struct window origin_of(const struct image *memory, struct turn turn, uint32_t x, uint32_t y)
{
    uint32_t right = memory->width - 1, bottom = memory->height - 1;
    x = turn.mirror_x ? right - x : x;
    y = turn.mirror_y ? bottom - y : y;
    const struct window origins[] = {
        {x, y, 1, 1}, {y, right - x, 1, 1}, {right - x, bottom - y, 1, 1}, {bottom - y, x, 1, 1}};
    return origins[turn.quarters];
}

struct image mounting_to_memory(const struct image *picture, struct turn turn)
{
    if (!turn.quarters && !turn.mirror_x && !turn.mirror_y)
        return image_copy(picture);
    bool is_sideways = turn.quarters % 2;
    struct image memory =
        image_create(is_sideways ? picture->height : picture->width,
                     is_sideways ? picture->width : picture->height, picture->colours);
    for (uint32_t y = 0; y < memory.height; y++) {
        for (uint32_t x = 0; x < memory.width; x++) {
            struct window from = origin_of(&memory, turn, x, y);
            memory.pixels[y * memory.width + x] = picture->pixels[from.y * picture->width + from.x];
        }
    }
    return memory;
}

struct window mounting_to_picture(const struct image *memory, struct turn turn,
                                  struct window window)
{
    if (!window.width)
        return window;
    return windows_joined(
        origin_of(memory, turn, window.x, window.y),
        origin_of(memory, turn, window.x + window.width - 1, window.y + window.height - 1));
}
