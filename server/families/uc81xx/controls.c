/* What a user can set. Each control is some bits of a register, and outlasts a power cycle. */
#include <math.h>
#include <string.h>

#include "families/uc81xx/driver.h"

static uint8_t live(const struct driver *driver, uint8_t opcode)
{
    return epd_of(driver)->live[0].values.at[opcode][0];
}

static bool set_bits(struct driver *driver, uint8_t opcode, uint8_t mask, uint8_t bits,
                     struct error *error)
{
    struct epd *epd = epd_of(driver);
    epd->chosen.values.at[opcode][0] = (live(driver, opcode) & ~mask) | (bits & mask);
    return epd_apply(epd, opcode, error);
}

/* A programmed module keeps its own levels until it is given others. */
static double get_level(const struct driver *driver, uint8_t opcode, size_t offset)
{
    const struct epd_init *init = &epd_of(driver)->live[0];
    struct drive_supply supply = epd_supply_decode(&init->values);
    return init->is_sent[opcode] ? *(double *)((char *)&supply + offset) : NAN;
}

static bool set_level(struct driver *driver, uint8_t opcode, size_t offset, double value,
                      struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct drive_supply supply = epd_supply_decode(&epd->chosen.values);
    *(double *)((char *)&supply + offset) = value;
    if (!epd_supply_fit(&supply, error))
        return false;
    epd_supply_encode(&supply, &epd->chosen.values);
    return epd_apply(epd, opcode, error);
}

#define LEVEL_CONTROL(field, opcode)                                                               \
    static double get_##field(const struct driver *driver)                                         \
    {                                                                                              \
        return get_level(driver, opcode, offsetof(struct drive_supply, field));                    \
    }                                                                                              \
    static bool set_##field(struct driver *driver, double value, struct error *error)              \
    {                                                                                              \
        return set_level(driver, opcode, offsetof(struct drive_supply, field), value, error);      \
    }

LEVEL_CONTROL(vsh_v, EPD_PWR)
LEVEL_CONTROL(vsl_v, EPD_PWR)
LEVEL_CONTROL(vshr_v, EPD_PWR)
LEVEL_CONTROL(vcom_v, EPD_VDCS)
LEVEL_CONTROL(frame_rate_hz, EPD_OSC)

static double get_gate(const struct driver *driver)
{
    const struct epd_init *init = &epd_of(driver)->live[0];
    return init->is_sent[EPD_PWR]
               ? EPD_GATE_BASE_V - (init->values.at[EPD_PWR][PWR_GATE] & PWR_VGHL_MASK)
               : NAN;
}

static bool set_gate(struct driver *driver, double volts, struct error *error)
{
    epd_of(driver)->chosen.values.at[EPD_PWR][PWR_GATE] = round(EPD_GATE_BASE_V - volts);
    return epd_apply(epd_of(driver), EPD_PWR, error);
}

/* The glass keeps its picture, which no longer lies where frame memory would put it. */
static bool set_mirror(struct driver *driver, uint8_t forward_bit, bool is_mirrored,
                       struct error *error)
{
    if (is_mirrored == !(live(driver, EPD_PSR) & forward_bit))
        return true;
    image_clear(&epd_of(driver)->shown);
    return set_bits(driver, EPD_PSR, forward_bit, is_mirrored ? 0 : forward_bit, error);
}

static double get_mirror_x(const struct driver *driver)
{
    return !(live(driver, EPD_PSR) & PSR_SHL);
}

static bool set_mirror_x(struct driver *driver, double value, struct error *error)
{
    return set_mirror(driver, PSR_SHL, value, error);
}

static double get_mirror_y(const struct driver *driver)
{
    return !(live(driver, EPD_PSR) & PSR_UD);
}

static bool set_mirror_y(struct driver *driver, double value, struct error *error)
{
    return set_mirror(driver, PSR_UD, value, error);
}

static double get_border(const struct driver *driver)
{
    return epd_border_of(live(driver, EPD_CDI), epd_of(driver)->profile.has_red);
}

