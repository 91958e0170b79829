/* What harmless reads of a DSI panel reveal about why it is dark. */
#include <stdio.h>

#include "chips/dsi/driver.h"
#include "dsi/dcs.h"
#include "dsi/packet.h"

enum {
    POWER_MODE_ALWAYS_CLEAR = 1 << 1,
};

static const struct cause_kind cause_no_converter = {
    "no-converter", "The SSD2828 does not run.",
    "Check its supplies, reference clock and reset, and that PS[1:0] is 00."};
static const struct cause_kind cause_link_errors = {
    "link-errors", "The DSI link has errors.",
    "Check the lane order and polarity straps, the flex, and the lane rate."};

/* Adds causes that the bus cannot tell apart. The list ends with NULL. */
static void blame(struct causes *causes, enum likelihood likelihood, const char *evidence,
                  const struct cause_kind *const *kinds)
{
    for (; *kinds; kinds++)
        causes_add(causes, *kinds, likelihood, "%s", evidence);
}

#define KINDS(...) ((const struct cause_kind *const[]){__VA_ARGS__, NULL})

static const struct cause_kind *stuck_at(uint8_t byte)
{
    return byte ? &cause_data_stuck_high : &cause_data_stuck_low;
}

static bool converter_answers(struct driver *driver, struct causes *causes)
{
    struct script script = {.harmless = true};
    struct error why;
    uint8_t id[2];
    script_command(&script, COMMAND_CONVERTER, (const uint8_t[]){SSD_ID}, 1)->command.read_size =
        sizeof id;
    if (!driver_ask(driver, &script, id, sizeof id, &why))
        return false;
    if ((id[0] << 8 | id[1]) == SSD_ID_VALUE)
        return true;
    char evidence[80];
    snprintf(evidence, sizeof evidence, "The SSD2828's ID reads %02X%02Xh, not 2828h.", id[0],
             id[1]);
    blame(causes, CAUSE_OBSERVED, evidence,
          KINDS(&cause_no_converter, stuck_at(id[0]), &cause_no_panel));
    return false;
}

static void blame_silence(const struct driver *driver, const struct error *why,
                          struct causes *causes)
{
    enum program_fault fault = driver_last_fault(driver);
    if (fault == PROGRAM_BUS_STUCK)
        blame(causes, CAUSE_OBSERVED, "The I2C bus is held low.", KINDS(&cause_data_stuck_low));
    else if (fault == PROGRAM_NACK)
        blame(causes, CAUSE_OBSERVED, why->message,
              KINDS(&cause_no_panel, &cause_wrong_i2c_address, &cause_reset_held, &cause_dead_rail,
                    &cause_data_stuck_high));
    else if (fault == PROGRAM_TIMED_OUT)
        blame(causes, CAUSE_OBSERVED, "The SSD2828 runs, but no DSI read is answered.",
              KINDS(&cause_no_panel, &cause_reset_held, &cause_dead_rail));
}

static bool is_power_mode(uint8_t byte)
{
    return byte & DCS_POWER_NORMAL && !(byte & POWER_MODE_ALWAYS_CLEAR);
}

bool dsi_answers(struct driver *driver, const struct dsi_probe *probe, struct error *error)
{
    uint8_t wanted = DCS_POWER_NORMAL | (dsi_twin(driver)->state.is_awake ? probe->awake_bits : 0);
    uint8_t mode;
    if (!dsi_read(driver, DCS_GET_POWER_MODE, &mode, 1, error))
        return false;
    if (!is_power_mode(mode))
        return error_set(error, ERROR_UNAVAILABLE,
                         "the power mode reads %02Xh, which the chip cannot give", mode);
    return (mode & wanted) == wanted ||
           error_set(error, ERROR_UNAVAILABLE, "the power mode reads %02Xh, so %s", mode,
                     mode & DCS_POWER_AWAKE ? "its booster is off" : "it is asleep");
}

static bool read_power_mode(struct driver *driver, uint8_t *mode, struct causes *causes)
{
    struct error why;
    if (!dsi_read(driver, DCS_GET_POWER_MODE, mode, 1, &why)) {
        blame_silence(driver, &why, causes);
        return false;
    }
    if (is_power_mode(*mode))
        return true;
    char evidence[80];
    snprintf(evidence, sizeof evidence, "The power mode reads %02Xh, which the chip cannot give.",
             *mode);
    blame(causes, CAUSE_OBSERVED, evidence,
          KINDS(&cause_no_panel, stuck_at(*mode), &cause_reset_held, &cause_dead_rail));
    return false;
}

