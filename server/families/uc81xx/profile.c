#include "families/uc81xx/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "script/text_form.h"
#include "wiring/framing.h"

enum {
    SELECT_HIGH_NS = 150,
    SUPPLY_SETTLE_US = 10000,
    SCRIPT_WAIT_MS = 10000,
    /* User Guide, 2.4. */
    BTST_PHASE_A = 0x57,
    BTST_PHASE_B = 0x63,
    BTST_PHASE_C = 0x31,
    BTST_PHASE_C_CASCADE = 0x34,
    PWS_FOUR_LINES = 0x40,
    TCON_10_CLOCKS_AFTER_GATE = 0x04,
};

/* By DDX0 and VBD. */
static const enum epd_border red_borders[2][4] = {
    {BORDER_FLOATING, BORDER_RED, BORDER_WHITE, BORDER_BLACK},
    {BORDER_BLACK, BORDER_WHITE, BORDER_RED, BORDER_FLOATING},
};
static const enum epd_border black_white_borders[2][4] = {
    {BORDER_FLOATING, BORDER_WHITE, BORDER_BLACK, BORDER_FLOATING},
    {BORDER_FLOATING, BORDER_BLACK, BORDER_WHITE, BORDER_FLOATING},
};

enum epd_border epd_border_of(uint8_t cdi, bool has_red)
{
    return (has_red ? red_borders
                    : black_white_borders)[!!(cdi & CDI_WHITE_IS_1)][cdi >> CDI_BORDER_SHIFT];
}

uint8_t epd_with_border(uint8_t cdi, bool has_red, enum epd_border border)
{
    cdi |= CDI_BORDER_MASK;
    while (epd_border_of(cdi, has_red) != border && cdi & CDI_BORDER_MASK)
        cdi -= 1 << CDI_BORDER_SHIFT;
    return cdi;
}

uint8_t epd_offset_code(int offset_c)
{
    return abs(offset_c) | (offset_c < 0 ? TSE_NEGATIVE : 0);
}

bool epd_init_put_vendor(struct epd_init *init, uint8_t index, uint8_t value)
{
    size_t place = 0;
    while (place < init->vendor_count && init->vendor[place].index != index)
        place++;
    if (place == EPD_MOST_VENDOR_WRITES)
        return false;
    init->vendor[place].index = index;
    init->vendor[place].value = value;
    init->vendor_count = MAX(init->vendor_count, place + 1);
    return true;
}

struct epd_init epd_init_for(const struct epd_init *master, enum chip_select chip)
{
    struct epd_init init = *master;
    if (chip == CHIP_1)
        init.values.at[EPD_PWR][PWR_SOURCES] = 0;
    return init;
}

static size_t choice_index(const struct settings *settings, const char *key)
{
    const char *const *choices = setting_spec_find(epd_settings, key)->choices;
    size_t index = 0;
    while (!settings_is(settings, key, choices[index]))
        index++;
    return index;
}

static bool load_geometry(const struct settings *settings, struct epd_profile *profile,
                          struct error *error)
{
    uint32_t width = settings_number(settings, "width");
    profile->chip_count = settings_switch(settings, "cascade") ? 2 : 1;
    profile->chip_width = width / profile->chip_count;
    profile->height = settings_number(settings, "height");
    profile->quarter_turns = choice_index(settings, "rotate_degrees");
    if (width % (8 * profile->chip_count))
        return settings_refuse(settings, "width", error,
                               "%u is not a multiple of %zu; each chip takes whole bytes of a row",
                               width, 8 * profile->chip_count);
    if (profile->chip_width > EPD_MOST_SOURCES)
        return settings_refuse(settings, "width", error,
                               "one chip drives at most %d columns; set \"cascade\" for two",
                               EPD_MOST_SOURCES);
    return true;
}

static bool load_supply(const struct settings *settings, struct epd_registers *values,
                        struct error *error)
{
    struct drive_supply supply = {
        settings_number(settings, "vsh_v"),         settings_number(settings, "vsl_v"),
        settings_number(settings, "vshr_v"),        settings_number(settings, "vcom_v"),
        settings_number(settings, "frame_rate_hz"),
    };
    if (!epd_supply_fit(&supply, error))
        return settings_refuse(settings, "vshr_v", error, "%s", error->message);
    epd_supply_encode(&supply, values);
    values->at[EPD_PWR][PWR_GATE] = EPD_GATE_BASE_V - settings_number(settings, "gate_v");
    values->at[EPD_LVSEL][0] =
        round((settings_number(settings, "low_supply_v") - EPD_LOW_SUPPLY_BASE_V) /
              EPD_LOW_SUPPLY_STEP_V);
    return true;
}

