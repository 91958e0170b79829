/* What each control writes, on both buses, and that no order of them breaks a rule. */
#include <math.h>

#include "rig.h"

static const char *const buses[] = {"bus=spi", "bus=qspi"};

static void each_control_reaches_its_register(void **state)
{
    (void)state;
    static const struct {
        const char *control;
        double value;
        const char *read, *reply;
    } steps[] = {
        {"brightness", 100, "cmd 37 read 2", "1B C5"},
        {"refresh_hz", 240, "cmd 05 read 1; cmd 37 read 2", "38 09 FE"},
        {"refresh_hz", 60, "cmd 05 read 1; cmd 37 read 2", "08 29 A8"},
        {"luminance", 50, "cmd 37 read 2", "00 32"},
        {"oscillator", 1, "cmd 35 read 1", "05"},
        {"refresh_hz", 180, "cmd 05 read 1", "10"},
        {"lit_during_sync", 0, "cmd 35 read 1", "01"},
        {"gamma", 1, "cmd 05 read 1", "50"},
        {"current", 30, "cmd 47 read 1", "1E"},
        {"demura", 1, "cmd 05 read 1", "D0"},
        {"demura", 0, "cmd 05 read 1", "50"},
        {"offset_row", 24, "cmd C1 read 2", "18 0A"},
        {"offset_column", 0, "cmd C1 read 2", "18 00"},
    };
    for (size_t bus = 0; bus < COUNT_OF(buses); bus++) {
        struct rig rig = rig_start(buses[bus]);
        for (size_t i = 0; i < COUNT_OF(steps); i++) {
            assert_ok(rig_set(&rig, steps[i].control, steps[i].value), &rig.error);
            assert_string_equal(rig_run(&rig, steps[i].read).text, steps[i].reply);
        }
        findings_remove(rig.findings, "jbd013vga.gamma-on");
        assert_no_findings(&rig);
        rig_clear(&rig);
    }
}

static void the_profile_sets_the_chip_up(void **state)
{
    (void)state;
    struct rig rig = rig_create("oscillator=external external_clock_hz=16000000 refresh_hz=200 "
                                "brightness_percent=100 current=50 demura=on gamma=on");
    assert_ok(rig.driver->chip->power_on(rig.driver, &rig.error), &rig.error);
    findings_remove(rig.findings, "jbd013vga.gamma-on");
    assert_no_findings(&rig);
    assert_string_equal(
        rig_run(&rig, "cmd 05 read 1; cmd 35 read 1; cmd 37 read 2; cmd 47 read 1").text,
        "D8 06 14 D3 32");
    rig_clear(&rig);
}

static void assert_refused(struct rig *rig, const char *control, double value, const char *why)
{
    uint64_t before_ns = rig->model->now_ns;
    assert_false(rig_set(rig, control, value));
    assert_contains(rig->error.message, why);
    assert_int_equal(rig->model->now_ns, before_ns);
}

static void what_the_user_note_rules_out_is_refused(void **state)
{
    (void)state;
    struct rig rig = rig_start("demura=on");
    assert_refused(&rig, "luminance", 7110, "7109");
    assert_refused(&rig, "luminance", 1.5, "whole number");
    assert_refused(&rig, "refresh_hz", 100, "multiple of 30 Hz");
    assert_refused(&rig, "oscillator", 2, "external_clock_hz");
    assert_refused(&rig, "mirror_x", 1, "no mirror");
    assert_refused(&rig, "offset_row", 11, "offset_row 12");
    assert_refused(&rig, "current", 20, "10, 30 or 50");
    assert_true(rig_set(&rig, "deep_power_down", 1));
    assert_refused(&rig, "brightness", 10, "deep power-down");
    rig_clear(&rig);
}

static void mirrors_and_offsets_move_the_glass_and_not_the_memory(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    struct image picture = image_create(640, 480, COLOURS_GREY16);
    picture.pixels[640 * 20 + 30] = 9;
    rig_show(&rig, &picture);
    assert_true(rig_set(&rig, "mirror_x", 1));
    assert_int_equal(rig_level(&rig, VIEW_GLASS, 609, 20), 9);
    assert_true(rig_set(&rig, "mirror_y", 1));
    assert_int_equal(rig_level(&rig, VIEW_GLASS, 609, 459), 9);
    assert_true(rig_set(&rig, "mirror_x", 0) && rig_set(&rig, "offset_row", 14));
    assert_int_equal(rig_level(&rig, VIEW_GLASS, 30, 461), 9);
    assert_shows(&rig, VIEW_MEMORY, &picture);
    image_clear(&picture);
    rig_clear(&rig);
}

