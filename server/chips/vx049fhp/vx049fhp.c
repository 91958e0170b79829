/* The VX049FHP's settings, and the table of all that it can do. */
#include "chips/vx049fhp/vx049fhp.h"

#include <string.h>

#include "chips/vx049fhp/driver.h"
#include "dsi/dcs.h"
#include "wiring/framing.h"

enum {
    RAIL_WAIT_US = 2000 /* twice T1, T2 and T11 */
};

static const char *const buses[] = {"i2c", "ssd2828", NULL};
static const char *const eyes[] = {"left", "right", NULL};
static const char *const flag_levels[] = {"none", "high", "low", NULL};

static const struct setting_spec settings_table[] = {
    {"bus", SETTING_CHOICE, "i2c", "How commands go: on I2C, or as DSI packets through an SSD2828.",
     0, 0, buses},
    {"eye", SETTING_CHOICE, "left",
     "What RL_SEL selects. It sets the I2C address, 4Ch or 4Dh, and the mirror sequences.", 0, 0,
     eyes},
    {"write_both_eyes", SETTING_SWITCH, "off",
     "Writes to I2C address 4Eh, which both eyes take. Reads and mirroring stay with this eye."},
    DSI_SETTINGS,
    {"vddi_v", SETTING_NUMBER, "1.8", "What VDDI is set to.", 0, 100},
    {"avdd_v", SETTING_NUMBER, "5.5", "What AVDD is set to.", 0, 100},
    {"avee_v", SETTING_NUMBER, "-6", "What AVEE is set to.", -100, 0},
    {"over_current_flag", SETTING_CHOICE, "none",
     "The level of OCP_OUT on an over-current, which is not documented; none if it is not wired. "
     "It goes to the bridge's BUSY pin.",
     0, 0, flag_levels},
    {"orbit", SETTING_SWITCH, "off", "Whether the orbit against burn-in starts at power-on."},
    {"orbit_px", SETTING_NUMBER, "12", "The side of the orbit's box.", 2, 24},
    {"orbit_interval_ms", SETTING_INTEGER, "60000",
     "The time between the orbit's steps. They are taken at polls.", 1, 86400000},
    {0},
};

static bool describe(const struct chip *chip, const struct settings *settings,
                     struct panel_spec *spec, struct error *error)
{
    (void)chip;
    static const struct rail rails[] = {{"vddi", RAIL_WAIT_US},
                                        {"avdd", RAIL_WAIT_US, RAIL_WAIT_US},
                                        {"avee", RAIL_WAIT_US, RAIL_WAIT_US}};
    struct wiring *wiring = &spec->wiring;
    bool is_i2c = settings_is(settings, "bus", "i2c");
    spec->width = VX_WIDTH;
    spec->height = VX_HEIGHT;
    memcpy(wiring->rails, rails, sizeof rails);
    wiring->rail_count = COUNT_OF(rails);
    wiring->framing = is_i2c ? &wide_i2c_framing : &ssd2828_framing;
    if (settings_switch(settings, "write_both_eyes")) {
        if (!is_i2c)
            return settings_refuse(settings, "write_both_eyes", error, "it needs bus = i2c");
        wiring->targets[CHIP_BOTH] = VX_ADDRESS_BOTH;
    }
    if (!settings_is(settings, "over_current_flag", "none")) {
        wiring->bus.lines = BIT(LINE_BUSY);
        wiring->ready_level = settings_is(settings, "over_current_flag", "low");
        spec->faults = BIT(FAULT_OVER_CURRENT);
    }
    uint8_t address = settings_is(settings, "eye", "right") ? VX_ADDRESS_RIGHT : VX_ADDRESS_LEFT;
    return dsi_describe(settings, &vx049fhp_limits, address, spec, error);
}

static const char *strap_choice(const struct settings *settings, const char *option)
{
    if (strcmp(option, "command_bus") == 0)
        return settings_is(settings, "bus", "i2c") ? "i2c" : "dsi";
    return strcmp(option, "eye") == 0 ? settings_text(settings, "eye") : NULL;
}

static const struct dsi_panel_ops dsi_ops = {
    .limits = &vx049fhp_limits,
    .select_page = vx049fhp_select_page,
    .straps = vx049fhp_straps,
    .strap_choice = strap_choice,
    .active_area = vx049fhp_active_area,
    .set_active_area = vx049fhp_set_active_area,
};

const struct chip vx049fhp_chip = {
    .settings = settings_table,
    .sheet.registers = vx049fhp_registers,
    .controls = vx049fhp_controls,
    .describe = describe,
    .create_model = vx049fhp_create_model,
    .driver_size = sizeof(struct vx049fhp_driver),
    .write_power_down = vx049fhp_write_power_down,
    .power_on = vx049fhp_power_on,
    .power_off = vx049fhp_power_off,
    .show = vx049fhp_show,
    .show_builtin = vx049fhp_show_builtin,
    .send_video = dsi_send_video,
    .match_link = dsi_match_link,
    .answers = vx049fhp_answers,
    .examine_picture = vx049fhp_examine_picture,
    .read_status = vx049fhp_read_status,
    .read_register = dsi_read_register,
    .write_register = dsi_write_register,
    .tend = vx049fhp_tend,
    .diagnose = vx049fhp_diagnose,
    .dsi = &dsi_ops,
};
