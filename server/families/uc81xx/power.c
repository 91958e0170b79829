/* Power states, and keeping the chips set up. */
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "families/uc81xx/driver.h"
#include "families/uc81xx/model/model.h"
#include "families/uc81xx/model/rules.h"

static enum power_state power_of(const struct epd *epd)
{
    const struct model *twin = driver_twin(&epd->driver);
    return twin->ops->power(twin);
}

static bool takes_commands(const struct epd *epd)
{
    return power_of(epd) == POWER_ON && !epd_model_is_in_program_mode(driver_twin(&epd->driver));
}

/* A user's script may have left a refresh running. The twin fits the deadline to it. */
static void write_wait_if_busy(const struct epd *epd, struct script *script)
{
    if (power_of(epd) == POWER_ON && !model_line_level(driver_twin(&epd->driver), LINE_BUSY))
        script_wait(script, WAIT_BUSY, 0);
}

static void write_booster_off_if_on(const struct epd *epd, struct script *script)
{
    const struct model *twin = driver_twin(&epd->driver);
    write_wait_if_busy(epd, script);
    if (!epd_model_booster_is_on(twin, CHIP_BOTH))
        return;
    /* The other chip may be asleep. */
    enum chip_select chips = !epd_model_booster_is_on(twin, CHIP_1)   ? CHIP_0
                             : !epd_model_booster_is_on(twin, CHIP_0) ? CHIP_1
                                                                      : CHIP_BOTH;
    epd_write_select(epd, script, chips);
    epd_write_slow_command(epd, script, chips, EPD_POF);
    epd_write_select(epd, script, CHIP_BOTH);
}

/* Ends the flow that a user's script has left unfinished. The caller's reset follows. */
static void write_wind_down(const struct epd *epd, struct script *script)
{
    /* Only that reset can end a refresh, and this one harms the glass while it lasts. */
    if (epd_model_refresh_is_too_long(driver_twin(&epd->driver)))
        return;
    uint64_t rest_ns = epd_model_cold_rest_ns(driver_twin(&epd->driver));
    write_booster_off_if_on(epd, script);
    if (rest_ns)
        script_delay_ms(script, rest_ns / NS_PER_MS + 1);
}

bool epd_set_up(struct epd *epd, struct error *error)
{
    struct script script = {0};
    if (power_of(epd) == POWER_OFF)
        script_power(&script, true);
    write_wind_down(epd, &script);
    epd_write_reset(epd, &script);
    epd_write_init(epd, &script);
    epd->is_set_up = driver_run(&epd->driver, &script, NULL, error);
    return epd->is_set_up;
}

bool epd_power_on(struct driver *driver, struct error *error)
{
    struct epd *epd = epd_of(driver);
    /* They may have moved or mirrored the picture that is on the glass. */
    if (epd->has_register_writes)
        image_clear(&epd->shown);
    epd->has_register_writes = false;
    for (size_t chip = 0; chip < EPD_MOST_CHIPS; chip++)
        epd->live[chip] = epd_init_for(&epd->chosen, chip);
    return epd_set_up(epd, error);
}

bool epd_power_off(struct driver *driver, struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {0};
    if (driver->spec->wiring.bus.lines & BIT(LINE_OTP_VOLTAGE))
        script_pin(&script, PIN_OTP_VOLTAGE, false);
    write_wind_down(epd, &script);
    if (takes_commands(epd) && epd->is_set_up)
        epd_write_sleep(epd, &script);
    script_pin(&script, PIN_RESET, false);
    script_power(&script, false);
    epd->is_set_up = false;
    return driver_run(driver, &script, NULL, error);
}

bool epd_begin(struct epd *epd, struct script *script, struct error *error)
{
    if (!takes_commands(epd) && !epd_set_up(epd, error))
        return false;
    write_wait_if_busy(epd, script);
    return true;
}

bool epd_apply(struct epd *epd, uint8_t opcode, struct error *error)
{
    epd->chosen.is_sent[opcode] = true;
    for (size_t chip = 0; chip < EPD_MOST_CHIPS; chip++) {
        struct epd_init init = epd_init_for(&epd->chosen, chip);
        memcpy(epd->live[chip].values.at[opcode], init.values.at[opcode], EPD_MOST_VALUE_BYTES);
        epd->live[chip].is_sent[opcode] = true;
    }
    /* A sleeping chip gets it when it wakes. */
    if (!takes_commands(epd))
        return true;
    struct script script = {0};
    write_wait_if_busy(epd, &script);
    if (opcode == EPD_TSE)
        SCRIPT_CMD(&script, EPD_PMES);
    epd_write_register(epd, &script, opcode);
    return driver_run(&epd->driver, &script, NULL, error);
}

bool epd_tend(struct driver *driver, bool is_raw, struct error *error)
{
    (void)is_raw;
    uint64_t idle_ns = epd_model_booster_idle_ns(driver_twin(driver));
    if (idle_ns <= settings_number(driver->settings, "booster_idle_limit_s") * NS_PER_S)
        return true;
    findings_add(driver_findings(driver), &epd_rule_booster_idle, 0,
                 "The booster had been left on for %s with nothing to do, so it was switched off. "
                 "End a script with command 02, or raise booster_idle_limit_s.",
                 text_duration(idle_ns).text);
    struct script script = {0};
    write_booster_off_if_on(epd_of(driver), &script);
    return driver_run(driver, &script, NULL, error);
}
