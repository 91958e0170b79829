/* Showing a picture: full or partial, warm or cold. */
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "families/uc81xx/driver.h"
#include "families/uc81xx/layout.h"
#include "families/uc81xx/model/model.h"

/* A real chip's oscillator may be slower than its nominal rate. */
#define DEADLINE_FACTOR 2

static const struct rule rule_full_instead = {"jd79686a.full-instead", SEVERITY_WARNING, "", false};
static const struct rule rule_no_temperature = {"jd79686a.sensor-unreadable", SEVERITY_WARNING,
                                                EPD_GUIDE "3.3", false};

struct update {
    struct epd *epd;
    struct image memory;
    bool is_partial;
    struct window windows[EPD_MOST_CHIPS]; /* in the columns of both chips together */
    struct epd_waveform_choice choice;
    struct epd_senses senses;
    bool is_cold;
    struct script script;
};

static bool swaps_halves(const struct epd *epd)
{
    return epd->profile.chip_count > 1 && !(epd->live[0].values.at[EPD_PSR][0] & PSR_SHL);
}

static double update_seconds(const struct update *update)
{
    double rate_hz = epd_supply_decode(&update->epd->live[0].values).frame_rate_hz;
    return (waveform_frames(&update->choice.waveform) + EPD_CLOSING_FRAMES) /
           MAX(rate_hz, EPD_SLOWEST_FRAME_RATE_HZ);
}

static bool choose_kind(struct update *update, enum refresh asked, struct error *error)
{
    struct epd *epd = update->epd;
    bool has_waveform = epd->partial.source != WAVEFORM_NONE, is_known = epd->shown.pixels != NULL;
    bool is_due =
        epd->partial_count >= settings_number(epd->driver.settings, "partials_before_full");
    if (asked == REFRESH_PARTIAL && !has_waveform)
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "this panel has no waveform for a partial refresh; set waveform_partial "
                         "in its profile, or call WriteWaveform");
    if (asked == REFRESH_PARTIAL && !is_known)
        findings_add(driver_findings(&epd->driver), &rule_full_instead, 0,
                     "The refresh was a full one, because what the glass showed was not known. The "
                     "next can be partial.");
    update->is_partial = has_waveform && is_known &&
                         (asked == REFRESH_PARTIAL || (asked == REFRESH_AUTO && !is_due));
    update->choice = update->is_partial ? epd->partial : epd->full;
    return true;
}

/* Returns what will be updated, as a part of the picture. */
static struct window choose_windows(struct update *update, enum refresh asked)
{
    const struct epd *epd = update->epd;
    const struct epd_profile *profile = &epd->profile;
    struct window joined = {0};
    if (asked != REFRESH_FULL && epd->shown.pixels &&
        memcmp(epd->shown.pixels, update->memory.pixels, image_size_bytes(&epd->shown)) == 0)
        return joined;
    for (size_t chip = 0; chip < profile->chip_count; chip++) {
        struct window whole = {chip * profile->chip_width, 0, profile->chip_width, profile->height};
        struct window window = update->is_partial
                                   ? epd_changed_window(profile, chip, &epd->shown, &update->memory)
                                   : whole;
        joined =
            epd_windows_joined(joined, epd_window_to_picture(profile, swaps_halves(epd), window));
        /* The master makes VCOM and the clock for both, so both chips run every refresh. */
        update->windows[chip] = window.width ? window : (struct window){whole.x, 0, 8, 1};
    }
    return joined;
}

static bool vgl_floats(const struct epd_init *init)
{
    for (size_t i = 0; i < init->vendor_count; i++) {
        if (init->vendor[i].index == TDY_VGL_OFF)
            return init->vendor[i].value == TDY_VGL_OFF_FLOATING;
    }
    return false;
}

/* The flows differ in a vendor register, and those must come first after a reset. */
static bool choose_flow(struct update *update, struct error *error)
{
    struct epd *epd = update->epd;
    const struct settings *settings = epd->driver.settings;
    if ((!epd->is_set_up && !epd_set_up(epd, error)) || !epd_sense(epd, &update->senses, error))
        return false;
    bool is_known = update->senses.can_read || epd->live[0].values.at[EPD_CCSET][0] & CCSET_TSFIX;
    update->is_cold = settings_is(settings, "flow", "cold");
    if (settings_is(settings, "flow", "auto") && is_known)
        update->is_cold = update->senses.celsius < EPD_COLD_BELOW_C;
    else if (settings_is(settings, "flow", "auto"))
        findings_add(
            driver_findings(&epd->driver), &rule_no_temperature, 0,
            "The chip does not give its vendor ID, so its temperature is not known and the warm "
            "flow was used. Run Diagnose; if the wiring cannot read, set \"flow\" in the profile.");
    if (update->is_cold == vgl_floats(&epd->live[0]))
        return true;
    for (size_t chip = 0; chip < EPD_MOST_CHIPS; chip++)
        epd_init_put_vendor(&epd->live[chip], TDY_VGL_OFF,
                            update->is_cold ? TDY_VGL_OFF_FLOATING : TDY_VGL_OFF_GROUNDED);
    return epd_set_up(epd, error);
}