static bool set_format(struct driver *driver, uint8_t cdi, enum epd_border border,
                       struct error *error)
{
    return set_bits(driver, EPD_CDI, UINT8_MAX,
                    epd_with_border(cdi, epd_of(driver)->profile.has_red, border), error);
}

static bool set_border(struct driver *driver, double value, struct error *error)
{
    if (value == BORDER_RED && !epd_of(driver)->profile.has_red)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "black and white ink has no red; choose white, black or floating");
    return set_format(driver, live(driver, EPD_CDI), (enum epd_border)value, error);
}

static bool set_polarity_bit(struct driver *driver, uint8_t bit, bool is_set, struct error *error)
{
    return set_format(driver, (live(driver, EPD_CDI) & ~bit) | (is_set ? bit : 0),
                      (enum epd_border)get_border(driver), error);
}

static double get_polarity(const struct driver *driver)
{
    return !!(live(driver, EPD_CDI) & CDI_WHITE_IS_1);
}

static bool set_polarity(struct driver *driver, double value, struct error *error)
{
    return set_polarity_bit(driver, CDI_WHITE_IS_1, value, error);
}

static double get_red_polarity(const struct driver *driver)
{
    return !!(live(driver, EPD_CDI) & CDI_RED_IS_0);
}

static bool set_red_polarity(struct driver *driver, double value, struct error *error)
{
    return set_polarity_bit(driver, CDI_RED_IS_0, value, error);
}

static double get_sensor(const struct driver *driver)
{
    return live(driver, EPD_CCSET) & CCSET_TSFIX ? 2 : !!(live(driver, EPD_TSE) & TSE_EXTERNAL);
}

static bool set_sensor(struct driver *driver, double value, struct error *error)
{
    if (value == 2)
        return epd_apply(epd_of(driver), EPD_TSSET, error) &&
               set_bits(driver, EPD_CCSET, CCSET_TSFIX, CCSET_TSFIX, error);
    return set_bits(driver, EPD_CCSET, CCSET_TSFIX, 0, error) &&
           set_bits(driver, EPD_TSE, TSE_EXTERNAL, value ? TSE_EXTERNAL : 0, error);
}

static double get_offset(const struct driver *driver)
{
    uint8_t tse = live(driver, EPD_TSE);
    return (tse & TSE_NEGATIVE ? -1 : 1) * (tse & TSE_OFFSET_MASK);
}

static bool set_offset(struct driver *driver, double celsius, struct error *error)
{
    return set_bits(driver, EPD_TSE, TSE_NEGATIVE | TSE_OFFSET_MASK,
                    epd_offset_code((int)round(celsius)), error);
}

static double get_forced(const struct driver *driver)
{
    return (int8_t)live(driver, EPD_TSSET);
}

static bool set_forced(struct driver *driver, double celsius, struct error *error)
{
    return set_bits(driver, EPD_TSSET, UINT8_MAX, (int8_t)round(celsius), error) &&
           set_bits(driver, EPD_CCSET, CCSET_TSFIX, CCSET_TSFIX, error);
}

static double get_low_supply(const struct driver *driver)
{
    return round(10 * EPD_LOW_SUPPLY_BASE_V + (live(driver, EPD_LVSEL) & LVSEL_MASK)) / 10;
}

static bool set_low_supply(struct driver *driver, double volts, struct error *error)
{
    return set_bits(driver, EPD_LVSEL, LVSEL_MASK,
                    round((volts - EPD_LOW_SUPPLY_BASE_V) / EPD_LOW_SUPPLY_STEP_V), error);
}

static double get_otp_waveform(const struct driver *driver)
{
    return epd_of(driver)->full.source == WAVEFORM_OTP;
}

static bool set_otp_waveform(struct driver *driver, double value, struct error *error)
{
    (void)error;
    struct epd *epd = epd_of(driver);
    epd->full.source = value ? WAVEFORM_OTP : WAVEFORM_REGISTERS;
    return true;
}

