/* Every picture format, then turning, fitting and dithering as the file's size happens to pick. */
#include "image/animation.h"

#define MAX_FRAMES 4

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct conversion conversion = {
        .width = 1 + size % 37,
        .height = 1 + size % 23,
        .colours = size % 4,
        .turn = {size / 4 % 4, size % 3 == 0, size % 5 == 0},
        .fit = size / 16 % 4,
        .dither = size % 7 % 4,
    };
    struct error error;
    struct animation *animation = animation_open(data, size, &conversion, NULL, &error);
    struct image picture;
    uint32_t duration_ms;
    for (int i = 0; animation && i < MAX_FRAMES; i++) {
        if (!animation_next(animation, &picture, &duration_ms, &error))
            break;
        image_clear(&picture);
        if (animation_frame_count(animation) == 1)
            break;
    }
    animation_close(animation);
    return 0;
}
