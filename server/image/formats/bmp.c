/* Windows and OS/2 bitmaps: 1 to 32 bits, bit fields, run lengths, and either row order. */
#include <stdlib.h>
#include <string.h>

#include "image/formats/formats.h"

/* From the start of the file. An OS/2 "core" header has narrower fields, and ends sooner. */
enum offset {
    AT_PIXEL_OFFSET = 10,
    AT_HEADER = 14,
    AT_WIDTH = 18,
    AT_CORE_HEIGHT = 20,
    AT_HEIGHT = 22,
    AT_CORE_BITS = 24,
    AT_BITS = 28,
    AT_COMPRESSION = 30,
    AT_MASKS = 54,
};

enum header_size {
    CORE_HEADER = 12,
    INFO_HEADER = 40,
    HEADER_WITH_ALPHA = 56,
    LARGEST_HEADER = 124,
};

enum compression {
    UNCOMPRESSED = 0,
    RLE8 = 1,
    RLE4 = 2,
    BIT_FIELDS = 3,
    ALPHA_BIT_FIELDS = 6,
};

enum escape {
    END_OF_ROW,
    END_OF_PICTURE,
    MOVE,
};

#define ALPHA 3

struct bmp {
    const struct encoded *file;
    uint32_t header_size, pixel_offset, bits, compression;
    int64_t width, height; /* a negative height puts the top row first */
    uint32_t masks[4];
    uint8_t palette[256][3];
};

/* Little-endian. Bytes beyond the end read as zero. */
static uint32_t read_field(const struct encoded *file, size_t offset, unsigned size)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < size && offset + i < file->size; i++)
        value |= (uint32_t)file->bytes[offset + i] << 8 * i;
    return value;
}

static bool is_known_layout(const struct bmp *bmp)
{
    switch (bmp->compression) {
    case UNCOMPRESSED:
        return bmp->bits == 24 || (bmp->bits <= 32 && __builtin_popcount(bmp->bits) == 1);
    case RLE8:
        return bmp->bits == 8;
    case RLE4:
        return bmp->bits == 4;
    case BIT_FIELDS:
    case ALPHA_BIT_FIELDS:
        return bmp->bits == 16 || bmp->bits == 24 || bmp->bits == 32;
    default:
        return false;
    }
}

static bool read_header(struct bmp *bmp, struct error *error)
{
    const struct encoded *file = bmp->file;
    bmp->pixel_offset = read_field(file, AT_PIXEL_OFFSET, 4);
    bmp->header_size = read_field(file, AT_HEADER, 4);
    bool core = bmp->header_size == CORE_HEADER;
    if (file->size < AT_HEADER + CORE_HEADER)
        return format_truncated("BMP", file, error);
    if (!core && (bmp->header_size < INFO_HEADER || bmp->header_size > LARGEST_HEADER))
        return format_damaged("BMP", "its header is of no known version", error);
    if (bmp->pixel_offset < AT_HEADER + bmp->header_size)
        return format_damaged("BMP", "its pixels start inside its header", error);
    if (bmp->pixel_offset >= file->size)
        return format_truncated("BMP", file, error);

    bmp->width = (int32_t)read_field(file, AT_WIDTH, core ? 2 : 4);
    bmp->height = (int32_t)read_field(file, core ? AT_CORE_HEIGHT : AT_HEIGHT, core ? 2 : 4);
    bmp->bits = read_field(file, core ? AT_CORE_BITS : AT_BITS, 2);
    bmp->compression = core ? UNCOMPRESSED : read_field(file, AT_COMPRESSION, 4);
    if (bmp->width < 0)
        return format_damaged("BMP", "its width is negative", error);
    if (!is_known_layout(bmp))
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "a BMP file with %u bits a pixel and compression %u is not supported; "
                         "save it uncompressed, or as PNG",
                         bmp->bits, bmp->compression);
    return format_check_size("BMP", (uint64_t)bmp->width, (uint64_t)llabs(bmp->height), error);
}

/* The palette is whatever lies before the pixels: the count in the header is often wrong. */
static bool read_palette(struct bmp *bmp, struct error *error)
{
    size_t start = AT_HEADER + bmp->header_size, entry = bmp->header_size == CORE_HEADER ? 3 : 4;
    size_t count = MIN((bmp->pixel_offset - start) / entry, COUNT_OF(bmp->palette));
    for (size_t i = 0; i < count; i++)
        for (size_t channel = 0; channel < 3; channel++)
            bmp->palette[i][channel] = bmp->file->bytes[start + i * entry + 2 - channel];
    return count || format_damaged("BMP", "it has no palette", error);
}

/* Without a mask, the fourth byte of a 32-bit pixel is padding, whatever it holds. */
static void read_masks(struct bmp *bmp)
{
    static const uint32_t rgb555[] = {0x7C00, 0x03E0, 0x001F}, rgb888[] = {0xFF0000, 0xFF00, 0xFF};
    if (bmp->compression == UNCOMPRESSED) {
        memcpy(bmp->masks, bmp->bits == 16 ? rgb555 : rgb888, sizeof rgb888);
        return;
    }
    bool has_alpha = bmp->compression == ALPHA_BIT_FIELDS || bmp->header_size >= HEADER_WITH_ALPHA;
    for (size_t i = 0; i < (has_alpha ? 4u : 3u); i++)
        bmp->masks[i] = read_field(bmp->file, AT_MASKS + 4 * i, 4);
}