static double get_sleep(const struct driver *driver)
{
    const struct model *twin = driver_twin(driver);
    return twin->ops->power(twin) == POWER_ASLEEP;
}

static bool set_sleep(struct driver *driver, double value, struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {0};
    if (value == get_sleep(driver))
        return true;
    if (!value)
        return epd_set_up(epd, error);
    if (!epd_begin(epd, &script, error))
        return false;
    epd_write_sleep(epd, &script);
    return driver_run(driver, &script, NULL, error);
}

static bool has_red(const struct settings *settings)
{
    return settings_is(settings, "inks", "black-white-red");
}

static const char *const sensors[] = {"internal", "external", "forced", NULL};

const struct control epd_controls[] = {
    {"deep_sleep", "The chip is in deep sleep, and the glass keeps its picture.", CONTROL_SWITCH,
     .get = get_sleep, .set = set_sleep},
    {CONTROL_MIRROR_X, "Swaps left and right, from the next picture on.", CONTROL_SWITCH,
     .get = get_mirror_x, .set = set_mirror_x},
    {CONTROL_MIRROR_Y, "Swaps top and bottom, from the next picture on.", CONTROL_SWITCH,
     .get = get_mirror_y, .set = set_mirror_y},
    {"border", "The border's colour after a full refresh.", CONTROL_CHOICE,
     .choices = epd_border_names, .get = get_border, .set = set_border},
    {"polarity", "The bits of black and white planes.", CONTROL_CHOICE,
     .choices = epd_black_white_polarities, .get = get_polarity, .set = set_polarity},
    {"red_polarity", "The bits of the red plane.", CONTROL_CHOICE, .choices = epd_red_polarities,
     .get = get_red_polarity, .set = set_red_polarity, .applies = has_red},
    {"otp_waveform", "A full refresh takes its waveform and levels from OTP.", CONTROL_SWITCH,
     .get = get_otp_waveform, .set = set_otp_waveform},
    {"vsh", "The source level towards black.", CONTROL_NUMBER, "V", 2.4, 15, EPD_SOURCE_STEP_V,
     .get = get_vsh_v, .set = set_vsh_v},
    {"vsl", "The source level towards white.", CONTROL_NUMBER, "V", -15, -2.4, EPD_SOURCE_STEP_V,
     .get = get_vsl_v, .set = set_vsl_v},
    {"vshr", "The source level for red, which must be below vsh.", CONTROL_NUMBER, "V", 2.4, 11,
     EPD_VSHR_STEP_V, .get = get_vshr_v, .set = set_vshr_v},
    {"vcom", "VCOM's DC level.", CONTROL_NUMBER, "V", -3, -0.1, -EPD_VCOM_STEP_V, .get = get_vcom_v,
     .set = set_vcom_v},
    {"gate", "VGH, and the negative of VGL.", CONTROL_NUMBER, "V", 13, 20, 1, .get = get_gate,
     .set = set_gate},
    {"frame_rate", "The waveform's frame rate; the nearest that the chip has is used.",
     CONTROL_NUMBER, "Hz", 4, 200, .get = get_frame_rate_hz, .set = set_frame_rate_hz},
    {"sensor", "Where the temperature comes from.", CONTROL_CHOICE, .choices = sensors,
     .get = get_sensor, .set = set_sensor},
    {"temperature_offset", "Added to the sensor's reading.", CONTROL_NUMBER, "°C", -7, 7, 1,
     .get = get_offset, .set = set_offset},
    {"forced_temperature",
     "Used in place of the sensor's reading. Setting it makes the sensor \"forced\".",
     CONTROL_NUMBER, "°C", -128, 127, 1, .get = get_forced, .set = set_forced},
    {"low_supply_threshold", "The supply below which the chip flags it as low.", CONTROL_NUMBER,
     "V", 2.2, 2.5, EPD_LOW_SUPPLY_STEP_V, .get = get_low_supply, .set = set_low_supply},
    {0},
};
