/* The VX049FHP from power-on to a picture and back, and its guard. */
#include "chips/vx049fhp/driver.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "dsi/dcs.h"
#include "image/convert.h"

#define BUILTIN_PATTERNS "any solid colour, the two white ramps, colour bars and crosstalk"
#define FLAG_EVIDENCE "The panel's over-current flag, OCP_OUT, is set."

/* Each has a margin over the specification's T3, T4, T6, T7, T8 and T10 at 25 Hz. */
enum {
    RESET_MS = 2,
    AFTER_RESET_MS = 30,
    WAKE_MS = 100,
    FRAME_MS = 42,
    ASLEEP_MS = 2 * FRAME_MS,
};

void vx049fhp_select_page(struct script *script, uint16_t page)
{
    SCRIPT_CMD(script, VX_SELECT_CMD2, VX_CMD2_KEY, page);
}

static void write_start(const struct driver *driver, struct script *script)
{
    (void)driver;
    script_pin(script, PIN_RESET, false);
    script_power(script, true);
    script_delay_ms(script, RESET_MS);
    script_pin(script, PIN_RESET, true);
    script_delay_ms(script, AFTER_RESET_MS);
}

void vx049fhp_write_power_down(const struct driver *driver, struct script *script)
{
    (void)driver;
    script_pin(script, PIN_RESET, false);
    script_delay_ms(script, RESET_MS);
    script_power(script, false);
}

static bool has_flag(const struct driver *driver)
{
    return driver->spec->wiring.bus.lines & BIT(LINE_BUSY);
}

/* Stops the script if the over-current flag is set. */
static void write_flag_check(const struct driver *driver, struct script *script)
{
    if (has_flag(driver))
        script_wait(script, WAIT_BUSY, US_PER_MS);
}

/* After a script has failed: trips if the flag stopped it. Returns false. */
static bool blame_flag(struct driver *driver, struct error *error)
{
    static const struct rule over_current = {"vx049fhp.over-current", SEVERITY_ERROR,
                                             VX_SECTION("4.1")};
    const struct op *op = driver_last_op(driver);
    return driver_last_fault(driver) == PROGRAM_TIMED_OUT && op->kind == OP_WAIT_LINE &&
           op->line == LINE_BUSY &&
           dsi_trip(driver, &over_current, &cause_over_current, FLAG_EVIDENCE, error);
}

static bool guard_current(struct driver *driver, struct error *error)
{
    struct script script = {.harmless = true};
    write_flag_check(driver, &script);
    return !script.count || driver_run(driver, &script, NULL, error) || blame_flag(driver, error);
}

static bool start(struct driver *driver, struct error *error)
{
    struct script script = {0};
    dsi_write_restart(driver, &script);
    write_start(driver, &script);
    write_flag_check(driver, &script);
    dsi_expect_power_mode(driver, &script, DCS_POWER_NORMAL);
    return driver_run(driver, &script, NULL, error);
}

static bool was_written(const struct driver *driver, uint8_t opcode)
{
    return register_file_read(&dsi_twin(driver)->registers, ANY_PAGE, opcode).known;
}

/* Sends what the chip has not had since its last reset, which may be one in the init script. */
static bool configure(struct driver *driver, struct error *error)
{
    double percent = settings_number(driver->settings, "brightness_percent");
    struct script script = {0};
    if (!was_written(driver, DCS_COMPRESSION_MODE))
        SCRIPT_CMD(&script, DCS_COMPRESSION_MODE, 0);
    if (settings_number(driver->settings, "lanes") == 2 && !was_written(driver, VX_LANES))
        SCRIPT_CMD(&script, VX_LANES, VX_TWO_LANES);
    if (script.count && !dsi_send(driver, ANY_PAGE, &script, error))
        return false;
    /* An init script may ask for less than the profile's brightness, but not for more. */
    unsigned level = vx049fhp_brightness(dsi_twin(driver));
    return (level && level <= lround(percent / 100 * VX_MOST_BRIGHTNESS)) ||
           vx049fhp_set_brightness(driver, percent, error);
}

static bool light(struct driver *driver, struct error *error)
{
    const struct settings *settings = driver->settings;
    uint8_t mirroring = (settings_switch(settings, "mirror_x") ? DCS_ADDRESS_MIRROR_X : 0) |
                        (settings_switch(settings, "mirror_y") ? DCS_ADDRESS_MIRROR_Y : 0);
    struct script script = {0};
    if ((mirroring || settings_is(settings, "eye", "right")) &&
        !vx049fhp_set_mirroring(driver, mirroring, error))
        return false;
    if (!dsi_twin(driver)->state.is_awake) {
        SCRIPT_CMD(&script, DCS_SLEEP_OUT);
        script_delay_ms(&script, WAKE_MS);
    }
    SCRIPT_CMD(&script, DCS_DISPLAY_ON);
    script_delay_ms(&script, FRAME_MS);
    write_flag_check(driver, &script);
    dsi_expect_power_mode(driver, &script,
                          DCS_POWER_NORMAL | DCS_POWER_AWAKE | DCS_POWER_DISPLAY_ON);
    return dsi_send(driver, ANY_PAGE, &script, error);
}

static bool bring_up(struct driver *driver, struct error *error)
{
    return start(driver, error) && configure(driver, error) && dsi_run_init_script(driver, error) &&
           configure(driver, error) && light(driver, error);
}

static void write_sleep(const struct driver *driver, struct script *script)
{
    (void)driver;
    SCRIPT_CMD(script, DCS_DISPLAY_OFF);
    script_delay_ms(script, FRAME_MS);
    SCRIPT_CMD(script, DCS_SLEEP_IN);
    script_delay_ms(script, ASLEEP_MS);
}