static bool load_format(const struct settings *settings, struct epd_profile *profile,
                        struct error *error)
{
    struct epd_registers *values = &profile->init.values;
    enum epd_border border = choice_index(settings, "border");
    if (border == BORDER_RED && !profile->has_red)
        return settings_refuse(settings, "border", error,
                               "black and white ink has no red; choose white, black or floating");
    values->at[EPD_PSR][0] = PSR_RES_720X540 | PSR_SHD_N | PSR_RST_N |
                             (profile->has_red ? 0 : PSR_BLACK_WHITE) |
                             (settings_switch(settings, "mirror_x") ? 0 : PSR_SHL) |
                             (settings_switch(settings, "mirror_y") ? 0 : PSR_UD);
    uint8_t cdi = CDI_10_LINES |
                  (settings_is(settings, "polarity", "white-is-1") ? CDI_WHITE_IS_1 : 0) |
                  (settings_is(settings, "red_polarity", "red-is-0") ? CDI_RED_IS_0 : 0);
    values->at[EPD_CDI][0] = epd_with_border(cdi, profile->has_red, border);
    const uint8_t size[] = {profile->chip_width >> 8, profile->chip_width, profile->height >> 8,
                            profile->height};
    memcpy(values->at[EPD_TRES], size, sizeof size);
    return true;
}

static void load_guide_values(struct epd_profile *profile)
{
    static const uint8_t vendor[][2] = {
        {TDY_OSCILLATOR, TDY_OSCILLATOR_RUNS}, {TDY_VCOM_DRIVE, TDY_VCOM_DRIVE_STRONG},
        {TDY_VGL_OFF, TDY_VGL_OFF_GROUNDED},   {TDY_PARTIAL_GATES, TDY_PARTIAL_GATES_ALL_ON},
        {TDY_VCOM_OFF, TDY_VCOM_OFF_GROUNDED},
    };
    struct epd_registers *values = &profile->init.values;
    bool is_cascade = profile->chip_count > 1;
    epd_registers_reset(values);
    for (size_t i = 0; i < COUNT_OF(vendor); i++)
        epd_init_put_vendor(&profile->init, vendor[i][0], vendor[i][1]);
    const uint8_t booster[] = {BTST_PHASE_A, BTST_PHASE_B,
                               is_cascade ? BTST_PHASE_C_CASCADE : BTST_PHASE_C};
    memcpy(values->at[EPD_BTST], booster, sizeof booster);
    values->at[EPD_PWS][0] = PWS_FOUR_LINES;
    values->at[EPD_TCON][0] = TCON_10_CLOCKS_AFTER_GATE;
    values->at[EPD_SET_STG][0] = profile->has_red ? STG_TEN_GROUPS : 0;
    values->at[EPD_CCSET][0] = is_cascade ? CCSET_CCEIN : 0;
}

static void load_sensor(const struct settings *settings, struct epd_registers *values)
{
    values->at[EPD_TSE][0] =
        epd_offset_code((int)settings_number(settings, "temperature_offset_c")) |
        (settings_is(settings, "sensor", "external") ? TSE_EXTERNAL : 0);
    if (settings_text(settings, "forced_temperature_c")) {
        values->at[EPD_CCSET][0] |= CCSET_TSFIX;
        values->at[EPD_TSSET][0] = (int8_t)settings_number(settings, "forced_temperature_c");
    }
}

/* A programmed module is sent only what it cannot be expected to hold. */
static void choose_what_is_sent(struct epd_profile *profile)
{
    static const uint8_t before_otp[] = {EPD_PSR,  EPD_PWR,  EPD_BTST, EPD_OSC, EPD_CDI,
                                         EPD_TRES, EPD_VDCS, EPD_PWS,  EPD_TCON};
    struct epd_init *init = &profile->init;
    const struct epd_registers *values = &init->values;
    for (size_t i = 0; i < COUNT_OF(before_otp); i++)
        init->is_sent[before_otp[i]] = !profile->is_programmed;
    init->is_sent[EPD_SET_STG] = !profile->is_programmed && profile->has_red;
    init->is_sent[EPD_PSR] |= (~values->at[EPD_PSR][0] & (PSR_SHL | PSR_UD)) != 0;
    init->is_sent[EPD_TSSET] = values->at[EPD_CCSET][0] & CCSET_TSFIX;
    init->is_sent[EPD_CCSET] =
        init->is_sent[EPD_TSSET] || (!profile->is_programmed && profile->chip_count > 1);
    init->is_sent[EPD_TSE] = values->at[EPD_TSE][0] != 0;
    init->is_sent[EPD_LVSEL] = values->at[EPD_LVSEL][0] != epd_register(EPD_LVSEL)->reset[0];
}

