/* Everything that is read from the chip, but for its OTP. */
#include <math.h>

#include "base/clock.h"
#include "families/uc81xx/driver.h"
#include "families/uc81xx/model/model.h"

enum {
    VCOM_SENSING_S = 5
};

static bool refuse_reads(uint8_t id, struct error *error)
{
    return error_set(error, ERROR_FAILED_PRECONDITION,
                     "the vendor ID reads as %02X, not %02X, so nothing that is read can be "
                     "trusted. Replies come back on the SDA line: check that the bridge can turn "
                     "it round, lower read_clock_hz, or run Diagnose",
                     id, EPD_VENDOR_ID);
}

bool epd_prove_reads(struct driver *driver, enum chip_select chip, struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {.harmless = true};
    uint8_t id;
    if (!epd_begin(epd, &script, error))
        return false;
    epd_write_select(epd, &script, chip);
    epd_write_vendor_id_read(&script);
    return driver_ask(driver, &script, &id, 1, error) &&
           (id == EPD_VENDOR_ID || refuse_reads(id, error));
}

static bool sense(struct epd *epd, struct epd_senses *senses, uint8_t *id, bool is_harmless,
                  struct error *error)
{
    struct script script = {.harmless = is_harmless};
    struct {
        uint8_t id, flags, degrees, fraction;
    } reply;
    if (!epd_begin(epd, &script, error))
        return false;
    epd_write_select(epd, &script, CHIP_0);
    epd_write_vendor_id_read(&script);
    script_read(&script, EPD_FLG, 1);
    SCRIPT_CMD(&script, EPD_PMES);
    epd_write_slow_read(epd, &script, CHIP_0, EPD_TSC, 2);
    if (!driver_ask(&epd->driver, &script, (uint8_t *)&reply, sizeof reply, error))
        return false;
    const struct epd_registers *values = &epd->live[0].values;
    bool is_forced = values->at[EPD_CCSET][0] & CCSET_TSFIX;
    *id = reply.id;
    senses->can_read = reply.id == EPD_VENDOR_ID;
    senses->has_status_flag = senses->can_read && reply.flags & FLG_READY;
    senses->celsius = is_forced ? (int8_t)values->at[EPD_TSSET][0] : (int8_t)reply.degrees;
    if (!is_forced && values->at[EPD_TSE][0] & TSE_EXTERNAL)
        senses->celsius += (reply.fraction >> 5) / 8.0;
    if (senses->can_read && !is_forced)
        driver_report_temperature(&epd->driver, senses->celsius);
    return true;
}

bool epd_sense(struct epd *epd, struct epd_senses *senses, struct error *error)
{
    return sense(epd, senses, &(uint8_t){0}, false, error);
}

bool epd_read_temperature(struct driver *driver, double *celsius, struct error *error)
{
    struct epd_senses senses;
    uint8_t id;
    if (!sense(epd_of(driver), &senses, &id, true, error))
        return false;
    *celsius = senses.celsius;
    return senses.can_read || refuse_reads(id, error);
}

static void write_read(const struct epd *epd, struct script *script, enum chip_select chip,
                       uint8_t opcode)
{
    uint32_t size = epd_register(opcode)->size;
    bool needs_sensors = opcode == EPD_TSC || opcode == EPD_TSR || opcode == EPD_LPD;
    if (needs_sensors)
        SCRIPT_CMD(script, EPD_PMES);
    if (opcode == EPD_RD_CHKSUM)
        epd_write_slow_command(epd, script, chip, EPD_CAL_CHKSUM);
    if (opcode == EPD_TDY_READ)
        epd_write_vendor_id_read(script);
    else if (needs_sensors || opcode == EPD_PBC)
        epd_write_slow_read(epd, script, chip, opcode, size);
    else
        script_read(script, opcode, size);
}

bool epd_read_register(struct driver *driver, const struct register_info *info,
                       enum chip_select chip, uint8_t *value, struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {.harmless = true};
    if (!epd_begin(epd, &script, error))
        return false;
    epd_write_select(epd, &script, chip);
    write_read(epd, &script, chip, info->opcode);
    return driver_ask(driver, &script, value, info->size, error);
}

static bool read_master(struct driver *driver, uint8_t opcode, uint8_t *value, struct error *error)
{
    return epd_read_register(driver, epd_register(opcode), CHIP_0, value, error);
}

static bool add_flag(struct driver *driver, struct readings *readings, const char *name,
                     uint8_t opcode, struct error *error)
{
    uint8_t is_well;
    if (!read_master(driver, opcode, &is_well, error))
        return false;
    readings_add_flag(readings, name, !(is_well & 1));
    return true;
}