static const struct dsi_power power = {bring_up, write_sleep};

bool vx049fhp_power_on(struct driver *driver, struct error *error)
{
    ((struct vx049fhp_driver *)driver)->is_orbiting = false;
    if (!dsi_power_on(driver, &power, error))
        return blame_flag(driver, error);
    return vx049fhp_set_orbit(driver, settings_switch(driver->settings, "orbit"), error);
}

bool vx049fhp_power_off(struct driver *driver, struct error *error)
{
    return dsi_power_off(driver, &power, error);
}

bool vx049fhp_set_sleep(struct driver *driver, double value, struct error *error)
{
    struct script script = {0};
    if (value && !dsi_get_display(driver))
        script_delay_ms(&script, FRAME_MS);
    SCRIPT_CMD(&script, value ? DCS_SLEEP_IN : DCS_SLEEP_OUT);
    script_delay_ms(&script, value ? ASLEEP_MS : WAKE_MS);
    return dsi_send(driver, ANY_PAGE, &script, error);
}

bool vx049fhp_send_picture(struct driver *driver, const struct image *picture, struct error *error)
{
    struct active_area area = vx049fhp_active_area(driver_twin(driver));
    uint32_t width = CLAMP(area.input_width, VX_SIZE_STEP, VX_WIDTH);
    uint32_t height = CLAMP(area.input_height, VX_SIZE_STEP, VX_HEIGHT);
    if (picture->width == width && picture->height == height)
        return dsi_send_video(driver, picture, error);
    struct image fitted = image_copy(picture);
    image_fit(&fitted, width, height, FIT_CONTAIN, 0);
    bool sent = dsi_send_video(driver, &fitted, error);
    image_clear(&fitted);
    return sent;
}

/* Lights a panel that is dark for want of brightness, unless the user asked for none. */
static bool restore_brightness(struct driver *driver, struct error *error)
{
    return vx049fhp_brightness(dsi_twin(driver)) || ((struct dsi_driver *)driver)->is_dimmed ||
           vx049fhp_set_brightness(driver, settings_number(driver->settings, "brightness_percent"),
                                   error);
}

bool vx049fhp_show(struct driver *driver, const struct image *picture, enum refresh refresh,
                   struct show_report *report, struct error *error)
{
    (void)refresh;
    if (!driver_has_video(driver))
        return dsi_refuse_without_video(BUILTIN_PATTERNS, error);
    report->window = (struct window){0, 0, picture->width, picture->height};
    return vx049fhp_run_bist(driver, 0, NULL, error) && restore_brightness(driver, error) &&
           (dsi_get_display(driver) || dsi_set_display(driver, true, error)) &&
           vx049fhp_send_picture(driver, picture, error);
}

static unsigned bist_mask_for(const struct pattern *pattern)
{
    bool is_white = memcmp(pattern->rgb, (const uint8_t[]){255, 255, 255}, 3) == 0;
    switch (pattern->kind) {
    case PATTERN_SOLID:
        return BIT(BIST_COLOUR);
    case PATTERN_RAMP_HORIZONTAL:
        return is_white ? BIT(BIST_RAMP_HORIZONTAL) : 0;
    case PATTERN_RAMP_VERTICAL:
        return is_white ? BIT(BIST_RAMP_VERTICAL) : 0;
    case PATTERN_COLOUR_BARS:
        return BIT(BIST_COLOUR_BARS);
    case PATTERN_CROSSTALK:
        return is_white ? BIT(BIST_CROSSTALK) : 0;
    default:
        return 0;
    }
}

bool vx049fhp_show_builtin(struct driver *driver, const struct pattern *pattern,
                           struct error *error)
{
    unsigned mask = bist_mask_for(pattern);
    if (!mask)
        return dsi_refuse_without_video(BUILTIN_PATTERNS, error);
    return restore_brightness(driver, error) &&
           vx049fhp_run_bist(driver, mask, pattern->rgb, error);
}

bool vx049fhp_read_status(struct driver *driver, struct readings *readings, struct error *error)
{
    uint8_t mode;
    if (!guard_current(driver, error) || !dsi_read_status(driver, &mode, readings, error))
        return false;
    readings_add_flag(readings, "booster", mode & DCS_POWER_BOOSTER);
    readings_add_flag(readings, "idle", mode & DCS_POWER_IDLE);
    readings_add_flag(readings, "normal_mode", mode & DCS_POWER_NORMAL);
    if (has_flag(driver))
        readings_add_flag(readings, "over_current", false);
    return true;
}

/* The orbit goes on after a user's script, as it was asked for and leaves the page as it was. */
bool vx049fhp_tend(struct driver *driver, bool is_raw, struct error *error)
{
    (void)is_raw;
    return guard_current(driver, error) && vx049fhp_orbit(driver, error);
}

static const struct dsi_probe probe = {write_start, WAKE_MS, DCS_POWER_AWAKE | DCS_POWER_BOOSTER};

bool vx049fhp_answers(struct driver *driver, struct error *error)
{
    return guard_current(driver, error) && dsi_answers(driver, &probe, error);
}

void vx049fhp_examine_picture(struct driver *driver, struct causes *causes)
{
    dsi_examine_picture(driver, &probe, causes);
}

void vx049fhp_diagnose(struct driver *driver, struct causes *causes)
{
    const struct model *twin = driver_twin(driver);
    struct error ignored; /* a trip is remembered, and reported below */
    if (twin->ops->power(twin) != POWER_OFF)
        guard_current(driver, &ignored);
    dsi_diagnose(driver, &probe, causes);
}
