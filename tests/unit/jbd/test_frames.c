/* Partial updates: whatever is edited, the model's memory ends up equal to the frame. */
#include "base/memory.h"
#include "families/jbd/model.h"
#include "families/jbd/spans.h"
#include "rig.h"
#include "script/text_form.h"

enum {
    PIXELS = 640 * 480,
    FRAMES = 1000,
    EDITS_PER_FRAME = 4,
};

/* A picture, and the same packed by this test's own hand. */
struct canvas {
    struct image picture;
    uint8_t packed[PIXELS / 2];
    uint32_t seed;
};

static void put(struct canvas *canvas, size_t pixel, unsigned level)
{
    if (pixel >= PIXELS)
        return;
    uint8_t *pair = &canvas->picture.pixels[pixel - pixel % 2];
    pair[pixel % 2] = level;
    canvas->packed[pixel / 2] = pair[0] << 4 | pair[1];
}

static size_t pick_place(uint32_t *seed)
{
    size_t row_start = (size_t)640 * random_below(seed, 480);
    switch (random_below(seed, 6)) {
    case 0:
        return row_start + 639 - random_below(seed, 4);
    case 1:
        return row_start + random_below(seed, 4);
    case 2:
        return PIXELS - 1 - random_below(seed, 8);
    case 3:
        return random_below(seed, 4);
    default:
        return row_start + random_below(seed, 640);
    }
}

/* Levels 0 and 15 are common, because bytes of them look like padding. */
static unsigned pick_level(uint32_t *seed)
{
    return random_below(seed, 2) ? 15 * random_below(seed, 2) : random_below(seed, 16);
}

static void edit(struct canvas *canvas)
{
    uint32_t *seed = &canvas->seed;
    size_t first = pick_place(seed);
    size_t width = 1 + random_below(seed, random_below(seed, 4) ? 5 : 900);
    size_t height = random_below(seed, 2) ? 1 : 1 + random_below(seed, 6);
    size_t stride = random_below(seed, 2) ? 1 : 1 + random_below(seed, 40);
    bool is_flat = random_below(seed, 2);
    unsigned level = pick_level(seed);
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++)
            put(canvas, first + 640 * y + x * stride, is_flat ? level : pick_level(seed));
    }
}

static void check_random_edits(const char *settings, uint32_t seed)
{
    struct rig rig = rig_start(settings);
    const struct jbd_model *model = (const struct jbd_model *)rig.model;
    struct canvas *canvas = memory_zeroed(1, sizeof *canvas);
    canvas->picture = image_create(640, 480, COLOURS_GREY16);
    canvas->seed = seed;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        for (size_t i = 0; i < EDITS_PER_FRAME; i++)
            edit(canvas);
        rig_show(&rig, &canvas->picture);
        if (memcmp(model->cache, canvas->packed, sizeof canvas->packed) != 0)
            fail_msg("frame %zu of seed %u differs", frame, seed);
        assert_no_findings(&rig);
    }
    assert_shows(&rig, VIEW_GLASS, &canvas->picture);
    image_clear(&canvas->picture);
    free(canvas);
    rig_clear(&rig);
}

static void random_edits_on_one_line(void **state)
{
    (void)state;
    check_random_edits("bus=spi", 4010);
}

static void random_edits_on_four_lines(void **state)
{
    (void)state;
    check_random_edits("bus=qspi", 13);
}

static void a_frame_that_changes_all_but_its_last_bytes_has_its_tail(void **state)
{
    (void)state;
    for (size_t kept = 0; kept < 16; kept++) {
        struct rig rig = rig_start(kept % 2 ? "bus=spi" : "bus=qspi");
        struct image picture = image_create(640, 480, COLOURS_GREY16);
        memset(picture.pixels, 7, PIXELS - kept / 2);
        rig_show(&rig, &picture);
        assert_shows(&rig, VIEW_MEMORY, &picture);
        assert_no_findings(&rig);
        image_clear(&picture);
        rig_clear(&rig);
    }
}

static void an_unchanged_frame_takes_no_bus_time(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    struct image picture = noise(1);
    rig_show(&rig, &picture);
    uint64_t before_ns = rig.model->now_ns;
    assert_int_equal(rig_show(&rig, &picture).width, 0);
    assert_int_equal(rig.model->now_ns, before_ns);
    image_clear(&picture);
    rig_clear(&rig);
}

static void the_whole_frame_follows_a_script(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    struct image picture = noise(2);
    rig_show(&rig, &picture);
    rig_run(&rig, "cmd 02 01 90 40 FF 00*9; cmd 97");
    findings_clear(rig.findings);
    rig_show(&rig, &picture);
    assert_shows(&rig, VIEW_GLASS, &picture);
    assert_no_findings(&rig);
    image_clear(&picture);
    rig_clear(&rig);
}

static void assert_spans(const uint8_t *old, const uint8_t *frame, bool quad, const char *expected)
{
    struct bus_config bus = {.write_hz = 32000000, .quad = quad};
    struct script script = {0};
    struct buffer text = {0};
    jbd_write_frame(&script, old, frame, &bus);
    script_print_text(&script, &text);
    assert_string_equal(buffer_text(&text), expected);
    buffer_clear(&text);
    script_clear(&script);
}

/* Row 100, column 64 is address 01 90 40. */
static void near_changes_share_a_span_and_far_ones_do_not(void **state)
{
    (void)state;
    uint8_t *old = memory_zeroed(PIXELS / 2, 1), *frame = memory_zeroed(PIXELS / 2, 1);
    size_t at = 100 * 320 + 32;
    old[at + 4] = frame[at + 4] = 0x88;
    frame[at] = 0x12;
    frame[at + 3] = 0x34;
    frame[at + 640] = 0x05;
    assert_spans(old, frame, false,
                 "cmd 02 01 90 40 FF 12 00 00 34 88\ncmd 02 01 98 40 FF 05 00\n");
    assert_spans(old, frame, true,
                 "cmd 62 01 90 40 FF quad 12 00 00 34 88 00\ncmd 62 01 98 40 FF quad 05 00 00\n");
    free(old);
    free(frame);
}

static void the_window_is_the_box_around_the_changes(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    struct image picture = image_create(640, 480, COLOURS_GREY16);
    picture.pixels[640 * 10 + 21] = picture.pixels[640 * 12 + 30] = 1;
    struct window window = rig_show(&rig, &picture);
    assert_memory_equal(&window, (&(struct window){21, 10, 10, 3}), sizeof window);
    image_clear(&picture);
    rig_clear(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_edits_on_one_line),
        cmocka_unit_test(random_edits_on_four_lines),
        cmocka_unit_test(a_frame_that_changes_all_but_its_last_bytes_has_its_tail),
        cmocka_unit_test(an_unchanged_frame_takes_no_bus_time),
        cmocka_unit_test(the_whole_frame_follows_a_script),
        cmocka_unit_test(near_changes_share_a_span_and_far_ones_do_not),
        cmocka_unit_test(the_window_is_the_box_around_the_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
