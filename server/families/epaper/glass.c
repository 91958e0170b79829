#include "families/epaper/glass.h"

#include <math.h>

#include "model/shared_block.h"

static size_t pixel_count(const struct glass *glass)
{
    return (size_t)glass->width * glass->height;
}

struct glass *glass_create(uint32_t width, uint32_t height)
{
    struct glass *glass =
        shared_block_create(sizeof *glass + sizeof(struct ink_pixel) * width * height);
    glass->width = width;
    glass->height = height;
    return glass;
}

struct glass *glass_forget(struct glass *glass)
{
    glass = shared_block_for_writing(glass);
    for (size_t i = 0; i < pixel_count(glass); i++)
        glass->pixels[i].is_unknown = true;
    return glass;
}

void glass_add_up_charge(struct glass *glass)
{
    float worst = 0;
    for (size_t i = 0; i < pixel_count(glass); i++) {
        if (fabsf(glass->pixels[i].volt_seconds) > fabsf(worst))
            worst = glass->pixels[i].volt_seconds;
    }
    glass->worst_volt_seconds = worst;
}

bool glass_is_all(const struct glass *glass, struct ink_pixel colour)
{
    for (size_t i = 0; i < pixel_count(glass); i++) {
        const struct ink_pixel *pixel = &glass->pixels[i];
        if (pixel->is_unknown || pixel->black != colour.black || pixel->red != colour.red)
            return false;
    }
    return true;
}

void glass_draw(const struct glass *glass, uint8_t *corner, size_t stride)
{
    for (size_t y = 0; y < glass->height; y++) {
        for (size_t x = 0; x < glass->width; x++)
            ink_to_rgb(glass->pixels[y * glass->width + x], corner + y * stride + 3 * x);
    }
}
