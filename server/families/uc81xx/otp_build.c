#include <string.h>

#include "families/uc81xx/otp_image.h"

enum {
    /* No reading is above it, so what the chip does beyond its last limit never matters. */
    NO_LIMIT_C = INT8_MAX,
    FACTORY_VERSION = 1,
};

static void put_defaults(const struct epd_profile *profile, const struct otp_recipe *recipe,
                         uint8_t *image)
{
    struct epd_registers values = epd_init_for(&profile->init, recipe->chip).values;
    uint8_t enables = values.at[EPD_PWR][PWR_SOURCES], saving = values.at[EPD_PWS][0];
    values.at[EPD_PSR][0] &= ~PSR_REG_EN;
    values.at[EPD_OTP_BANK][0] = recipe->bank ? 0 : OTP_BANK_REGISTERS_0 | OTP_BANK_LUTS_0;
    image[OTP_DEFAULTS_KEY] = EPD_KEY;
    for (const struct otp_default *row = epd_otp_defaults; row->offset; row++)
        memcpy(image + row->offset, values.at[row->opcode], epd_register(row->opcode)->size);
    image[OTP_SUPPLY_ENABLES] = (enables & 1) << 1 | (enables >> 1 & 1);
    image[OTP_POWER_SAVING] = MIN(saving >> 4, 7) << 3 | MIN(saving & 0x0F, 7);
    image[OTP_DFV_EN] = 0;
    if (profile->chip_count > 1) {
        image[OTP_SLAVE_PSR] = values.at[EPD_PSR][0];
        memcpy(image + OTP_SLAVE_START, values.at[EPD_TSGS], OTP_SLAVE_END - OTP_SLAVE_START);
    }
    if (recipe->blank_disputed)
        image[OTP_DFV_EN] = image[OTP_SOURCE_START_HIGH] = image[OTP_SLAVE_START] =
            image[OTP_GROUP_COUNTS] = OTP_BLANK;
}

static void put_slot(const struct epd_profile *profile, const struct otp_range *range,
                     uint8_t *slot)
{
    struct epd_registers values = profile->init.values;
    const uint8_t *pwr = values.at[EPD_PWR], *option = values.at[EPD_LUTC_OPTION];
    epd_supply_encode(&range->supply, &values);
    const uint8_t levels[SLOT_LUTS] = {
        values.at[EPD_OSC][0],
        pwr[PWR_VSH],
        pwr[PWR_VSL],
        pwr[PWR_VSHR],
        values.at[EPD_VDCS][0],
        (pwr[PWR_GATE] & PWR_VGHL_MASK) << SLOT_GATE_SHIFT | (option[0] & 3),
        option[1],
        option[2] & 3,
        option[3],
    };
    memset(slot, 0, OTP_SLOT_BYTES - 1);
    memcpy(slot, levels, sizeof levels);
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        if (waveform_uses(&range->waveform, kind))
            epd_lut_encode(kind, &range->waveform.luts[kind],
                           slot + epd_slot_offset(epd_lut_opcode(kind)));
    }
}

static void put_image(const struct epd_profile *profile, const struct otp_recipe *recipe,
                      uint8_t *image)
{
    memset(image, OTP_BLANK, OTP_BANK_BYTES);
    image[OTP_BANK_KEY] = EPD_KEY;
    image[OTP_VERSION] = recipe->version;
    image[OTP_VERSION + 1] = recipe->version >> 8;
    memset(image + OTP_LIMITS, NO_LIMIT_C, OTP_LIMIT_COUNT);
    put_defaults(profile, recipe, image);
    for (size_t i = 0; i < recipe->range_count; i++) {
        const struct otp_range *range = &recipe->ranges[i];
        if (i + 1 < recipe->range_count)
            image[OTP_LIMITS + i] = (uint8_t)range->up_to_c;
        put_slot(profile, range, image + OTP_SLOTS + i * OTP_SLOT_BYTES);
    }
}

static struct otp_range range_of_profile(const struct epd_profile *profile)
{
    return (struct otp_range){.waveform = profile->full.waveform,
                              .supply = epd_supply_decode(&profile->init.values)};
}

/* The profile's waveform, with a range of its own for the cold if the floating end fits. */
static void put_default_ranges(const struct epd_profile *profile, struct otp_recipe *recipe)
{
    struct otp_range *cold = &recipe->ranges[0];
    *cold = recipe->ranges[1] = range_of_profile(profile);
    cold->up_to_c = EPD_COLD_BELOW_C - 1;
    recipe->range_count = epd_waveform_float_at_end(&cold->waveform, &(struct error){0}) ? 2 : 1;
}

void epd_otp_factory_image(const struct epd_profile *profile, enum chip_select chip, uint8_t *image)
{
    struct epd_profile factory = *profile;
    struct otp_recipe recipe = {.chip = chip, .version = FACTORY_VERSION};
    uint8_t *cdi = factory.init.values.at[EPD_CDI];
    *cdi = epd_with_border(CDI_WHITE_IS_1 | CDI_10_LINES, profile->has_red, BORDER_WHITE);
    factory.init.values.at[EPD_PSR][0] |= PSR_SHL | PSR_UD;
    factory.init.values.at[EPD_CCSET][0] &= ~CCSET_TSFIX;
    factory.full.waveform =
        epd_builtin_waveforms[profile->has_red ? BUILTIN_RED : BUILTIN_BLACK_WHITE].waveform;
    put_default_ranges(&factory, &recipe);
    put_image(&factory, &recipe, image);
}

static bool check_range(const struct epd_profile *profile, const struct otp_recipe *recipe,
                        size_t index, struct error *error)
{
    const struct otp_range *range = &recipe->ranges[index];
    int least_c = index ? range[-1].up_to_c + 1 : INT8_MIN;
    if (index + 1 < recipe->range_count &&
        (range->up_to_c < least_c || range->up_to_c >= NO_LIMIT_C))
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "up_to_c is %d, and must be from %d to %d; ranges go from cold to hot",
                         range->up_to_c, least_c, NO_LIMIT_C - 1);
    if (!waveform_frames(&range->waveform))
        return error_set(error, ERROR_INVALID_ARGUMENT, "its waveform has no frames");
    return waveform_suits(&range->waveform, profile->has_red, error);
}

bool epd_otp_build(const struct settings *settings, const struct otp_recipe *recipe, uint8_t *image,
                   struct findings *findings, struct error *error)
{
    struct epd_profile profile;
    struct otp_recipe whole = *recipe;
    epd_profile_load(settings, &profile);
    if (!recipe->range_count)
        put_default_ranges(&profile, &whole);
    for (size_t i = 0; i < recipe->range_count; i++) {
        struct otp_range *range = &whole.ranges[i];
        if (!range->has_waveform) {
            int up_to_c = range->up_to_c;
            *range = range_of_profile(&profile);
            range->up_to_c = up_to_c;
        }
        bool is_cold = i + 1 < whole.range_count && range->up_to_c < EPD_COLD_BELOW_C;
        if (!check_range(&profile, &whole, i, error) ||
            (is_cold && !epd_waveform_float_at_end(&range->waveform, error)))
            return error_prefix(error, "range %zu", i);
    }
    put_image(&profile, &whole, image);
    return epd_otp_check_contents(settings, image, findings, error);
}
