#include <string.h>

#include "families/uc81xx/model/rules.h"
#include "families/uc81xx/otp_image.h"

static const struct rule rule_no_key = {"jd79686a.otp-key", SEVERITY_ERROR, EPD_GUIDE "4.2", false};
static const struct rule rule_ranges = {"jd79686a.otp-ranges", SEVERITY_WARNING, EPD_GUIDE "4.2",
                                        false};
static const struct rule rule_voltage = {"jd79686a.otp-voltage", SEVERITY_WARNING,
                                         EPD_GUIDE "3.1.35 and 4.1", false};
static const struct rule rule_forced = {"jd79686a.otp-forced-temperature", SEVERITY_WARNING,
                                        EPD_GUIDE "3.1.36", false};
static const struct rule rule_other_setup = {"jd79686a.otp-differs-from-profile", SEVERITY_WARNING,
                                             EPD_GUIDE "4.2.2", false};

/* With red, register 26 lets two of the tables run more groups. */
static size_t groups_run(enum lut_kind kind, bool has_red, uint8_t set_stg)
{
    unsigned more = kind == LUT_VCOM ? set_stg >> STG_VCOM_SHIFT : kind == LUT_TO_RED ? set_stg : 0;
    return EPD_SHORT_LUT_GROUPS + (has_red ? more & 3 : 0);
}

static void parse_slot(const uint8_t *slot, bool has_red, uint8_t set_stg, struct otp_range *range)
{
    struct epd_registers values = {0};
    values.at[EPD_OSC][0] = slot[SLOT_OSC];
    memcpy(values.at[EPD_PWR] + PWR_VSH, slot + SLOT_VSH, SLOT_VCOM - SLOT_VSH);
    values.at[EPD_VDCS][0] = slot[SLOT_VCOM];
    range->supply = epd_supply_decode(&values);
    range->has_waveform = true;
    range->waveform.has_red = has_red;
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        uint8_t opcode = epd_lut_opcode(kind);
        size_t size = groups_run(kind, has_red, set_stg) * EPD_GROUP_BYTES;
        if (waveform_uses(&range->waveform, kind))
            epd_lut_decode(kind, slot + epd_slot_offset(opcode), size, &range->waveform.luts[kind],
                           &(struct error){0});
    }
}

static void parse_ranges(const uint8_t *image, bool has_red, struct otp_contents *contents,
                         struct findings *findings)
{
    struct epd_registers values = epd_otp_defaults_of(image);
    size_t count = epd_otp_range_count(values.at[EPD_RM_LUT]);
    int above_c = INT8_MIN - 1;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *slot = image + OTP_SLOTS + i * OTP_SLOT_BYTES;
        int up_to_c = i + 1 < count ? (int8_t)image[OTP_LIMITS + i] : INT8_MAX;
        bool is_reached = up_to_c > above_c, is_empty = epd_otp_is_blank(slot, OTP_SLOT_BYTES);
        if (is_reached && is_empty && contents->is_keyed)
            findings_add(findings, &rule_ranges, 0,
                         "Range %zu, from %d to %d C, has no waveform. Fill it, or raise the limit "
                         "of the range before.",
                         i, above_c + 1, up_to_c);
        else if (!is_reached && !is_empty)
            findings_add(findings, &rule_ranges, 0,
                         "Range %zu is never used, because its limit of %d C is not above the %d C "
                         "before it. Limits must rise.",
                         i, up_to_c, above_c);
        bool serves_cold = is_reached && above_c + 1 < EPD_COLD_BELOW_C;
        above_c = MAX(above_c, up_to_c);
        if (is_empty)
            continue;
        contents->slots[contents->range_count] = i;
        struct otp_range *range = &contents->ranges[contents->range_count++];
        range->up_to_c = up_to_c;
        parse_slot(slot, has_red, values.at[EPD_SET_STG][0], range);
        if (serves_cold && contents->is_keyed && !epd_waveform_ends_floating(&range->waveform))
            findings_add(findings, &epd_rule_cold_flow, 0,
                         "Range %zu is used below 10 C, where VCOM must end floating, and its "
                         "table does not. Add a range up to 9 C, which is built with that end.",
                         i);
    }
}

void epd_otp_parse_as(const uint8_t *image, bool has_red, struct otp_contents *contents,
                      struct findings *findings)
{
    *contents = (struct otp_contents){
        .is_blank = epd_otp_is_blank(image, OTP_VENDOR) &&
                    epd_otp_is_blank(image + OTP_SLOTS, OTP_BANK_BYTES - OTP_SLOTS),
        .is_keyed = image[OTP_BANK_KEY] == EPD_KEY,
        .has_defaults = image[OTP_DEFAULTS_KEY] == EPD_KEY,
        .version = image[OTP_VERSION] | image[OTP_VERSION + 1] << 8,
    };
    if (!contents->is_blank && !(contents->is_keyed && contents->has_defaults))
        findings_add(findings, &rule_no_key, 0,
                     "Bytes 000 and 020 are %02X and %02X. The chip uses a bank's waveforms and "
                     "defaults only where they are A5.",
                     image[OTP_BANK_KEY], image[OTP_DEFAULTS_KEY]);
    struct epd_registers values = epd_otp_defaults_of(image);
    for (const struct otp_default *row = epd_otp_defaults; contents->has_defaults && row->offset;
         row++) {
        SCRIPT_CMD(&contents->defaults, row->opcode);
        script_add_bytes(&contents->defaults, values.at[row->opcode],
                         epd_register(row->opcode)->size);
    }
    parse_ranges(image, has_red, contents, findings);
}