static void the_picture_and_settings_outlast_whatever_hides_them(void **state)
{
    (void)state;
    static const struct {
        const char *control;
        double hiding, showing;
        unsigned level;
    } ways[] = {{"display", 0, 1, 0},
                {"self_test", 1, 0, 0},
                {"self_test", 2, 0, 15},
                {"deep_power_down", 1, 0, 0}};
    struct image picture = noise(3);
    picture.pixels[0] = 7;
    for (size_t bus = 0; bus < COUNT_OF(buses); bus++) {
        struct rig rig = rig_start(buses[bus]);
        rig_show(&rig, &picture);
        assert_true(rig_set(&rig, "luminance", 0x123));
        for (size_t i = 0; i < COUNT_OF(ways); i++) {
            assert_ok(rig_set(&rig, ways[i].control, ways[i].hiding), &rig.error);
            assert_int_equal(rig_level(&rig, VIEW_GLASS, 0, 0), ways[i].level);
            assert_ok(rig_set(&rig, ways[i].control, ways[i].showing), &rig.error);
            assert_shows(&rig, VIEW_GLASS, &picture);
        }
        assert_string_equal(rig_run(&rig, "cmd 37 read 2").text, "01 23");
        assert_no_findings(&rig);
        rig_clear(&rig);
    }
    image_clear(&picture);
}

static double random_value(const struct control *control, uint32_t *seed)
{
    static const double demura_friendly[] = {10, 12, 30, 50};
    if (control->type != CONTROL_NUMBER)
        return random_below(seed, control->choices ? control_choice_count(control) : 2);
    double friendly = demura_friendly[random_below(seed, COUNT_OF(demura_friendly))];
    if (friendly <= control->max && random_below(seed, 2))
        return friendly;
    return control->step * random_below(seed, (uint32_t)(control->max / control->step) + 1);
}

static void no_order_of_controls_breaks_a_rule(void **state)
{
    (void)state;
    struct rig rig = rig_start("bus=qspi external_clock_hz=8000000");
    const struct control *controls = rig.driver->chip->controls;
    uint32_t seed = 7, count = 0, taken = 0;
    while (controls[count].name)
        count++;
    for (size_t i = 0; i < 3000; i++) {
        const struct control *control = &controls[random_below(&seed, count)];
        double value = random_value(control, &seed);
        if (!control_set(control, rig.driver, value, &rig.error))
            continue;
        taken++;
        assert_true(fabs(control_get(control, rig.driver) - value) < 1);
        const struct finding *finding = findings_at_least(rig.findings, SEVERITY_ERROR);
        if (finding)
            fail_msg("%s = %g: %s", control->name, value, finding->message);
    }
    assert_true(taken > 1000);
    rig_clear(&rig);
}

static void power_on_and_off_work_from_any_state(void **state)
{
    (void)state;
    static const char *const states[] = {
        "rail vcc on",      "rail minus2v on",          "rail vcc on; rail 1v2 on",
        "power on; cmd 97", "power on; cmd 66; cmd 99", "power on; cmd B9",
        "power on; cmd 66", "power on; cmd 14; cmd A3",
    };
    for (size_t i = 0; i < 2 * COUNT_OF(states); i++) {
        struct rig rig = rig_create("");
        const struct chip *chip = rig.driver->chip;
        rig_run(&rig, states[i / 2]);
        findings_clear(rig.findings);
        assert_ok((i % 2 ? chip->power_on : chip->power_off)(rig.driver, &rig.error), &rig.error);
        assert_int_equal(rig.model->ops->power(rig.model), i % 2 ? POWER_ON : POWER_OFF);
        assert_no_findings(&rig);
        rig_clear(&rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_control_reaches_its_register),
        cmocka_unit_test(the_profile_sets_the_chip_up),
        cmocka_unit_test(what_the_user_note_rules_out_is_refused),
        cmocka_unit_test(mirrors_and_offsets_move_the_glass_and_not_the_memory),
        cmocka_unit_test(the_picture_and_settings_outlast_whatever_hides_them),
        cmocka_unit_test(no_order_of_controls_breaks_a_rule),
        cmocka_unit_test(power_on_and_off_work_from_any_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
