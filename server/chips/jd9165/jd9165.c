/* The JD9165's settings, and the table of all that it can do. */
#include "chips/jd9165/jd9165.h"

#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "chips/jd9165/driver.h"
#include "wiring/framing.h"

#define RAIL_SEPARATORS " ,\t\n"

static const char *const buses[] = {"ssd2828", "i2c", "spi-type-1", "spi-type-2", NULL};
static const char *const gamma_orders[] = {"rising", "falling", NULL};

static const struct setting_spec settings_table[] = {
    {"bus", SETTING_CHOICE, "ssd2828",
     "How commands go: as DSI packets through an SSD2828, on I2C, or on 3-wire SPI with replies "
     "on SDI (type 1) or on SDO (type 2).",
     0, 0, buses},
    {"width", SETTING_INTEGER, "1024", "The glass's width in pixels, a multiple of 4.", 256, 1024},
    {"height", SETTING_INTEGER, "600", "The glass's height in pixels.", 1, 768},
    DSI_SETTINGS,
    {"strap_lanes", SETTING_INTEGER, NULL,
     "The lanes that LANSEL selects, if not `lanes`. The driver then sets them by register.", 1,
     DSI_MOST_LANES},
    {"rail_order", SETTING_TEXT, "vdd avdd vgl vgh",
     "The rails that the bridge switches, in power-on order, vdd first. The datasheet's order is "
     "not known. The module makes any that are left out."},
    {"rail_wait_ms", SETTING_NUMBER, "5", "The wait after each rail.", 0, 1000},
    {"vdd_v", SETTING_NUMBER, "3.3", "What VDD is set to.", 0, 100},
    {"avdd_v", SETTING_NUMBER, "10", "What AVDD is set to.", 0, 100},
    {"vgh_v", SETTING_NUMBER, "18", "What VGH is set to.", 0, 100},
    {"vgl_v", SETTING_NUMBER, "-8", "What VGL is set to.", -100, 0},
    {"vcom_v", SETTING_NUMBER, NULL, "What an external VCOM is set to.", 0.1, 100},
    {"vcom_code", SETTING_INTEGER, NULL, "The VCOM code to write after the init script.", 0,
     JD_MOST_VCOM_CODE},
    {"gamma_order", SETTING_CHOICE, "rising",
     "Whether a gamma register starts at grey level 0 or 255, which is not documented.", 0, 0,
     gamma_orders},
    {"has_backlight", SETTING_SWITCH, "on", "Whether the bridge drives the backlight's PWM."},
    {"has_standby_line", SETTING_SWITCH, "off", "Whether the bridge drives STBYB."},
    {0},
};

static const char *rail_named(const char *word, size_t length)
{
    for (size_t i = 0; i < MOST_SUPPLIES; i++) {
        const char *rail = jd9165_supplies[i].rail;
        if (strlen(rail) == length && strncasecmp(rail, word, length) == 0)
            return rail;
    }
    return NULL;
}

static bool add_rail(struct wiring *wiring, const char *rail, uint32_t wait_us)
{
    for (size_t i = 0; i < wiring->rail_count; i++) {
        if (wiring->rails[i].name == rail)
            return false;
    }
    wiring->rails[wiring->rail_count++] = (struct rail){rail, wait_us, wait_us};
    return true;
}

static bool describe_rails(const struct settings *settings, struct wiring *wiring,
                           struct error *error)
{
    uint32_t wait_us = (uint32_t)(settings_number(settings, "rail_wait_ms") * US_PER_MS);
    const char *word = settings_text(settings, "rail_order");
    bool is_sound = true;
    while (is_sound && *(word += strspn(word, RAIL_SEPARATORS))) {
        size_t length = strcspn(word, RAIL_SEPARATORS);
        const char *rail = rail_named(word, length);
        is_sound = rail && add_rail(wiring, rail, wait_us);
        word += length;
    }
    if (is_sound && wiring->rails[0].name == jd9165_supplies[SUPPLY_LOGIC].rail)
        return true;
    return settings_refuse(settings, "rail_order", error,
                           "write vdd, then any of avdd, vgh and vgl, each at most once");
}

static bool describe(const struct chip *chip, const struct settings *settings,
                     struct panel_spec *spec, struct error *error)
{
    (void)chip;
    struct wiring *wiring = &spec->wiring;
    spec->width = (uint32_t)settings_number(settings, "width");
    spec->height = (uint32_t)settings_number(settings, "height");
    if (spec->width % jd9165_limits.width.step)
        return settings_refuse(settings, "width", error, "it must be a multiple of 4");
    wiring->framing = settings_is(settings, "bus", "ssd2828") ? &ssd2828_framing
                      : settings_is(settings, "bus", "i2c")   ? &indexed_i2c_framing
                                                              : &dcs_spi_framing;
    wiring->bus.shared_data = settings_is(settings, "bus", "spi-type-1");
    wiring->bus.lines = (settings_switch(settings, "has_backlight") ? BIT(LINE_BACKLIGHT) : 0) |
                        (settings_switch(settings, "has_standby_line") ? BIT(LINE_STANDBY) : 0);
    return describe_rails(settings, wiring, error) &&
           dsi_describe(settings, &jd9165_limits, JD_I2C_ADDRESS, spec, error);
}

static const char *strap_choice(const struct settings *settings, const char *option)
{
    static const char *const lanes[] = {NULL, "1", "2", "3", "4"};
    const char *lanes_key = settings_text(settings, "strap_lanes") ? "strap_lanes" : "lanes";
    if (strcmp(option, "lanes") == 0)
        return lanes[(size_t)settings_number(settings, lanes_key)];
    if (strcmp(option, "command_bus") == 0 && !settings_is(settings, "bus", "ssd2828"))
        return settings_text(settings, "bus");
    return strcmp(option, "vcom") == 0 && settings_text(settings, "vcom_v") ? "external" : NULL;
}

static const struct dsi_panel_ops dsi_ops = {
    .limits = &jd9165_limits,
    .select_page = jd9165_select_page,
    .straps = jd9165_straps,
    .strap_choice = strap_choice,
    .gamma = &jd9165_gamma,
    .read_gamma = jd9165_read_gamma,
    .write_gamma = jd9165_write_gamma,
};

const struct chip jd9165_chip = {
    .settings = settings_table,
    .sheet.registers = jd9165_registers,
    .controls = jd9165_controls,
    .measurements = jd9165_measurements,
    .describe = describe,
    .create_model = jd9165_create_model,
    .driver_size = sizeof(struct dsi_driver),
    .write_power_down = jd9165_write_power_down,
    .power_on = jd9165_power_on,
    .power_off = jd9165_power_off,
    .show = jd9165_show,
    .show_builtin = jd9165_show_builtin,
    .send_video = dsi_send_video,
    .match_link = dsi_match_link,
    .answers = jd9165_answers,
    .examine_picture = jd9165_examine_picture,
    .read_status = jd9165_read_status,
    .read_register = dsi_read_register,
    .write_register = dsi_write_register,
    .tend = jd9165_tend,
    .diagnose = jd9165_diagnose,
    .dsi = &dsi_ops,
};