/* Otherwise each chip's own sensor picks its waveform, and the halves may differ. */
static void write_slave_temperature(struct update *update)
{
    struct script *script = &update->script;
    script_select(script, CHIP_1);
    SCRIPT_CMD(script, EPD_CCSET, update->epd->live[1].values.at[EPD_CCSET][0] | CCSET_TSFIX);
    SCRIPT_CMD(script, EPD_TSSET, (int8_t)floor(update->senses.celsius));
    script_select(script, CHIP_BOTH);
}

static void write_waveform(struct update *update)
{
    struct epd *epd = update->epd;
    bool is_in_registers = update->choice.source == WAVEFORM_REGISTERS;
    for (size_t chip = 0; chip < EPD_MOST_CHIPS; chip++) {
        uint8_t *psr = epd->live[chip].values.at[EPD_PSR];
        *psr = (*psr & ~PSR_REG_EN) | (is_in_registers ? PSR_REG_EN : 0);
        epd->live[chip].is_sent[EPD_PSR] |= is_in_registers;
    }
    /* PSR holds a resolution too, which replaces a programmed module's own. */
    if (epd->live[0].is_sent[EPD_PSR]) {
        epd_write_register(epd, &update->script, EPD_PSR);
        epd_write_register(epd, &update->script, EPD_TRES);
    }
    if (is_in_registers)
        epd_waveform_to_script(&update->choice.waveform, NULL, &update->script);
    else if (epd->profile.chip_count > 1 && update->senses.can_read)
        write_slave_temperature(update);
}

static void add_window(struct script *script, const struct epd *epd, struct window window)
{
    uint32_t x = window.x % epd->profile.chip_width;
    const uint8_t bytes[EPD_WINDOW_BYTES] = {x >> 8,
                                             x,
                                             window.y >> 8,
                                             window.y,
                                             window.width >> 8,
                                             window.width,
                                             window.height >> 8,
                                             window.height};
    script_add_bytes(script, bytes, sizeof bytes);
}

static void write_plane(struct update *update, size_t chip, bool is_first,
                        const struct image *memory, unsigned set_inks)
{
    if (update->is_partial) {
        SCRIPT_CMD(&update->script, is_first ? EPD_PDTM1 : EPD_PDTM2);
        add_window(&update->script, update->epd, update->windows[chip]);
    } else {
        SCRIPT_CMD(&update->script, is_first ? EPD_DTM1 : EPD_DTM2);
    }
    epd_add_plane(&update->script, memory, update->windows[chip], set_inks);
}

static bool ignores_old_plane(const struct epd_waveform_choice *choice)
{
    const struct lut *luts = choice->waveform.luts;
    return choice->source == WAVEFORM_REGISTERS &&
           memcmp(&luts[LUT_WHITE_TO_WHITE], &luts[LUT_BLACK_TO_WHITE], sizeof *luts) == 0 &&
           memcmp(&luts[LUT_BLACK_TO_BLACK], &luts[LUT_WHITE_TO_BLACK], sizeof *luts) == 0;
}

/* The polarity goes out with every picture, so that the chip and the planes cannot disagree. */
static void write_planes(struct update *update, size_t chip)
{
    const struct epd *epd = update->epd;
    uint8_t cdi = epd->live[chip].values.at[EPD_CDI][0];
    unsigned ones = cdi & CDI_WHITE_IS_1 ? ~BIT(INK_BLACK) : BIT(INK_BLACK);
    SCRIPT_CMD(&update->script, EPD_CDI,
               update->is_partial ? epd_with_border(cdi, epd->profile.has_red, BORDER_FLOATING)
                                  : cdi);
    if (epd->profile.has_red) {
        write_plane(update, chip, true, &update->memory, ones);
        write_plane(update, chip, false, &update->memory,
                    cdi & CDI_RED_IS_0 ? ~BIT(INK_RED) : BIT(INK_RED));
        return;
    }
    /* Where the glass is not known, every pixel is said to change. */
    if (epd->shown.pixels)
        write_plane(update, chip, true, &epd->shown, ones);
    else
        write_plane(update, chip, true, &update->memory,
                    ignores_old_plane(&update->choice) ? 0 : ~ones);
    write_plane(update, chip, false, &update->memory, ones);
}

