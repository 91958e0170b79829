#include "unit.h"

#include "image/draw.h"
#include "image/test_card.h"

static bool is_lit(const struct image *image, uint32_t x, uint32_t y)
{
    return image->pixels[3 * ((size_t)y * image->width + x)];
}

static bool is_at(const struct image *card, const struct image *text, uint32_t left, uint32_t top)
{
    for (uint32_t y = 0; y < text->height; y++) {
        for (uint32_t x = 0; x < text->width; x++) {
            if (is_lit(card, left + x, top + y) != is_lit(text, x, y))
                return false;
        }
    }
    return true;
}

/* Whether the card has these words at scale 1, with nothing over them or just after or below. */
static bool can_be_read(uint32_t width, uint32_t height, const char *words)
{
    struct image card = image_create(width, height, COLOURS_RGB);
    struct image text =
        image_create((uint32_t)strlen(words) * GLYPH_ADVANCE_PX, GLYPH_HEIGHT_PX + 1, COLOURS_RGB);
    test_card_draw(&card);
    draw_text(&text, 0, 0, 1, words, RGB_WHITE);
    bool is_found = false;
    for (uint32_t y = 0; y + text.height <= height; y++) {
        for (uint32_t x = 0; x + text.width <= width; x++)
            is_found |= is_at(&card, &text, x, y);
    }
    image_clear(&card);
    image_clear(&text);
    return is_found;
}

static void a_low_panel_has_the_lines_that_fit(void **state)
{
    (void)state;
    assert_true(can_be_read(128, 64, "TOP LEFT"));
    assert_true(can_be_read(128, 64, "128x64"));
    assert_true(can_be_read(128, 32, "TOP LEFT"));
    assert_false(can_be_read(128, 32, "128x32"));
}

static void a_narrow_panel_has_shorter_labels(void **state)
{
    (void)state;
    assert_true(can_be_read(122, 250, "TOP LEFT"));
    assert_false(can_be_read(122, 250, "RED"));
    assert_true(can_be_read(122, 250, "G  "));
    assert_true(can_be_read(80, 160, "TOP  "));
    assert_true(can_be_read(240, 240, "GREEN"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_low_panel_has_the_lines_that_fit),
        cmocka_unit_test(a_narrow_panel_has_shorter_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