static bool take_override(struct epd_init *init, const uint8_t *bytes, size_t size,
                          struct error *error)
{
    static const uint8_t allowed[] = {EPD_PFS,  EPD_BTST,  EPD_LUTC_OPTION, EPD_TCON,
                                      EPD_TSGS, EPD_LVSEL, EPD_PWS};
    if (bytes[0] == EPD_TDY) {
        if (size != 3)
            return error_set(error, ERROR_INVALID_ARGUMENT, "F8 takes an address and a value");
        return bytes[1] == TDY_KEY || epd_init_put_vendor(init, bytes[1], bytes[2]) ||
               error_set(error, ERROR_INVALID_ARGUMENT, "at most %d vendor registers can be set",
                         EPD_MOST_VENDOR_WRITES);
    }
    if (!memchr(allowed, bytes[0], sizeof allowed))
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "command %02X cannot be overridden; 03, 06, 25, 60, 62, E6, E8 and F8 "
                         "can, and other registers have settings of their own",
                         bytes[0]);
    const struct register_info *info = epd_register(bytes[0]);
    if (size - 1 != info->size)
        return error_set(error, ERROR_INVALID_ARGUMENT, "command %02X takes %u parameters, not %zu",
                         bytes[0], info->size, size - 1);
    memcpy(init->values.at[info->opcode], bytes + 1, info->size);
    init->is_sent[info->opcode] = true;
    return true;
}

static bool load_overrides(const struct settings *settings, struct epd_init *init,
                           struct error *error)
{
    const char *text = settings_text(settings, "init_overrides");
    struct script script = {0};
    bool ok = !text || script_parse_text(text, &script, error);
    for (size_t i = 0; ok && i < script.count; i++) {
        const struct step *step = &script.items[i];
        if (step->kind == STEP_COMMAND && step->command.kind == COMMAND_PANEL &&
            step->command.size && !step->command.read_size)
            ok = take_override(init, script_step_bytes(&script, step), step->command.size, error);
        else
            ok = error_set(error, ERROR_INVALID_ARGUMENT,
                           "only writes such as \"cmd 06 57 63 31\" can be given");
        if (!ok)
            error_prefix(error, "line %u", step->line);
    }
    script_clear(&script);
    return ok || settings_refuse(settings, "init_overrides", error, "%s", error->message);
}

/* The chip has one set of levels for both waveforms. VCOM is the glass's, whatever a text says. */
static bool check_levels(const struct drive_supply *asked, const struct drive_supply *given,
                         struct error *error)
{
    if (asked->vsh_v == given->vsh_v && asked->vsl_v == given->vsl_v &&
        asked->vshr_v == given->vshr_v && asked->frame_rate_hz == given->frame_rate_hz)
        return true;
    return error_set(error, ERROR_INVALID_ARGUMENT,
                     "its commands 01 and 30 differ from the profile's levels; remove them, or set "
                     "vsh_v = %g, vsl_v = %g, vshr_v = %g and frame_rate_hz = %g",
                     asked->vsh_v, asked->vsl_v, asked->vshr_v, asked->frame_rate_hz);
}

static bool read_waveform(const char *text, const struct epd_init *init,
                          struct epd_waveform_choice *choice, struct error *error)
{
    if (!strpbrk(text, " \t\n")) {
        const struct builtin_waveform *builtin =
            builtin_waveform_named(epd_builtin_waveforms, text, error);
        if (builtin)
            *choice =
                (struct epd_waveform_choice){WAVEFORM_REGISTERS, builtin->waveform, builtin->name};
        return builtin != NULL;
    }
    struct script script = {0};
    struct drive_supply given = epd_supply_decode(&init->values), asked = given;
    *choice = (struct epd_waveform_choice){WAVEFORM_REGISTERS, .origin = "the profile"};
    bool ok = script_parse_text(text, &script, error) &&
              epd_waveform_from_script(&script, &choice->waveform, &asked, error) &&
              check_levels(&asked, &given, error);
    script_clear(&script);
    return ok && (waveform_frames(&choice->waveform) ||
                  error_set(error, ERROR_INVALID_ARGUMENT, "the waveform has no frames"));
}

