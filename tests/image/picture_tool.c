/*
 * picture_tool WIDTH HEIGHT COLOURS FIT DITHER QUARTERS MIRROR_X MIRROR_Y BACKGROUND PASSES < FILE
 *
 * Converts each frame of a file, and writes a line "DURATION_MS SIZE" and then a PNG for it.
 */
#include <stdio.h>
#include <stdlib.h>

#include "image/animation.h"
#include "image/encode.h"

#define ARGUMENT_COUNT 10

static bool write_frames(struct animation *animation, uint32_t passes, struct error *error)
{
    for (uint32_t i = 0; i < passes * animation_frame_count(animation); i++) {
        struct image picture;
        uint32_t duration_ms;
        if (!animation_next(animation, &picture, &duration_ms, error))
            return false;
        struct buffer png = {0};
        image_encode_png(&picture, &png);
        printf("%u %zu\n", duration_ms, png.size);
        fwrite(png.data, 1, png.size, stdout);
        buffer_clear(&png);
        image_clear(&picture);
    }
    return true;
}

int main(int argc, char **argv)
{
    if (argc != ARGUMENT_COUNT + 1)
        return 2;
    uint32_t n[ARGUMENT_COUNT];
    for (int i = 0; i < ARGUMENT_COUNT; i++)
        n[i] = (uint32_t)strtoul(argv[i + 1], NULL, 10);
    struct conversion conversion = {n[0], n[1], n[2], n[8], {n[5], n[6], n[7]}, n[3], n[4]};

    struct buffer file = {0};
    uint8_t block[BUFSIZ];
    for (size_t size; (size = fread(block, 1, sizeof block, stdin));)
        buffer_append(&file, block, size);

    struct error error;
    struct animation *animation = animation_open(file.data, file.size, &conversion, NULL, &error);
    bool written = animation && write_frames(animation, n[9], &error);
    if (!written)
        fprintf(stderr, "%s\n", error.message);
    animation_close(animation);
    buffer_clear(&file);
    return written ? 0 : 3;
}
