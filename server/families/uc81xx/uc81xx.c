#include "families/uc81xx/uc81xx.h"

#include <string.h>

#include "families/uc81xx/driver.h"
#include "families/uc81xx/model/model.h"

/* A driver starts zeroed, so the profile is loaded at first use. */
struct epd *epd_of(const struct driver *driver)
{
    struct epd *epd = (struct epd *)driver;
    if (!epd->is_loaded) {
        epd->is_loaded = true;
        epd_profile_load(driver->settings, &epd->profile);
        epd->chosen = epd->profile.init;
        epd->full = epd->profile.full;
        epd->partial = epd->profile.partial;
        for (size_t chip = 0; chip < EPD_MOST_CHIPS; chip++)
            epd->live[chip] = epd_init_for(&epd->chosen, chip);
    }
    return epd;
}

static void forget(struct driver *driver)
{
    struct epd *epd = (struct epd *)driver;
    epd->is_set_up = false;
    image_clear(&epd->shown);
}

/* Remembers a value, so that the reset before the next picture does not undo it. */
static void keep(struct epd_init *live, const struct register_info *info, const uint8_t *value)
{
    if (info->indexed && info->index != TDY_KEY) {
        epd_init_put_vendor(live, info->index, *value);
    } else if (!info->indexed && info->size <= EPD_MOST_VALUE_BYTES) {
        memcpy(live->values.at[info->opcode], value, info->size);
        live->is_sent[info->opcode] = true;
    }
}

static bool write_register(struct driver *driver, const struct register_info *info,
                           enum chip_select chips, const uint8_t *value, struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {0};
    if (!epd_begin(epd, &script, error))
        return false;
    epd_write_select(epd, &script, chips);
    if (info->opcode == EPD_TSE || info->opcode == EPD_TSW)
        SCRIPT_CMD(&script, EPD_PMES);
    SCRIPT_CMD(&script, info->opcode);
    script_add_bytes(&script, &info->index, info->indexed);
    script_add_bytes(&script, value, info->size);
    if (info->opcode == EPD_TSW || info->opcode == EPD_AMV)
        script_wait(&script, WAIT_BUSY, 0);
    if (!driver_run(driver, &script, NULL, error))
        return false;
    epd->has_register_writes = true;
    for (enum chip_select chip = CHIP_0; chip <= CHIP_1; chip++) {
        if (chips == chip || chips == CHIP_BOTH)
            keep(&epd->live[chip], info, value);
    }
    return true;
}

const struct chip jd79686a_chip = {
    .settings = epd_settings,
    .sheet.registers = epd_register_table,
    .controls = epd_controls,
    .measurements = epd_measurements,
    .describe = epd_describe,
    .create_model = epd_model_create,
    .driver_size = sizeof(struct epd),
    .release = forget,
    .forget = forget,
    .write_power_down = epd_write_power_down,
    .power_on = epd_power_on,
    .power_off = epd_power_off,
    .show = epd_show,
    .answers = epd_answers,
    .examine_picture = epd_examine_picture,
    .read_status = epd_read_status,
    .read_temperature = epd_read_temperature,
    .read_register = epd_read_register,
    .write_register = write_register,
    .read_otp = epd_read_otp,
    .tend = epd_tend,
    .diagnose = epd_diagnose,
    .waveforms = &epd_waveform_ops,
    .otp_burn = &epd_otp_burn_ops,
};
