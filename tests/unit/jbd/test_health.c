/* The sensor, its OTP, the temperature guard and the health poll. */
#include <math.h>

#include "base/clock.h"
#include "families/jbd/driver.h"
#include "rig.h"

static void every_value_is_found_at_every_alignment(void **state)
{
    (void)state;
    for (unsigned shift = 0; shift < 8; shift++) {
        for (unsigned value = 0; value < 4096; value++) {
            uint32_t bits = (0x9000 | value) << (8 - shift);
            uint8_t reply[] = {0, 0, bits >> 16, bits >> 8 & 0xFF, bits & 0xFF, 0};
            unsigned found = 0;
            assert_true(jbd_find_sensor_value(reply, sizeof reply, &found));
            assert_int_equal(found, value);
        }
    }
}

static void a_reply_with_no_marker_or_too_few_bits_has_no_value(void **state)
{
    (void)state;
    unsigned value = 0;
    assert_false(jbd_find_sensor_value((const uint8_t[]){0, 0, 0}, 3, &value));
    assert_false(jbd_find_sensor_value((const uint8_t[]){0xFF, 0xFF, 0xFF}, 3, &value));
    assert_false(jbd_find_sensor_value((const uint8_t[]){0x00, 0x48, 0x00}, 3, &value));
}

static void set_world(struct rig *rig, double celsius, uint32_t faults)
{
    model_set_conditions(rig->model, (struct conditions){faults, celsius});
}

static void poll_after(struct rig *rig, uint64_t wait_ms, bool is_raw)
{
    model_advance_to(rig->model, rig->model->now_ns + wait_ms * NS_PER_MS);
    assert_ok(rig->driver->chip->tend(rig->driver, is_raw, &rig->error), &rig->error);
    assert_null(findings_at_least(rig->findings, SEVERITY_ERROR));
}

static uint32_t count_of(const struct rig *rig, const char *rule)
{
    const struct finding *finding = findings_with_rule(rig->findings, rule);
    return finding ? finding->count : 0;
}

static enum power_state power(const struct rig *rig)
{
    return rig->model->ops->power(rig->model);
}

static void the_temperature_follows_the_panels_calibration(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    for (int tenths = -200; tenths < 1100; tenths += 73) {
        double celsius = 0;
        set_world(&rig, tenths / 10.0, 0);
        assert_ok(rig.driver->chip->read_temperature(rig.driver, &celsius, &rig.error), &rig.error);
        assert_true(fabs(celsius - tenths / 10.0) < 0.07);
    }
    assert_no_findings(&rig);
    rig_clear(&rig);
}

static void otp_is_addressed_in_words_and_sized_in_bytes(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    struct driver *driver = rig.driver;
    struct buffer bytes = {0}, text = {0};
    assert_ok(driver->chip->read_otp(driver, CHIP_0, 0x1FE0, 14, &bytes, &rig.error), &rig.error);
    buffer_append_hex(&text, bytes.data, bytes.size);
    assert_string_equal(buffer_text(&text),
                        rig_run(&rig, "cmd 81 1F E0 FF read 12; cmd 81 1F E1 FF read 2").text);
    buffer_clear(&bytes);
    assert_ok(driver->chip->read_otp(driver, CHIP_0, 0, 0, &bytes, &rig.error), &rig.error);
    assert_int_equal(bytes.size, 0x2000 * 12);
    assert_false(driver->chip->read_otp(driver, CHIP_0, 0x1FFF, 13, &bytes, &rig.error));
    assert_false(driver->chip->read_otp(driver, CHIP_0, 0x2000, 0, &bytes, &rig.error));
    assert_no_findings(&rig);
    buffer_clear(&bytes);
    buffer_clear(&text);
    rig_clear(&rig);
}

static void a_blank_calibration_is_an_error_and_is_remarked_on_once(void **state)
{
    (void)state;
    struct rig rig = rig_start("virtual_otp=blank");
    assert_false(rig.driver->chip->read_temperature(rig.driver, &(double){0}, &rig.error));
    assert_contains(rig.error.message, "calibration is blank");
    poll_after(&rig, 1000, false);
    poll_after(&rig, 1000, false);
    assert_int_equal(count_of(&rig, "jbd013vga.no-temperature"), 1);
    rig_clear(&rig);
}