static uint64_t deadline_us(const struct update *update)
{
    const struct settings *settings = update->epd->driver.settings;
    if (update->choice.source == WAVEFORM_OTP)
        return settings_number(settings, "otp_refresh_timeout_s") * US_PER_S;
    return DEADLINE_FACTOR * update_seconds(update) * US_PER_S +
           settings_number(settings, "busy_timeout_ms") * US_PER_MS;
}

/* Only the master's BUSY is watched, so it starts last. */
static void write_partial_refresh(struct update *update)
{
    for (size_t chip = update->epd->profile.chip_count; chip-- > 0;) {
        epd_write_select(update->epd, &update->script, chip);
        SCRIPT_CMD(&update->script, EPD_PDRF);
        add_window(&update->script, update->epd, update->windows[chip]);
    }
    epd_write_select(update->epd, &update->script, CHIP_BOTH);
}

static void write_refresh(struct update *update)
{
    const struct epd *epd = update->epd;
    struct script *script = &update->script;
    bool is_automatic =
        !update->is_partial && settings_switch(epd->driver.settings, "auto_sequence");
    if (!is_automatic)
        epd_write_command_and_wait(epd, script, EPD_PON);
    if (is_automatic)
        SCRIPT_CMD(script, EPD_AUTO, AUTO_REFRESH);
    else if (update->is_partial)
        write_partial_refresh(update);
    else
        SCRIPT_CMD(script, EPD_DRF);
    epd_write_wait(epd, script, deadline_us(update));
    script_read(script, EPD_FLG, 1);
    if (!is_automatic)
        epd_write_command_and_wait(epd, script, EPD_POF);
    if (update->is_cold)
        script_delay_ms(script, EPD_COLD_REST_MS);
    if (settings_switch(epd->driver.settings, "sleep_after_refresh"))
        epd_write_sleep(epd, script);
}

/* A chip that is still busy has also missed the command that stops its booster. */
static bool refuse_dead_busy(struct epd *epd, struct error *error)
{
    struct script script = {0};
    epd_write_power_down(&epd->driver, &script);
    epd->is_set_up = false;
    return driver_run(&epd->driver, &script, NULL, error) &&
           error_set(error, ERROR_UNAVAILABLE,
                     "BUSY was high after the refresh command while the chip said that it was "
                     "busy, so commands were lost. Check the wire for BUSY and its pin in the "
                     "configuration. The panel has been powered down");
}

static bool run(struct update *update, struct error *error)
{
    struct epd *epd = update->epd;
    driver_stage(&epd->driver, "reading the temperature", 0, 0.01);
    if (!choose_flow(update, error))
        return false;
    if (update->is_cold && update->choice.source == WAVEFORM_REGISTERS &&
        !epd_waveform_float_at_end(&update->choice.waveform, error))
        return false;
    write_waveform(update);
    for (size_t chip = 0; chip < epd->profile.chip_count; chip++) {
        epd_write_select(epd, &update->script, chip);
        write_planes(update, chip);
    }
    epd_write_select(epd, &update->script, CHIP_BOTH);
    write_refresh(update);
    image_clear(&epd->shown);
    epd->shown_by = epd_model_refresh_count(driver_twin(&epd->driver)) + 1;
    driver_stage(&epd->driver, update->is_partial ? "partial refresh" : "full refresh", 0.01, 1);
    uint8_t flags;
    if (!driver_ask(&epd->driver, &update->script, &flags, 1, error))
        return false;
    if (update->senses.has_status_flag && !(flags & FLG_READY))
        return refuse_dead_busy(epd, error);
    epd->shown = update->memory;
    update->memory = (struct image){0};
    epd->partial_count = update->is_partial ? epd->partial_count + 1 : 0;
    return true;
}

bool epd_show(struct driver *driver, const struct image *picture, enum refresh refresh,
              struct show_report *report, struct error *error)
{
    struct update update = {.epd = epd_of(driver)};
    /* That refresh could not start, or another has followed it. */
    if (update.epd->shown_by != epd_model_refresh_count(driver_twin(driver)))
        image_clear(&update.epd->shown);
    if (!choose_kind(&update, refresh, error))
        return false;
    update.memory = epd_picture_to_memory(&update.epd->profile, swaps_halves(update.epd), picture);
    report->refresh = update.is_partial ? REFRESH_PARTIAL : REFRESH_FULL;
    report->window = choose_windows(&update, refresh);
    bool is_shown = !report->window.width || run(&update, error);
    image_clear(&update.memory);
    return is_shown;
}
