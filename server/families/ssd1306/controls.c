/* The controls that are more than a register's field. */
#include <math.h>

#include "families/ssd1306/driver.h"
#include "model/view.h"

static double while_listening(const struct driver *driver, double value)
{
    return model_is_listening(driver_twin(driver)) ? value : NAN;
}

static double get_brightness(const struct driver *driver)
{
    double percent = 100.0 * oled_twin_value(driver, OLED_CONTRAST) / UINT8_MAX;
    return while_listening(driver, round(percent));
}

static bool set_brightness(struct driver *driver, double percent, struct error *error)
{
    struct script script = oled_begin(driver);
    SCRIPT_CMD(&script, OLED_CONTRAST, lround(percent * UINT8_MAX / 100));
    return driver_run(driver, &script, NULL, error);
}

static double get_mirror_x(const struct driver *driver)
{
    return while_listening(driver, !(oled_twin_value(driver, OLED_SEGMENT_REMAP) & OLED_ON));
}

static bool set_mirror_x(struct driver *driver, double value, struct error *error)
{
    return oled_set_remap(driver, !value, error);
}

static double get_mirror_y(const struct driver *driver)
{
    return while_listening(driver, !(oled_twin_value(driver, OLED_COM_SCAN) & OLED_SCAN_REVERSED));
}

static bool set_mirror_y(struct driver *driver, double value, struct error *error)
{
    struct script script = oled_begin(driver);
    SCRIPT_CMD(&script, OLED_COM_SCAN | (value ? 0 : OLED_SCAN_REVERSED));
    return driver_run(driver, &script, NULL, error);
}

static double get_display(const struct driver *driver)
{
    return while_listening(driver, model_is_awake(driver_twin(driver)));
}

static bool set_display(struct driver *driver, double value, struct error *error)
{
    struct script script = oled_begin(driver);
    driver_write_sequence(driver, value ? SEQUENCE_WAKE : SEQUENCE_SLEEP, &script);
    return driver_run(driver, &script, NULL, error);
}

const struct control oled_controls[] = {
    {CONTROL_BRIGHTNESS, .type = CONTROL_NUMBER, "%", 0, 100, 1, .get = get_brightness,
     set_brightness},
    {CONTROL_MIRROR_X, .type = CONTROL_SWITCH, .get = get_mirror_x, set_mirror_x},
    {CONTROL_MIRROR_Y, .type = CONTROL_SWITCH, .get = get_mirror_y, set_mirror_y},
    {"display", .type = CONTROL_SWITCH, .get = get_display, set_display},
    {0},
};