static void examine_error_report(struct driver *driver, struct causes *causes)
{
    const uint16_t garbled = DSI_ERROR_SOT_SYNC | DSI_ERROR_ECC_FATAL | DSI_ERROR_CHECKSUM;
    struct error why;
    uint16_t report;
    if (!dsi_read_error_report(driver, &report, &why) || !(report & garbled))
        return;
    struct buffer evidence = {0};
    buffer_append_text(&evidence, "The panel's error report says: ");
    dsi_describe_errors(report, &evidence);
    buffer_append_text(&evidence, ".");
    dsi_blame_link(causes, buffer_text(&evidence));
    buffer_clear(&evidence);
}

void dsi_blame_link(struct causes *causes, const char *evidence)
{
    blame(causes, CAUSE_OBSERVED, evidence, KINDS(&cause_wrong_lane_count, &cause_link_errors));
}

void dsi_examine_picture(struct driver *driver, const struct dsi_probe *probe,
                         struct causes *causes)
{
    if (!dsi_link_picture(dsi_twin(driver)))
        return;
    if (dsi_has_converter(driver))
        examine_error_report(driver, causes);
    if (probe->examine_video)
        probe->examine_video(driver, causes);
}

static void examine_awake(struct driver *driver, const struct dsi_probe *probe, uint8_t mode,
                          struct causes *causes)
{
    char evidence[120];
    snprintf(evidence, sizeof evidence,
             "After sleep-out the power mode reads %02Xh, where bits %02Xh should be set.", mode,
             probe->awake_bits);
    if ((mode & probe->awake_bits) != probe->awake_bits) {
        blame(causes, CAUSE_OBSERVED, evidence, KINDS(&cause_supply_sag, &cause_dead_rail));
        return;
    }
    if (dsi_twin(driver)->state.is_display_on && !(mode & DCS_POWER_DISPLAY_ON))
        causes_add(causes, &cause_display_off, CAUSE_OBSERVED, "The power mode reads %02Xh.", mode);
    dsi_examine_picture(driver, probe, causes);
}

/* Returns whether the chip answers. */
static bool examine(struct driver *driver, const struct dsi_probe *probe, struct causes *causes)
{
    uint8_t mode;
    const struct dsi_model *twin = dsi_twin(driver);
    if (twin->route == ROUTE_SSD2828 &&
        (twin->converter.is_in_reset || !converter_answers(driver, causes)))
        return false;
    if (!dsi_model_is_listening(dsi_twin(driver)) || !read_power_mode(driver, &mode, causes))
        return false;
    if (dsi_twin(driver)->state.is_awake)
        examine_awake(driver, probe, mode, causes);
    return true;
}

static void start_and_examine(struct driver *driver, const struct dsi_probe *probe,
                              struct causes *causes)
{
    struct error ignored; /* whatever failed, the reads that follow say more */
    struct script script = {.harmless = true};
    probe->write_start(driver, &script);
    driver_run(driver, &script, NULL, &ignored);
    if (examine(driver, probe, causes)) {
        script.harmless = true;
        SCRIPT_CMD(&script, DCS_SLEEP_OUT);
        script_delay_ms(&script, probe->wake_ms);
        if (driver_run(driver, &script, NULL, &ignored))
            examine(driver, probe, causes);
    }
    driver->chip->write_power_down(driver, &script);
    driver_run(driver, &script, NULL, &ignored);
}

void dsi_diagnose(struct driver *driver, const struct dsi_probe *probe, struct causes *causes)
{
    const struct dsi_driver *self = (const struct dsi_driver *)driver;
    const struct model *twin = driver_twin(driver);
    if (twin->ops->power(twin) != POWER_OFF) {
        if (driver_can_read(driver))
            examine(driver, probe, causes);
        blame(causes, CAUSE_POSSIBLE, "The command bus cannot see the glass or the video lanes.",
              KINDS(&cause_no_video, &cause_wrong_lane_count, &cause_cracked_panel));
    } else if (self->trip) {
        blame(causes, CAUSE_OBSERVED, self->trip_evidence,
              KINDS(self->trip, self->trip == &cause_supply_sag ? &cause_dead_rail : NULL));
    } else if (driver_last_failure(driver) && driver_can_read(driver)) {
        start_and_examine(driver, probe, causes);
    }
}
