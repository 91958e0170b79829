/* libpanelbench through its header alone. tests/e2e/test_c_library.py tries it as installed. */
#include <errno.h>

#include "library/panelbench.h"
#include "unit.h"

#define SETTINGS(...) ((const char *[]){__VA_ARGS__, NULL})
#define SPI(panel, ...)                                                                            \
    panelbench_spi(panel, (uint8_t[]){__VA_ARGS__}, NULL, sizeof((uint8_t[]){__VA_ARGS__}))

static struct panelbench *open_panel(const char *profile, const char *const *settings)
{
    char error[1024];
    struct panelbench *panel = panelbench_open(profile, settings, error, sizeof error);
    if (!panel)
        fail_msg("%s", error);
    return panel;
}

static uint32_t count_of(struct panelbench *panel, const char *rule)
{
    const struct panelbench_finding *finding;
    for (size_t i = 0; (finding = panelbench_get_finding(panel, i)); i++) {
        if (strcmp(finding->rule, rule) == 0)
            return finding->count;
    }
    return 0;
}

static void close_with_no_error(struct panelbench *panel)
{
    if (panelbench_finish(panel))
        fail_msg("%s", panelbench_report(panel));
    panelbench_close(panel);
}

static void command(struct panelbench *panel, uint8_t opcode)
{
    panelbench_set_pin(panel, "dc", false);
    SPI(panel, opcode);
    panelbench_set_pin(panel, "dc", true);
}

static void a_wait_is_judged_by_the_delay_alone(void **state)
{
    (void)state;
    for (uint64_t wait_us = 0; wait_us <= 1000; wait_us += 1000) {
        struct panelbench *panel = open_panel("microled", NULL);
        SPI(panel, 0x97);
        panelbench_delay_us(panel, wait_us);
        SPI(panel, 0x06);
        assert_int_equal(panelbench_finish(panel), !wait_us);
        assert_int_equal(count_of(panel, "jbd013vga.sync-wait"), !wait_us);
        panelbench_close(panel);
    }
}

static void the_clock_follows_the_bits_and_the_delays(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("ssd1306-128x64", NULL);
    panelbench_set_bus(panel, 100000, 0);
    assert_true(panelbench_i2c(panel, 0x3C, (uint8_t[]){0x00, 0xAE}, 2, NULL, 0));
    panelbench_delay_us(panel, 30);
    assert_int_equal(panelbench_time_us(panel), 3 * 9 * 10 + 30);
    assert_int_equal(panelbench_time_us(panel), 301);
    panelbench_delay_us(panel, UINT64_MAX);
    panelbench_delay_us(panel, UINT64_MAX);
    assert_true(panelbench_i2c(panel, 0x3C, NULL, 0, NULL, 0));
    assert_false(panelbench_i2c(panel, 0x3D, NULL, 0, NULL, 0));
    close_with_no_error(panel);
}

static void a_finding_stays_valid_while_others_come(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("st7789-240x240", NULL);
    panelbench_set_bus(panel, 200000000, 0);
    command(panel, 0x11);
    const struct panelbench_finding *first = panelbench_get_finding(panel, 0);
    command(panel, 0x28);
    assert_int_equal(count_of(panel, "st7789.sleep-wait"), 1);
    assert_contains(first->message, "200");
    assert_contains(panelbench_report(panel),
                    "[st7789.sleep-wait]\nThe whole glass has one colour.\n");
    panelbench_close(panel);
}

/* JBD013VGA user note: 9Fh gives the id BD 40 10. */
static void a_reply_comes_in_the_same_call_or_in_the_next(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("microled", NULL);
    uint8_t both[] = {0x9F, 0, 0, 0}, id[3];
    panelbench_spi(panel, both, both, sizeof both);
    assert_memory_equal(both + 1, "\xBD\x40\x10", sizeof id);
    panelbench_set_pin(panel, "select", false);
    SPI(panel, 0x9F);
    panelbench_spi(panel, NULL, id, sizeof id);
    panelbench_set_pin(panel, "select", true);
    assert_memory_equal(id, both + 1, sizeof id);
    close_with_no_error(panel);
}

static void a_loop_that_only_reads_busy_ends(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("ssd1680-122x250", NULL);
    command(panel, 0x12);
    assert_true(panelbench_get_pin(panel, "busy"));
    while (panelbench_get_pin(panel, "busy"))
        ;
    assert_in_range(panelbench_time_us(panel), 100, 100000);
    close_with_no_error(panel);
}

static void faults_apply(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("ssd1680-122x250", SETTINGS("faults=busy-stuck-high"));
    panelbench_delay_us(panel, 60000000);
    assert_true(panelbench_get_pin(panel, "busy"));
    panelbench_close(panel);
    panel = open_panel("ssd1306-128x64", SETTINGS("faults = dead-rail, no-panel"));
    assert_false(panelbench_i2c(panel, 0x3C, NULL, 0, NULL, 0));
    panelbench_close(panel);
}

