/* A sheet of ink, which outlasts its chip's supply. It is a shared block (model/shared_block.h). */
#pragma once

#include <stddef.h>

#include "families/epaper/ink.h"

struct glass {
    uint32_t width, height;
    float worst_volt_seconds; /* as of the last glass_add_up_charge() */
    struct ink_pixel pixels[];
};

/* All white. */
struct glass *glass_create(uint32_t width, uint32_t height);

/* Trades the caller's share for a glass whose picture is unknown. */
struct glass *glass_forget(struct glass *glass);

void glass_add_up_charge(struct glass *glass);

/* Whether every pixel is known, and looks like this one. */
bool glass_is_all(const struct glass *glass, struct ink_pixel colour);

/* Into RGB rows that are `stride` bytes apart. */
void glass_draw(const struct glass *glass, uint8_t *corner, size_t stride);
