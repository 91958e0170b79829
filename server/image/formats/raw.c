#include <string.h>

#include "image/formats/formats.h"

static const struct {
    const char *name;
    unsigned bits;
} layouts[] = {
    [RAW_GREY1] = {"GREY1", 1},    [RAW_GREY4] = {"GREY4", 4},    [RAW_GREY8] = {"GREY8", 8},
    [RAW_RGB565] = {"RGB565", 16}, [RAW_RGB888] = {"RGB888", 24}, [RAW_RGBA8888] = {"RGBA8888", 32},
};

static void read_grey(const uint8_t *row, uint32_t width, unsigned bits, uint8_t *rgb)
{
    unsigned step = 255 / (BIT(bits) - 1);
    for (size_t x = 0; x < width; x++)
        memset(rgb + 3 * x, (int)(format_packed_sample(row, x, bits) * step), 3);
}

static void read_rgb565(const uint8_t *row, uint32_t width, uint8_t *rgb)
{
    for (size_t x = 0; x < width; x++, rgb += 3) {
        unsigned word = row[2 * x] | row[2 * x + 1] << 8;
        rgb[0] = format_scale(word >> 11, 31);
        rgb[1] = format_scale(word >> 5 & 63, 63);
        rgb[2] = format_scale(word & 31, 31);
    }
}

bool image_decode_raw(const struct encoded *pixels, enum raw_format format, uint32_t width,
                      uint32_t height, struct image *image, struct error *error)
{
    *image = (struct image){0};
    if (!format_check_size("raw", width, height, error))
        return false;
    size_t row_bytes = DIVIDE_ROUNDING_UP((size_t)width * layouts[format].bits, 8);
    if (pixels->size != row_bytes * height)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "%ux%u raw pixels in %s take %zu bytes, but %zu were sent; check the "
                         "format, width and height",
                         width, height, layouts[format].name, row_bytes * height, pixels->size);

    if (!format_claim(pixels, (size_t)width * height, 0, error))
        return false;
    *image = image_create(width, height, COLOURS_RGB);
    for (size_t y = 0; y < height && !stop_is_due(); y++) {
        const uint8_t *row = pixels->bytes + y * row_bytes;
        uint8_t *rgb = image->pixels + y * width * 3;
        if (format == RAW_RGBA8888)
            format_blend(row, width, pixels->conversion->background, rgb);
        else if (format == RAW_RGB888)
            memcpy(rgb, row, row_bytes);
        else if (format == RAW_RGB565)
            read_rgb565(row, width, rgb);
        else
            read_grey(row, width, layouts[format].bits, rgb);
    }
    if (stop_check(error))
        return true;
    image_clear(image);
    return false;
}
