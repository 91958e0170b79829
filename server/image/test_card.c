/* The card is laid out on a grid of 32 by 24 cells, which stretches with the panel. */
#include "image/test_card.h"

#include <stdio.h>
#include <string.h>

#include "base/macros.h"
#include "image/draw.h"

#define COLUMNS 32
#define ROWS 24
#define SWATCHES_ROW 11
#define GREY_STEPS 16
#define LINE_GAP_PX 2

static struct box cells(const struct image *image, int column, int row, int columns, int rows)
{
    int width = (int)image->width, height = (int)image->height;
    int x = width * column / COLUMNS, y = height * row / ROWS;
    return (struct box){x, y, width * (column + columns) / COLUMNS - x,
                        height * (row + rows) / ROWS - y};
}

static int scale_in(struct box box, const char *text)
{
    return MIN(box.width / ((int)strlen(text) * GLYPH_ADVANCE_PX), box.height / GLYPH_HEIGHT_PX);
}

/* As large as the box allows, from its left edge. A box that is too small gets `brief` or nothing.
 */
static void draw_label(struct image *image, struct box box, const char *text, const char *brief)
{
    if (scale_in(box, text))
        draw_text(image, box.x, box.y, scale_in(box, text), text, RGB_WHITE);
    else if (scale_in(box, brief))
        draw_text(image, box.x, box.y, 1, brief, RGB_WHITE);
}

static void draw_heading(struct image *image)
{
    char size[24];
    snprintf(size, sizeof size, "%ux%u", image->width, image->height);
    struct box first = cells(image, 5, 2, 18, 3), second = cells(image, 5, 6, 18, 2);
    if (second.height < GLYPH_HEIGHT_PX) {
        /* The grid's rows are too low for text, so the lines stack in the room above the colours.
         */
        int bottom = cells(image, 0, SWATCHES_ROW, 0, 0).y - 1;
        first.y = LINE_GAP_PX;
        first.height = MIN(GLYPH_HEIGHT_PX, bottom - first.y);
        second.y = first.y + GLYPH_HEIGHT_PX + LINE_GAP_PX;
        second.height = MIN(GLYPH_HEIGHT_PX, bottom - second.y);
    }
    draw_label(image, first, "TOP LEFT", "TOP");
    draw_label(image, second, size, size);
}

/* Swapped bits or nibbles make its slope ragged. */
static void draw_corner_mark(struct image *image)
{
    struct box room = cells(image, 0, 0, 5, 5);
    int side = MIN(room.width, room.height);
    for (int y = 0; y < side; y++)
        draw_box(image, (struct box){0, y, side - y, 1}, RGB_WHITE);
}

/* Round only if the pixels are square. */
static void draw_ring(struct image *image, struct box box)
{
    int outer = MIN(box.width, box.height) / 2, inner = outer - MAX(outer / 16, 1);
    int centre_x = box.x + box.width - outer, centre_y = box.y + outer;
    for (int y = -outer; y <= outer; y++) {
        for (int x = -outer; x <= outer; x++) {
            int squared = x * x + y * y;
            if (squared < outer * outer && (squared >= inner * inner || !x || !y))
                draw_box(image, (struct box){centre_x + x, centre_y + y, 1, 1}, RGB_WHITE);
        }
    }
}

static void draw_swatches(struct image *image)
{
    static const struct {
        const char *name; /* padded, so that all are drawn at one scale */
        const char *initial;
        uint32_t colour;
    } swatches[] = {{"RED  ", "R", 0xFF0000},
                    {"GREEN", "G", 0x00FF00},
                    {"BLUE ", "B", 0x0000FF},
                    {"WHITE", "W", RGB_WHITE},
                    {"BLACK", "K", RGB_BLACK}};
    for (int i = 0; i < (int)COUNT_OF(swatches); i++) {
        struct box swatch = cells(image, 2 + i * 6, SWATCHES_ROW, 4, 4);
        draw_box(image, swatch, swatches[i].colour);
        draw_outline(image, swatch, RGB_WHITE);
        draw_label(image, cells(image, 2 + i * 6, SWATCHES_ROW - 2, 5, 2), swatches[i].name,
                   swatches[i].initial);
    }
}

static void draw_grey_steps(struct image *image)
{
    struct box strip = cells(image, 2, 16, 28, 3);
    for (int step = 0; step < GREY_STEPS; step++) {
        int from = strip.width * step / GREY_STEPS, to = strip.width * (step + 1) / GREY_STEPS;
        draw_box(image, (struct box){strip.x + from, strip.y, to - from, strip.height},
                 RGB_GREY(step * 255 / (GREY_STEPS - 1)));
    }
    draw_outline(image, strip, RGB_WHITE);
}

/* Lines of 1, 2 and 4 pixels, upright and then level, which any scaling blurs. */
static void draw_gratings(struct image *image)
{
    for (int i = 0; i < 3; i++) {
        int pitch = 1 << i;
        struct box box = cells(image, 2 + i * 5, 20, 3, 2);
        for (int x = 0; x + pitch <= box.width; x += 2 * pitch)
            draw_box(image, (struct box){box.x + x, box.y, pitch, box.height}, RGB_WHITE);
        box = cells(image, 17 + i * 5, 20, 3, 2);
        for (int y = 0; y + pitch <= box.height; y += 2 * pitch)
            draw_box(image, (struct box){box.x, box.y + y, box.width, pitch}, RGB_WHITE);
    }
}

void test_card_draw(struct image *image)
{
    draw_outline(image, cells(image, 0, 0, COLUMNS, ROWS), RGB_WHITE);
    draw_corner_mark(image);
    draw_heading(image);
    draw_ring(image, cells(image, 24, 2, 6, 6));
    draw_swatches(image);
    draw_grey_steps(image);
    draw_gratings(image);
}