static uint8_t masked_sample(uint32_t pixel, uint32_t mask)
{
    if (!mask)
        return 0;
    int shift = __builtin_ctz(mask);
    uint32_t sample = (pixel & mask) >> shift, max = mask >> shift;
    return max == 255 ? (uint8_t)sample : format_scale(sample, max);
}

static uint8_t *pixel_at(const struct bmp *bmp, const struct image *image, size_t x, size_t row)
{
    size_t y = bmp->height < 0 ? row : image->height - 1 - row;
    return image->pixels + (y * image->width + x) * 3;
}

/* Returns the pixel's alpha as the file has it. */
static uint8_t read_pixel(const struct bmp *bmp, size_t row_offset, size_t x, uint8_t *rgb)
{
    if (bmp->bits <= 8) {
        unsigned index = format_packed_sample(bmp->file->bytes + row_offset, x, bmp->bits);
        memcpy(rgb, bmp->palette[index], 3);
        return 0;
    }
    uint32_t pixel = read_field(bmp->file, row_offset + x * bmp->bits / 8, bmp->bits / 8);
    uint8_t rgba[4];
    for (int channel = 0; channel < 4; channel++)
        rgba[channel] = masked_sample(pixel, bmp->masks[channel]);
    if (bmp->masks[ALPHA])
        format_blend(rgba, 1, bmp->file->conversion->background, rgba);
    memcpy(rgb, rgba, 3);
    return rgba[ALPHA];
}

static bool read_rows(struct bmp *bmp, struct image *image, struct error *error)
{
    size_t row_bits = (size_t)image->width * bmp->bits;
    size_t stride = DIVIDE_ROUNDING_UP(row_bits, 32) * 4;
    if (bmp->file->size - bmp->pixel_offset <
        stride * (image->height - 1) + DIVIDE_ROUNDING_UP(row_bits, 8))
        return format_truncated("BMP", bmp->file, error);

    uint8_t any_alpha = 0;
    for (size_t row = 0; row < image->height && !stop_is_due(); row++)
        for (size_t x = 0; x < image->width; x++)
            any_alpha |=
                read_pixel(bmp, bmp->pixel_offset + row * stride, x, pixel_at(bmp, image, x, row));
    if (!stop_check(error))
        return false;

    /* Some programs declare an alpha channel and never fill it. */
    if (bmp->masks[ALPHA] && !any_alpha) {
        bmp->masks[ALPHA] = 0;
        return read_rows(bmp, image, error);
    }
    return true;
}

/* Draws `count` pixels from `indices`, which wraps round after `period` of them. */
static void draw_run(const struct bmp *bmp, struct image *image, size_t x, size_t row,
                     const uint8_t *indices, size_t count, size_t period)
{
    for (size_t i = 0; i < count && x + i < image->width; i++)
        memcpy(pixel_at(bmp, image, x + i, row),
               bmp->palette[format_packed_sample(indices, i % period, bmp->bits)], 3);
}

static bool read_runs(const struct bmp *bmp, struct image *image, struct error *error)
{
    const uint8_t *next = bmp->file->bytes + bmp->pixel_offset;
    const uint8_t *end = bmp->file->bytes + bmp->file->size;
    memset(image->pixels, bmp->file->conversion->background, image_size_bytes(image));
    for (size_t x = 0, row = 0; row < image->height;) {
        if (!x && !stop_check(error))
            return false;
        if (end - next < 2)
            return format_truncated("BMP", bmp->file, error);
        unsigned count = next[0], code = next[1];
        next += 2;
        if (count) {
            draw_run(bmp, image, x, row, next - 1, count, 8 / bmp->bits);
            x += count;
        } else if (code == END_OF_PICTURE) {
            break;
        } else if (code == END_OF_ROW) {
            x = 0;
            row++;
        } else {
            size_t size = code == MOVE ? 2 : DIVIDE_ROUNDING_UP(code * bmp->bits, 16) * 2;
            if ((size_t)(end - next) < size)
                return format_truncated("BMP", bmp->file, error);
            if (code != MOVE)
                draw_run(bmp, image, x, row, next, code, code);
            x += code == MOVE ? next[0] : code;
            row += code == MOVE ? next[1] : 0;
            next += size;
        }
    }
    return true;
}

bool bmp_file_decode(const struct encoded *file, struct image *image, struct error *error)
{
    struct bmp bmp = {.file = file};
    if (!read_header(&bmp, error))
        return false;
    if (bmp.bits > 8)
        read_masks(&bmp);
    else if (!read_palette(&bmp, error))
        return false;

    if (!format_claim(file, (size_t)bmp.width * (size_t)llabs(bmp.height), 0, error))
        return false;
    *image = image_create((uint32_t)bmp.width, (uint32_t)llabs(bmp.height), COLOURS_RGB);
    if (bmp.compression == RLE4 || bmp.compression == RLE8)
        return read_runs(&bmp, image, error);
    return read_rows(&bmp, image, error);
}