static void nine_bit_words_carry_the_commands(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("st7789-240x240", SETTINGS("bus=spi-9bit"));
    panelbench_set_bus(panel, 1000000, PANELBENCH_SPI_9BIT);
    panelbench_spi(panel, (uint16_t[]){0x011}, NULL, 2);
    panelbench_delay_us(panel, 120000);
    const uint16_t words[] = {0x03A, 0x155, 0x021, 0x029, 0x02C, 0x107, 0x1E0};
    panelbench_spi(panel, words, NULL, sizeof words);
    panelbench_finish(panel);
    assert_memory_equal(panelbench_picture(panel, NULL, NULL), "\x00\xFF\x00", 3);
    close_with_no_error(panel);
}

static void the_order_of_switched_supplies_is_judged(void **state)
{
    (void)state;
    static const char *const rails[] = {"rail.vcc", "rail.1v2", "rail.minus2v"};
    for (int is_reversed = 0; is_reversed <= 1; is_reversed++) {
        struct panelbench *panel = open_panel("microled", SETTINGS("supplies=off"));
        panelbench_set_pin(panel, "reset", false);
        for (int i = 0; i < 3; i++) {
            panelbench_set_pin(panel, rails[is_reversed ? 2 - i : i], true);
            panelbench_delay_us(panel, 20000);
        }
        assert_int_equal(panelbench_get_finding(panel, 0) != NULL, is_reversed);
        panelbench_close(panel);
    }
}

static void a_forgotten_pin_or_the_wrong_bus_is_named(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("st7789-240x240", NULL);
    panelbench_set_pin(panel, "select", true);
    SPI(panel, 0x11);
    assert_int_equal(panelbench_finish(panel), 2);
    assert_contains(panelbench_report(panel), "\"select\" was never low");
    assert_contains(panelbench_report(panel), "never set the pin \"dc\"");
    panelbench_close(panel);
    panel = open_panel("ssd1306-128x64", NULL);
    SPI(panel, 0xAF);
    panelbench_finish(panel);
    assert_int_equal(count_of(panel, "attach.wrong-bus"), 1);
    panelbench_close(panel);
}

static void each_wrong_call_is_an_error(void **state)
{
    (void)state;
    struct panelbench *panel = open_panel("st7789-240x240", NULL);
    panelbench_set_pin(panel, "standby", true);
    assert_int_equal(count_of(panel, "library.wrong-call"), 0);
    panelbench_set_pin(panel, "cs", true);
    panelbench_set_pin(panel, NULL, true);
    panelbench_set_pin(panel, "busy", true);
    panelbench_set_pin(panel, "rail.vdd", true);
    assert_false(panelbench_get_pin(panel, "busy"));
    assert_false(panelbench_get_pin(panel, "ready"));
    panelbench_set_bus(panel, 0, 0);
    panelbench_set_bus(panel, 1000, 4);
    panelbench_spi(panel, NULL, NULL, 1);
    panelbench_spi(panel, "", NULL, SIZE_MAX);
    assert_false(panelbench_i2c(panel, 0xA0, NULL, 0, NULL, 0));
    assert_false(panelbench_i2c(panel, 0x3C, "", 1, NULL, 1));
    panelbench_set_bus(panel, 1000, PANELBENCH_SPI_9BIT);
    panelbench_spi(panel, "", NULL, 1);
    assert_int_equal(count_of(panel, "library.wrong-call"), 13);
    assert_contains(panelbench_report(panel), "no pin \"cs\"; this panel's pins are: select, dc");
    assert_false(panelbench_save_png(panel, "/dev/null/picture.png"));
    assert_int_equal(errno, ENOTDIR);
    assert_int_equal(panelbench_finish(panel), 1);
    panelbench_close(panel);
}

static void a_panel_that_cannot_open_says_why(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {NULL, NULL, "is NULL"},
        {"st7798", NULL, "The profiles are microled"},
        {"./no-such.ini", NULL, "cannot read ./no-such.ini"},
        {"st7789", "bus", "KEY=VALUE"},
        {"st7789", "buss=spi", "buss"},
        {"st7789", "faults=no-pane", "its faults are no-panel, dead-rail"},
        {"st7789", "chip_path=/dev/null/chips", "cannot read the folder"},
    };
    char error[1024];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(panelbench_open(cases[i][0], SETTINGS(cases[i][1]), error, sizeof error));
        assert_contains(error, cases[i][2]);
    }
    assert_null(panelbench_open("", NULL, NULL, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wait_is_judged_by_the_delay_alone),
        cmocka_unit_test(the_clock_follows_the_bits_and_the_delays),
        cmocka_unit_test(a_finding_stays_valid_while_others_come),
        cmocka_unit_test(a_reply_comes_in_the_same_call_or_in_the_next),
        cmocka_unit_test(a_loop_that_only_reads_busy_ends),
        cmocka_unit_test(faults_apply),
        cmocka_unit_test(nine_bit_words_carry_the_commands),
        cmocka_unit_test(the_order_of_switched_supplies_is_judged),
        cmocka_unit_test(a_forgotten_pin_or_the_wrong_bus_is_named),
        cmocka_unit_test(each_wrong_call_is_an_error),
        cmocka_unit_test(a_panel_that_cannot_open_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
