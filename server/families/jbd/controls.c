/* What a user sets. Each control changes one member of the chip's present configuration. */
#include <math.h>

#include "families/jbd/driver.h"

static const char *const self_test_names[] = {"off",     "all-off", "all-on",
                                              "check-1", "check-2", NULL};

static bool apply(struct driver *driver, const struct jbd_config *config, struct error *error)
{
    return jbd_config_check(config, driver->settings, error) &&
           jbd_configure(driver, config, error);
}

static double known(int value)
{
    return value == JBD_UNKNOWN ? NAN : (double)value;
}

/* Defines get_NAME and set_NAME for a member that holds the control's value as it is. */
#define PLAIN_CONTROL(name, member)                                                                \
    static double get_##name(const struct driver *driver)                                          \
    {                                                                                              \
        return known((int)jbd_present_config(driver).member);                                      \
    }                                                                                              \
    static bool set_##name(struct driver *driver, double value, struct error *error)               \
    {                                                                                              \
        struct jbd_config config = jbd_present_config(driver);                                     \
        if (value != floor(value))                                                                 \
            return error_set(error, ERROR_INVALID_ARGUMENT, "%s takes a whole number, not %g",     \
                             #name, value);                                                        \
        config.member = (int)value;                                                                \
        return apply(driver, &config, error);                                                      \
    }

PLAIN_CONTROL(luminance, luminance)
PLAIN_CONTROL(current, current)
PLAIN_CONTROL(oscillator, oscillator)
PLAIN_CONTROL(lit_during_sync, lit_during_sync)
PLAIN_CONTROL(offset_row, placement.row)
PLAIN_CONTROL(offset_column, placement.column)
PLAIN_CONTROL(mirror_x, placement.mirror_x)
PLAIN_CONTROL(mirror_y, placement.mirror_y)
PLAIN_CONTROL(gamma, gamma)
PLAIN_CONTROL(demura, demura)
PLAIN_CONTROL(display, display_on)

static double get_brightness(const struct driver *driver)
{
    struct jbd_config config = jbd_present_config(driver);
    return round(1000 * known(config.luminance) / jbd_config_luminance_limit(&config)) / 10;
}

static bool set_brightness(struct driver *driver, double percent, struct error *error)
{
    struct jbd_config config = jbd_present_config(driver);
    jbd_config_set_brightness(&config, percent);
    return apply(driver, &config, error);
}

static double get_refresh(const struct driver *driver)
{
    struct jbd_config config = jbd_present_config(driver);
    return jbd_config_refresh_hz(&config, driver->settings);
}

static bool set_refresh(struct driver *driver, double rate_hz, struct error *error)
{
    struct jbd_config config = jbd_present_config(driver);
    return jbd_config_set_refresh_hz(&config, driver->settings, rate_hz, error) &&
           apply(driver, &config, error);
}

static double get_self_test(const struct driver *driver)
{
    uint8_t opcode = jbd_present_config(driver).self_test;
    return opcode ? opcode - JBD_TEST_ALL_OFF + 1 : 0;
}

static bool set_self_test(struct driver *driver, double choice, struct error *error)
{
    struct jbd_config config = jbd_present_config(driver);
    config.self_test = choice ? JBD_TEST_ALL_OFF + (int)choice - 1 : 0;
    return apply(driver, &config, error);
}

static double get_deep_power_down(const struct driver *driver)
{
    return jbd_view(driver_twin(driver)).asleep;
}

static bool set_deep_power_down(struct driver *driver, double value, struct error *error)
{
    struct script script = {0};
    if (value == get_deep_power_down(driver))
        return true;
    if (!value)
        return jbd_restore(driver, error);
    if (!jbd_begin(driver, &script, error))
        return false;
    driver_write_sequence(driver, SEQUENCE_SLEEP, &script);
    return driver_run(driver, &script, NULL, error);
}

#define ACCESS(name) .get = get_##name, .set = set_##name

const struct control jbd_controls[] = {
    {CONTROL_BRIGHTNESS, .type = CONTROL_NUMBER, "%", 0, 100, 0.1, ACCESS(brightness)},
    {"luminance", .type = CONTROL_NUMBER, NULL, 0, UINT16_MAX, 1, ACCESS(luminance)},
    {"current", .type = CONTROL_NUMBER, NULL, 0, JBD_MAX_CURRENT, 1, ACCESS(current)},
    {"refresh_hz", .type = CONTROL_NUMBER, "Hz", 0, 1200, JBD_RFFQ_STEP_HZ, ACCESS(refresh)},
    {"oscillator", .type = CONTROL_CHOICE, .choices = jbd_oscillator_names, ACCESS(oscillator)},
    {"lit_during_sync", .type = CONTROL_SWITCH, ACCESS(lit_during_sync)},
    {"offset_row", .type = CONTROL_NUMBER, "px", 0, JBD_LAST_OFFSET_ROW, 1, ACCESS(offset_row)},
    {"offset_column", .type = CONTROL_NUMBER, "px", 0, JBD_LAST_OFFSET_COLUMN, 1,
     ACCESS(offset_column)},
    {CONTROL_MIRROR_X, .type = CONTROL_SWITCH, ACCESS(mirror_x)},
    {CONTROL_MIRROR_Y, .type = CONTROL_SWITCH, ACCESS(mirror_y)},
    {"gamma", .type = CONTROL_SWITCH, ACCESS(gamma)},
    {"demura", .type = CONTROL_SWITCH, ACCESS(demura)},
    {"self_test", .type = CONTROL_CHOICE, .choices = self_test_names, ACCESS(self_test)},
    {"display", .type = CONTROL_SWITCH, ACCESS(display)},
    {"deep_power_down", .type = CONTROL_SWITCH, ACCESS(deep_power_down)},
    {0},
};
