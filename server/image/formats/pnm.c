/* PBM, PGM and PPM, in their plain (P1 to P3) and binary (P4 to P6) forms. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "image/formats/formats.h"

struct pnm {
    const struct encoded *file;
    const uint8_t *next, *end;
    bool plain;
    bool bitmap; /* one bit a pixel, and 1 is black */
    unsigned channels;
    uint32_t max;
};

static void skip_comment(struct pnm *pnm)
{
    if (pnm->next < pnm->end && *pnm->next == '#')
        while (pnm->next < pnm->end && *pnm->next != '\n' && *pnm->next != '\r')
            pnm->next++;
}

static bool read_number(struct pnm *pnm, bool one_digit, uint32_t *number, struct error *error)
{
    for (skip_comment(pnm); pnm->next < pnm->end && isspace(*pnm->next); skip_comment(pnm))
        pnm->next++;
    if (pnm->next == pnm->end)
        return format_truncated("PNM", pnm->file, error);
    if (!isdigit(*pnm->next))
        return format_damaged("PNM", "there is other text where a number belongs", error);

    uint64_t value = 0;
    do {
        value = value * 10 + (uint64_t)(*pnm->next++ - '0');
        value = MIN(value, UINT32_MAX);
    } while (!one_digit && pnm->next < pnm->end && isdigit(*pnm->next));
    *number = (uint32_t)value;
    return true;
}

static size_t binary_row_bytes(const struct pnm *pnm, size_t width)
{
    if (pnm->bitmap)
        return DIVIDE_ROUNDING_UP(width, 8);
    return width * pnm->channels * (pnm->max > UINT8_MAX ? 2 : 1);
}

/* One white-space character ends the header; a program on Windows writes it as CR LF. */
static bool find_binary_pixels(struct pnm *pnm, size_t size, struct error *error)
{
    skip_comment(pnm);
    size_t left = (size_t)(pnm->end - pnm->next);
    if (left <= size)
        return format_truncated("PNM", pnm->file, error);
    pnm->next += left >= size + 2 && memcmp(pnm->next, "\r\n", 2) == 0 ? 2 : 1;
    return true;
}

static uint32_t binary_sample(const struct pnm *pnm, size_t index)
{
    if (pnm->bitmap)
        return format_packed_sample(pnm->next, index, 1);
    if (pnm->max > UINT8_MAX)
        return (uint32_t)(pnm->next[2 * index] << 8 | pnm->next[2 * index + 1]);
    return pnm->next[index];
}

static bool read_row(struct pnm *pnm, size_t width, uint8_t *rgb, struct error *error)
{
    size_t copies = 3 / pnm->channels;
    for (size_t i = 0; i < width * pnm->channels; i++) {
        uint32_t sample = pnm->plain ? 0 : binary_sample(pnm, i);
        if (pnm->plain && !read_number(pnm, pnm->bitmap, &sample, error))
            return false;
        if (sample > pnm->max)
            return format_damaged("PNM", "a sample is above the header's maximum", error);
        memset(rgb + i * copies, format_scale(pnm->bitmap ? !sample : sample, pnm->max), copies);
    }
    if (!pnm->plain)
        pnm->next += binary_row_bytes(pnm, width);
    return true;
}

static bool read_picture(const struct encoded *file, const uint8_t *bytes, size_t size,
                         struct image *image, struct error *error)
{
    if (size < 2 || bytes[1] < '1' || bytes[1] > '6')
        return format_damaged("PNM", "it does not start with P1 to P6", error);
    char kind = (char)bytes[1];
    struct pnm pnm = {
        .file = file,
        .next = bytes + 2,
        .end = bytes + size,
        .plain = kind <= '3',
        .bitmap = kind == '1' || kind == '4',
        .channels = kind == '3' || kind == '6' ? 3 : 1,
        .max = 1,
    };
    uint32_t width = 0, height = 0;
    if (!read_number(&pnm, false, &width, error) || !read_number(&pnm, false, &height, error) ||
        (!pnm.bitmap && !read_number(&pnm, false, &pnm.max, error)) ||
        !format_check_size("PNM", width, height, error))
        return false;
    if (!pnm.max || pnm.max > UINT16_MAX)
        return format_damaged("PNM", "its maximum value is not from 1 to 65535", error);
    if (!pnm.plain && !find_binary_pixels(&pnm, binary_row_bytes(&pnm, width) * height, error))
        return false;

    if (!format_claim(file, (size_t)width * height, 0, error))
        return false;
    *image = image_create(width, height, COLOURS_RGB);
    for (size_t y = 0; y < height; y++)
        if (!stop_check(error) || !read_row(&pnm, width, image->pixels + y * width * 3, error))
            return false;
    return true;
}

bool pnm_file_decode(const struct encoded *file, struct image *image, struct error *error)
{
    if (file->bytes[0] == 'P' && file->bytes[1] > '3')
        return read_picture(file, file->bytes, file->size, image, error);

    struct buffer text = {0};
    bool decoded = text_decode(file->bytes, file->size, &text, error) ||
                   error_prefix(error, "the plain PNM file cannot be read");
    if (decoded) {
        text_fold_to_ascii(&text);
        decoded = read_picture(file, text.data, text.size, image, error);
    }
    buffer_clear(&text);
    return decoded;
}
