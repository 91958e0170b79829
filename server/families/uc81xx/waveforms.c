/* A panel's own waveforms. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "families/uc81xx/driver.h"
#include "families/uc81xx/model/rules.h"
#include "families/uc81xx/otp_image.h"

static struct epd_waveform_choice *choice_of(struct driver *driver, enum refresh refresh)
{
    return refresh == REFRESH_PARTIAL ? &epd_of(driver)->partial : &epd_of(driver)->full;
}

static bool is_in_otp(struct driver *driver, enum refresh refresh)
{
    return choice_of(driver, refresh)->source == WAVEFORM_OTP;
}

static void get_supply(struct driver *driver, struct drive_supply *supply)
{
    *supply = epd_supply_decode(&epd_of(driver)->live[0].values);
    supply->frame_rate_hz = MAX(supply->frame_rate_hz, EPD_SLOWEST_FRAME_RATE_HZ);
}

static bool set_supply(struct driver *driver, const struct drive_supply *supply,
                       struct error *error)
{
    struct epd *epd = epd_of(driver);
    epd_supply_encode(supply, &epd->chosen.values);
    return epd_apply(epd, EPD_PWR, error) && epd_apply(epd, EPD_VDCS, error) &&
           epd_apply(epd, EPD_OSC, error);
}

static bool find_in_otp(const uint8_t *otp, bool has_red, int celsius, struct panel_waveform *found,
                        struct error *error)
{
    for (size_t bank = 0; bank < OTP_BANKS; bank++) {
        struct otp_contents contents;
        epd_otp_parse_as(otp + bank * OTP_BANK_BYTES, has_red, &contents, NULL);
        script_clear(&contents.defaults);
        for (size_t i = 0; contents.is_keyed && i < contents.range_count; i++) {
            if (celsius > contents.ranges[i].up_to_c && i + 1 < contents.range_count)
                continue;
            *found =
                (struct panel_waveform){contents.ranges[i].waveform, contents.ranges[i].supply};
            snprintf(found->origin, sizeof found->origin, "OTP bank %zu, range %u, at %d C", bank,
                     contents.slots[i], celsius);
            return true;
        }
    }
    return error_set(
        error, ERROR_NOT_FOUND,
        "the OTP holds no waveform; switch the control otp_waveform off, or call WriteWaveform");
}

static bool read_waveform(struct driver *driver, enum refresh refresh, struct panel_waveform *found,
                          struct error *error)
{
    const struct epd_waveform_choice *choice = choice_of(driver, refresh);
    if (choice->source == WAVEFORM_NONE)
        return error_set(error, ERROR_NOT_FOUND,
                         "this panel has no waveform for a partial refresh; set waveform_partial "
                         "in its profile, or call WriteWaveform");
    if (choice->source == WAVEFORM_REGISTERS) {
        found->waveform = choice->waveform;
        get_supply(driver, &found->supply);
        snprintf(found->origin, sizeof found->origin, "%s", choice->origin);
        return true;
    }
    struct buffer otp = {0};
    double celsius;
    bool is_found =
        epd_read_temperature(driver, &celsius, error) &&
        epd_read_otp(driver, CHIP_0, 0, 0, &otp, error) &&
        find_in_otp(otp.data, epd_of(driver)->profile.has_red, (int)floor(celsius), found, error);
    buffer_clear(&otp);
    return is_found;
}

static bool write_waveform(struct driver *driver, enum refresh refresh,
                           const struct waveform *waveform, struct error *error)
{
    const struct epd_profile *profile = &epd_of(driver)->profile;
    if (waveform && !waveform_suits(waveform, profile->has_red, error))
        return false;
    if (waveform)
        *choice_of(driver, refresh) =
            (struct epd_waveform_choice){WAVEFORM_REGISTERS, *waveform, "WriteWaveform"};
    else
        *choice_of(driver, refresh) = refresh == REFRESH_PARTIAL ? profile->partial : profile->full;
    return true;
}

static struct drive_supply profile_supply(const struct chip *chip, const struct settings *settings)
{
    (void)chip;
    struct epd_profile profile;
    epd_profile_load(settings, &profile);
    return epd_supply_decode(&profile.init.values);
}

void epd_report_hazards(const struct settings *settings, const struct waveform *waveform,
                        const struct drive_supply *supply, struct findings *findings)
{
    const struct setting_spec *spec = setting_spec_find(epd_settings, "imbalance_limit_v_s");
    double limit = settings ? settings_number(settings, spec->key) : strtod(spec->fallback, NULL);
    /* A reserved code in an OTP gives no frame rate. */
    if (!supply->frame_rate_hz)
        return;
    struct epd_dose dose = {(waveform_frames(waveform) + EPD_CLOSING_FRAMES) /
                                supply->frame_rate_hz,
                            waveform_worst_volt_seconds(waveform, supply)};
    epd_check_dose(dose, limit, findings, 0);
}

static bool check(const struct chip *chip, const struct waveform *waveform, struct error *error)
{
    (void)chip;
    return epd_waveform_check(waveform, error);
}

static bool fit_supply(const struct chip *chip, struct drive_supply *supply, struct error *error)
{
    (void)chip;
    return epd_supply_fit(supply, error);
}

static void report_hazards(const struct chip *chip, const struct settings *settings,
                           const struct waveform *waveform, const struct drive_supply *supply,
                           struct findings *findings)
{
    (void)chip;
    epd_report_hazards(settings, waveform, supply, findings);
}

static size_t encode(const struct chip *chip, const struct waveform *waveform, enum lut_kind kind,
                     uint8_t *bytes)
{
    (void)chip;
    return epd_lut_encode(kind, &waveform->luts[kind], bytes);
}

static bool decode(const struct chip *chip, enum lut_kind kind, const uint8_t *bytes, size_t size,
                   struct lut *lut, struct error *error)
{
    (void)chip;
    return epd_lut_decode(kind, bytes, size, lut, error);
}

static void to_script(const struct chip *chip, const struct waveform *waveform,
                      const struct drive_supply *supply, struct script *script)
{
    (void)chip;
    epd_waveform_to_script(waveform, supply, script);
}

static bool from_script(const struct chip *chip, const struct script *script,
                        struct waveform *waveform, struct drive_supply *supply, struct error *error)
{
    (void)chip;
    return epd_waveform_from_script(script, waveform, supply, error);
}

const struct waveform_ops epd_waveform_ops = {
    .builtins = epd_builtin_waveforms,
    .format = {.max_groups = 10, .max_frames = 255, .max_repeats = 255, .vcom_can_float = true},
    .check = check,
    .fit_supply = fit_supply,
    .profile_supply = profile_supply,
    .report_hazards = report_hazards,
    .encode = encode,
    .decode = decode,
    .to_script = to_script,
    .from_script = from_script,
    .is_in_otp = is_in_otp,
    .read = read_waveform,
    .write = write_waveform,
    .get_supply = get_supply,
    .set_supply = set_supply,
};