static void a_hot_panel_is_dimmed_and_then_powered_off(void **state)
{
    (void)state;
    struct rig rig = rig_start("temperature_limit_c=60 cooling_time_ms=3000");
    assert_true(rig_set(&rig, "luminance", 0x400));
    set_world(&rig, 60, 0);
    poll_after(&rig, 1000, false);
    assert_no_findings(&rig);
    set_world(&rig, 61, 0);
    poll_after(&rig, 1000, false);
    assert_string_equal(rig_run(&rig, "cmd 37 read 2").text, "01 00");
    assert_true(rig_set(&rig, "brightness", 100));
    poll_after(&rig, 2900, true);
    assert_string_equal(rig_run(&rig, "cmd 37 read 2").text, "01 00");
    poll_after(&rig, 100, true);
    assert_int_equal(power(&rig), POWER_OFF);

    assert_false(rig.driver->chip->power_on(rig.driver, &rig.error));
    assert_contains(rig.error.message, "still at 61.0 C");
    assert_int_equal(power(&rig), POWER_OFF);
    set_world(&rig, 50, 0);
    assert_ok(rig.driver->chip->power_on(rig.driver, &rig.error), &rig.error);
    rig_clear(&rig);
}

static void a_panel_that_cools_stays_on_and_one_far_too_hot_does_not_wait(void **state)
{
    (void)state;
    struct rig rig = rig_start("temperature_limit_c=60");
    set_world(&rig, 65, 0);
    poll_after(&rig, 1, false);
    set_world(&rig, 59, 0);
    poll_after(&rig, 60000, false);
    set_world(&rig, 71, 0);
    poll_after(&rig, 1, false);
    assert_int_equal(power(&rig), POWER_ON);
    poll_after(&rig, 1, false);
    assert_int_equal(power(&rig), POWER_OFF);
    rig_clear(&rig);
}

static void a_poll_does_not_come_between_a_scripts_commands(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    static const char *const lines[] = {"cmd 97", "cmd 66", "cmd 99", "cmd B9"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        rig_run(&rig, lines[i]);
        poll_after(&rig, 0, true);
    }
    assert_no_findings(&rig);
    rig_clear(&rig);
}

static void neither_a_reset_enable_nor_a_power_on_holds_the_guard_off(void **state)
{
    (void)state;
    struct rig rig = rig_start("temperature_limit_c=60 cooling_time_ms=3000");
    rig_run(&rig, "cmd 66");
    set_world(&rig, 61, 0);
    for (size_t i = 0; i < 6; i++)
        poll_after(&rig, 1000, true);
    assert_int_equal(count_of(&rig, "jbd013vga.too-hot"), 1);
    assert_ok(rig.driver->chip->power_on(rig.driver, &rig.error), &rig.error);
    poll_after(&rig, 3000, false);
    assert_int_equal(power(&rig), POWER_OFF);
    rig_clear(&rig);
}

static void restoring_is_tried_less_often_when_it_does_not_last(void **state)
{
    (void)state;
    struct rig rig = rig_start("");
    set_world(&rig, 25, BIT(FAULT_SUPPLY_SAG));
    for (size_t i = 0; i < 6; i++)
        poll_after(&rig, 1000, false);
    assert_int_equal(count_of(&rig, "jbd013vga.restored"), 3);
    assert_int_equal(count_of(&rig, "jbd013vga.lost-state"), 1);
    set_world(&rig, 25, 0);
    for (size_t i = 0; i < 30; i++)
        poll_after(&rig, 1000, false);
    assert_int_equal(power(&rig), POWER_ON);
    rig_clear(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_value_is_found_at_every_alignment),
        cmocka_unit_test(a_reply_with_no_marker_or_too_few_bits_has_no_value),
        cmocka_unit_test(the_temperature_follows_the_panels_calibration),
        cmocka_unit_test(otp_is_addressed_in_words_and_sized_in_bytes),
        cmocka_unit_test(a_blank_calibration_is_an_error_and_is_remarked_on_once),
        cmocka_unit_test(a_hot_panel_is_dimmed_and_then_powered_off),
        cmocka_unit_test(a_panel_that_cools_stays_on_and_one_far_too_hot_does_not_wait),
        cmocka_unit_test(a_poll_does_not_come_between_a_scripts_commands),
        cmocka_unit_test(neither_a_reset_enable_nor_a_power_on_holds_the_guard_off),
        cmocka_unit_test(restoring_is_tried_less_often_when_it_does_not_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
