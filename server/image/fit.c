/*
 * Each new pixel is the mean of the area of the source that it covers, parts of pixels included.
 * So fine detail never aliases, and enlarging by a whole number repeats pixels exactly.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/stop.h"
#include "image/convert.h"

/* Along one axis, `source_length` pixels from `source_start` become `length` from `start`. */
struct span {
    double source_start, source_length;
    uint32_t source_limit;
    uint32_t start, length;
};

/* The source pixels under one new pixel. Those between the first and the last count in full. */
struct cover {
    uint32_t first, last;
    float first_weight, middle_weight, last_weight;
};

static struct span place(uint32_t source, uint32_t target, double scale)
{
    uint32_t scaled = (uint32_t)MAX(lround(source * scale), 1);
    if (scaled <= target)
        return (struct span){0, source, source, (target - scaled) / 2, scaled};
    double visible = target / scale, start = (source - visible) / 2;
    return (struct span){scale == 1 ? floor(start) : start, visible, source, 0, target};
}

static struct cover cover_of(const struct span *span, uint32_t index)
{
    double step = span->source_length / span->length;
    double from = span->source_start + index * step, to = from + step;
    struct cover cover = {
        .first = MIN((uint32_t)from, span->source_limit - 1),
        .last = MIN((uint32_t)ceil(to), span->source_limit) - 1,
        .first_weight = 1,
    };
    if (cover.last > cover.first) {
        cover.first_weight = (float)((cover.first + 1 - from) / step);
        cover.middle_weight = (float)(1 / step);
        cover.last_weight = (float)((to - cover.last) / step);
    }
    return cover;
}

static float weight_of(const struct cover *cover, uint32_t at)
{
    if (at == cover->first)
        return cover->first_weight;
    return at == cover->last ? cover->last_weight : cover->middle_weight;
}

static void mix_rows(const struct image *source, struct cover rows, float *restrict mixed)
{
    size_t count = (size_t)source->width * 3;
    memset(mixed, 0, count * sizeof *mixed);
    for (uint32_t y = rows.first; y <= rows.last; y++) {
        const uint8_t *restrict row = source->pixels + y * count;
        float weight = weight_of(&rows, y);
        for (size_t i = 0; i < count; i++)
            mixed[i] += weight * row[i];
    }
}

/* Red, green and blue, and a fourth lane that is not used. */
typedef float colour __attribute__((vector_size(4 * sizeof(float))));
typedef int32_t whole_colour __attribute__((vector_size(sizeof(colour))));

static colour colour_at(const float *mixed, size_t x)
{
    colour value;
    memcpy(&value, mixed + x * 3, sizeof value);
    return value;
}

static void mix_columns(const float *mixed, const struct cover *columns, uint8_t *rgb)
{
    colour sum = 0.5F + columns->first_weight * colour_at(mixed, columns->first);
    for (uint32_t x = columns->first + 1; x < columns->last; x++)
        sum += columns->middle_weight * colour_at(mixed, x);
    sum += columns->last_weight * colour_at(mixed, columns->last); /* 0 if it is also the first */
    whole_colour whole = __builtin_convertvector(sum, whole_colour);
    for (size_t channel = 0; channel < 3; channel++)
        rgb[channel] = (uint8_t)MIN(whole[channel], 255);
}

static void resample(const struct image *source, struct span across, struct span down,
                     struct image *result)
{
    float *mixed = memory_zeroed((size_t)source->width * 3 + 1, sizeof *mixed);
    struct cover *columns = memory_zeroed(across.length, sizeof *columns);
    for (uint32_t x = 0; x < across.length; x++)
        columns[x] = cover_of(&across, x);

    for (uint32_t y = 0; y < down.length && !stop_is_due(); y++) {
        uint8_t *row =
            result->pixels + ((size_t)(down.start + y) * result->width + across.start) * 3;
        mix_rows(source, cover_of(&down, y), mixed);
        for (size_t x = 0; x < across.length; x++)
            mix_columns(mixed, &columns[x], row + x * 3);
    }
    free(columns);
    free(mixed);
}

struct zoom fit_zoom(uint32_t source_width, uint32_t source_height, uint32_t width, uint32_t height,
                     enum fit fit)
{
    struct zoom scale = {(double)width / source_width, (double)height / source_height};
    if (fit == FIT_CONTAIN)
        scale.x = scale.y = fmin(scale.x, scale.y);
    else if (fit == FIT_COVER)
        scale.x = scale.y = fmax(scale.x, scale.y);
    else if (fit == FIT_NONE)
        scale.x = scale.y = 1;
    return scale;
}

void image_fit(struct image *image, uint32_t width, uint32_t height, enum fit fit,
               uint8_t background)
{
    if (image->width == width && image->height == height)
        return;
    struct zoom scale = fit_zoom(image->width, image->height, width, height, fit);
    struct image result = image_create(width, height, COLOURS_RGB);
    memset(result.pixels, background, image_size_bytes(&result));
    resample(image, place(image->width, width, scale.x), place(image->height, height, scale.y),
             &result);
    image_clear(image);
    *image = result;
}