static bool measure_supply(struct driver *driver, struct readings *readings, struct error *error)
{
    return epd_prove_reads(driver, CHIP_0, error) &&
           add_flag(driver, readings, "low_supply", EPD_LPD, error);
}

static bool measure_glass(struct driver *driver, struct readings *readings, struct error *error)
{
    return epd_prove_reads(driver, CHIP_0, error) &&
           add_flag(driver, readings, "panel_broken", EPD_PBC, error);
}

static bool add_revision(struct driver *driver, struct readings *readings, enum chip_select chip,
                         struct error *error)
{
    uint8_t revision[2];
    if (!epd_prove_reads(driver, chip, error) ||
        !epd_read_register(driver, epd_register(EPD_REV), chip, revision, error))
        return false;
    readings_add_hex(readings, chip == CHIP_0 ? "vendor_id" : "slave_vendor_id",
                     &(uint8_t){EPD_VENDOR_ID}, 1);
    readings_add_number(readings, chip == CHIP_0 ? "revision" : "slave_revision",
                        revision[0] | revision[1] << 8, NULL);
    return true;
}

bool epd_read_status(struct driver *driver, struct readings *readings, struct error *error)
{
    const char *marking = settings_text(driver->settings, "marking");
    double celsius;
    for (size_t chip = 0; chip < epd_of(driver)->profile.chip_count; chip++) {
        if (!add_revision(driver, readings, chip, error))
            return false;
    }
    if (!epd_read_temperature(driver, &celsius, error) ||
        !add_flag(driver, readings, "low_supply", EPD_LPD, error) ||
        !add_flag(driver, readings, "panel_broken", EPD_PBC, error))
        return false;
    const struct model *twin = driver_twin(driver);
    readings_add_number(readings, "temperature", celsius, "°C");
    readings_add_flag(readings, "booster_on", epd_model_booster_is_on(twin, CHIP_BOTH));
    readings_add_number(readings, "refresh_count", epd_model_refresh_count(twin), NULL);
    readings_add_number(readings, "partials_since_full", epd_of(driver)->partial_count, NULL);
    readings_add_number(readings, "dc_imbalance",
                        round(100 * epd_model_charge_volt_seconds(twin)) / 100, "V s");
    if (marking)
        readings_add_text(readings, "marking", "%s", marking);
    return true;
}

static bool sense_vcom(struct driver *driver, struct readings *readings, uint8_t *code,
                       struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {0};
    if (!epd_prove_reads(driver, CHIP_0, error) || (!epd->is_set_up && !epd_set_up(epd, error)))
        return false;
    driver_stage(driver, "measuring VCOM", 0, 1);
    epd_write_command_and_wait(epd, &script, EPD_PON);
    epd_write_select(epd, &script, CHIP_0);
    SCRIPT_CMD(&script, EPD_AMV, AMV_5_SECONDS | AMV_ENABLE);
    epd_write_wait(epd, &script, US_PER_S * 2 * VCOM_SENSING_S);
    script_read(&script, EPD_VV, 1);
    SCRIPT_CMD(&script, EPD_AMV, AMV_5_SECONDS);
    epd_write_select(epd, &script, CHIP_BOTH);
    epd_write_command_and_wait(epd, &script, EPD_POF);
    if (!driver_ask(driver, &script, code, 1, error))
        return false;
    *code &= VCOM_MASK;
    readings_add_number(readings, "vcom", epd_vcom_volts(*code), "V");
    return true;
}

static bool measure_vcom(struct driver *driver, struct readings *readings, struct error *error)
{
    return sense_vcom(driver, readings, &(uint8_t){0}, error);
}

static bool calibrate_vcom(struct driver *driver, struct readings *readings, struct error *error)
{
    uint8_t code;
    if (!sense_vcom(driver, readings, &code, error))
        return false;
    if (code == 0 || code >= VCOM_MOST)
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "VCOM measured %.2f V, at the end of the chip's range, so it was not set; "
                         "check that the glass is connected, or set vcom_v from the panel's label",
                         epd_vcom_volts(code));
    epd_of(driver)->chosen.values.at[EPD_VDCS][0] = code;
    return epd_apply(epd_of(driver), EPD_VDCS, error);
}

const struct measurement epd_measurements[] = {
    {"low_supply", "Whether the supply is below its threshold.", measure_supply},
    {"panel_break", "The chip's check for broken glass.", measure_glass},
    {"vcom", "The chip measures the VCOM level that the glass needs. It takes 5 s.", measure_vcom},
    {"calibrate_vcom", "The same, and sets the control vcom to the result.", calibrate_vcom},
    {0},
};