static bool load_waveform(const struct settings *settings, enum refresh refresh,
                          struct epd_profile *profile, struct error *error)
{
    bool is_full = refresh == REFRESH_FULL;
    struct epd_waveform_choice *choice = is_full ? &profile->full : &profile->partial;
    const char *key = is_full ? "waveform_full" : "waveform_partial";
    const char *text = settings_text(settings, key);
    const struct builtin_waveform *guide =
        &epd_builtin_waveforms[profile->has_red ? BUILTIN_RED : BUILTIN_BLACK_WHITE];
    if (!text)
        text = profile->is_programmed ? "otp" : guide->name;
    if (strcasecmp(text, is_full ? "otp" : "none") == 0) {
        *choice = (struct epd_waveform_choice){is_full ? WAVEFORM_OTP : WAVEFORM_NONE,
                                               guide->waveform, guide->name};
        return true;
    }
    return (read_waveform(text, &profile->init, choice, error) &&
            waveform_suits(&choice->waveform, profile->has_red, error)) ||
           settings_refuse(settings, key, error, "%s", error->message);
}

static bool load(const struct settings *settings, struct epd_profile *profile, struct error *error)
{
    *profile = (struct epd_profile){
        .has_red = settings_is(settings, "inks", "black-white-red"),
        .is_programmed = settings_is(settings, "otp", "programmed"),
    };
    if (!load_geometry(settings, profile, error))
        return false;
    load_guide_values(profile);
    load_sensor(settings, &profile->init.values);
    if (!load_supply(settings, &profile->init.values, error) ||
        !load_format(settings, profile, error))
        return false;
    choose_what_is_sent(profile);
    if (!load_overrides(settings, &profile->init, error) ||
        !load_waveform(settings, REFRESH_FULL, profile, error))
        return false;
    if (profile->full.source == WAVEFORM_REGISTERS)
        profile->init.values.at[EPD_PSR][0] |= PSR_REG_EN;
    return load_waveform(settings, REFRESH_PARTIAL, profile, error);
}

void epd_profile_load(const struct settings *settings, struct epd_profile *profile)
{
    load(settings, profile, &(struct error){0});
}

static struct wiring wiring_of(const struct settings *settings, const struct epd_profile *profile)
{
    bool has_dc = settings_is(settings, "bus", "spi");
    uint8_t slave = profile->chip_count > 1 ? SELECT_1 : 0;
    return (struct wiring){
        .framing = &spi_framing,
        .bus =
            {
                .kind = has_dc ? BUS_SPI : BUS_SPI_9BIT,
                .write_hz = settings_number(settings, "clock_hz"),
                .read_hz = settings_number(settings, "read_clock_hz"),
                .gap_ns = SELECT_HIGH_NS,
                .has_dc = has_dc,
                .shared_data = true,
                .selects = SELECT_0 | slave,
                .lines =
                    BIT(LINE_RESET) | BIT(LINE_BUSY) | BIT(LINE_RAIL_0) |
                    (settings_switch(settings, "otp_voltage_switch") ? BIT(LINE_OTP_VOLTAGE) : 0),
                .otp_voltage_limit_us = US_PER_MS * 2 * EPD_PROGRAM_TIMEOUT_MS,
            },
        .rails = {{"vdd", SUPPLY_SETTLE_US, SUPPLY_SETTLE_US}},
        .rail_count = 1,
        .targets = {SELECT_0, slave, SELECT_0 | slave},
        .ready_level = 1,
        /* A script's wait may follow a refresh from an OTP that the twin has never seen. */
        .wait_timeout_us =
            profile->is_programmed
                ? settings_number(settings, "otp_refresh_timeout_s") * US_PER_S
                : MAX(settings_number(settings, "busy_timeout_ms"), SCRIPT_WAIT_MS) * US_PER_MS,
    };
}

bool epd_describe(const struct chip *chip, const struct settings *settings, struct panel_spec *spec,
                  struct error *error)
{
    (void)chip;
    struct epd_profile profile;
    if (!load(settings, &profile, error))
        return false;
    uint32_t width = profile.chip_width * profile.chip_count;
    bool is_sideways = profile.quarter_turns % 2;
    *spec = (struct panel_spec){
        .width = is_sideways ? profile.height : width,
        .height = is_sideways ? width : profile.height,
        .colours = profile.has_red ? COLOURS_BLACK_WHITE_RED : COLOURS_BLACK_WHITE,
        .white_background = true,
        .faults = BIT(FAULT_NO_PANEL) | BIT(FAULT_DEAD_RAIL) | BIT(FAULT_RESET_HELD) |
                  BIT(FAULT_BUSY_STUCK_LOW) | BIT(FAULT_BUSY_STUCK_HIGH) |
                  BIT(FAULT_DATA_STUCK_LOW) | BIT(FAULT_DATA_STUCK_HIGH) |
                  BIT(FAULT_CRACKED_PANEL) | BIT(FAULT_SUPPLY_SAG),
        .wiring = wiring_of(settings, &profile),
    };
    return true;
}