void epd_otp_parse(const uint8_t *image, struct otp_contents *contents, struct findings *findings)
{
    epd_otp_parse_as(image, !(epd_otp_defaults_of(image).at[EPD_PSR][0] & PSR_BLACK_WHITE),
                     contents, findings);
}

static bool check_range(const struct settings *settings, struct otp_range *range,
                        struct findings *findings, struct error *error)
{
    if (!epd_supply_fit(&range->supply, error))
        return false;
    struct findings hazards = {0};
    waveform_review(&range->waveform, &range->supply, findings);
    epd_report_hazards(settings, &range->waveform, &range->supply, &hazards);
    bool is_safe = !hazards.count || error_set(error, ERROR_FAILED_PRECONDITION, "%s (%s)",
                                               hazards.items->message, hazards.items->rule->id);
    findings_merge(findings, &hazards);
    findings_clear(&hazards);
    return is_safe;
}

bool epd_otp_check_contents(const struct settings *settings, const uint8_t *image,
                            struct findings *findings, struct error *error)
{
    struct otp_contents contents;
    epd_otp_parse(image, &contents, findings);
    script_clear(&contents.defaults);
    if (!contents.is_keyed || !contents.has_defaults)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "bytes 000 and 020 of the image are %02X and %02X, and the chip uses it "
                         "only if both are A5; BuildOtpImage makes one that it will",
                         image[OTP_BANK_KEY], image[OTP_DEFAULTS_KEY]);
    if (!contents.range_count)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "the image holds no waveform; BuildOtpImage makes one that does");
    for (size_t i = 0; i < contents.range_count; i++) {
        if (!check_range(settings, &contents.ranges[i], findings, error))
            return error_prefix(error, "range %u of the image", contents.slots[i]);
    }
    return true;
}

static bool check_defaults(const struct epd_profile *profile, enum chip_select chip,
                           const uint8_t *image, struct findings *findings, struct error *error)
{
    struct epd_registers values = epd_otp_defaults_of(image),
                         wanted = epd_init_for(&profile->init, chip).values;
    if (profile->chip_count > 1 &&
        values.at[EPD_PWR][PWR_SOURCES] != wanted.at[EPD_PWR][PWR_SOURCES])
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "the image is not for the %s: only the master makes the rails. Build it "
                         "with the same chip_select",
                         chip == CHIP_0 ? "master" : "slave");
    if ((values.at[EPD_PSR][0] ^ wanted.at[EPD_PSR][0]) & PSR_BLACK_WHITE)
        return error_set(
            error, ERROR_INVALID_ARGUMENT,
            "the image is for ink %s red, unlike this panel's profile; build it for this panel",
            profile->has_red ? "without" : "with");
    if (~values.at[EPD_PSR][0] & (PSR_RST_N | PSR_SHD_N))
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "byte 021 of the image is %02X, which would start the chip %s; set its "
                         "two lowest bits",
                         values.at[EPD_PSR][0],
                         values.at[EPD_PSR][0] & PSR_RST_N ? "with its booster off" : "in reset");
    if (values.at[EPD_CCSET][0] & CCSET_TSFIX)
        findings_add(findings, &rule_forced, 0,
                     "The image forces the temperature to %d C, so the module will ignore its "
                     "sensor after every reset. Unless that is meant, build it from a profile "
                     "without forced_temperature_c.",
                     (int8_t)values.at[EPD_TSSET][0]);
    const uint8_t *size = values.at[EPD_TRES];
    if (memcmp(size, wanted.at[EPD_TRES], EPD_MOST_VALUE_BYTES) != 0)
        findings_add(findings, &rule_other_setup, 0,
                     "The image sets the resolution to %ux%u, and the profile has %ux%u for each "
                     "chip. Check that it is for this panel.",
                     size[0] << 8 | size[1], size[2] << 8 | size[3], profile->chip_width,
                     profile->height);
    return true;
}

bool epd_otp_check_burn(const struct settings *settings, enum chip_select chip, uint32_t bank,
                        const uint8_t *image, struct findings *findings, struct error *error)
{
    struct epd_profile profile;
    epd_profile_load(settings, &profile);
    uint8_t select = bank ? 0 : OTP_BANK_REGISTERS_0 | OTP_BANK_LUTS_0;
    if (!settings_switch(settings, "otp_voltage_switch"))
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "a burn needs 7.5 V on VOTP for a moment; wire a switch for it to the "
                         "bridge, and set otp_voltage_switch");
    if (!epd_otp_check_contents(settings, image, findings, error) ||
        !check_defaults(&profile, chip, image, findings, error))
        return false;
    if (image[OTP_BANK_SELECT] != select)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "byte 048 of the image is %02X, and the chip puts %02X there in bank %u; "
                         "build the image for that bank",
                         image[OTP_BANK_SELECT], select, bank);
    findings_add(findings, &rule_voltage, 0,
                 "The User Guide gives the programming voltage as 7.5 V in its flows and as 7.75 V "
                 "under command A2. Ask the vendor, and measure VOTP, before burning.");
    return true;
}
