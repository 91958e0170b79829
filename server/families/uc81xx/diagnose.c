/* Tells faults apart by BUSY and by what can be read. The glass is never touched. */
#include "families/uc81xx/driver.h"
#include "families/uc81xx/model/model.h"

enum {
    /* The booster's soft start alone keeps BUSY low for at least 20 ms. */
    GLANCE_US = 1000,
    SETTLE_MS = 300,
};

static bool run_quietly(struct epd *epd, struct script *script, uint8_t *reply, size_t size)
{
    script->harmless = true;
    return driver_ask(&epd->driver, script, reply, size, &(struct error){0});
}

static bool stop_booster_blind(struct epd *epd, struct script *script, struct error *error)
{
    SCRIPT_CMD(script, EPD_POF);
    script_delay_ms(script, SETTLE_MS);
    return driver_run(&epd->driver, script, NULL, error);
}

bool epd_watch_busy(struct epd *epd, bool *has_fallen, struct error *error)
{
    struct script script = {0};
    /* From here on, a cancellation powers the panel down. */
    if (!stop_booster_blind(epd, &script, error))
        return false;
    script.harmless = true;
    SCRIPT_CMD(&script, EPD_PON);
    epd_write_wait(epd, &script, GLANCE_US);
    *has_fallen = !driver_run(&epd->driver, &script, NULL, error);
    if (*has_fallen && error->code != ERROR_DEADLINE_EXCEEDED)
        return false;
    script_delay_ms(&script, SETTLE_MS);
    return stop_booster_blind(epd, &script, error);
}

static bool read_id(struct epd *epd, enum chip_select chip, uint8_t *id)
{
    struct script script = {0};
    epd_write_select(epd, &script, chip);
    epd_write_vendor_id_read(&script);
    return run_quietly(epd, &script, id, 1);
}

/* Many modules are wired with no way back for replies. BUSY then shows that commands arrive. */
bool epd_answers(struct driver *driver, struct error *error)
{
    struct epd *epd = epd_of(driver);
    struct script script = {.harmless = true};
    uint8_t id;
    bool busy_falls;
    if (!epd_begin(epd, &script, error))
        return false;
    epd_write_select(epd, &script, CHIP_0);
    epd_write_vendor_id_read(&script);
    if (!driver_ask(driver, &script, &id, 1, error))
        return false;
    epd->gives_id = id == EPD_VENDOR_ID;
    if (epd->gives_id)
        return true;
    if (!epd->is_set_up && !epd_set_up(epd, error))
        return false;
    script.harmless = true;
    epd_write_wait(epd, &script, 0);
    if (!driver_run(driver, &script, NULL, error) || !epd_watch_busy(epd, &busy_falls, error))
        return false;
    if (!busy_falls)
        return error_set(error, ERROR_UNAVAILABLE,
                         "the vendor ID reads as %02X, not 61, and BUSY does not follow commands",
                         id);
    driver_report_unchecked(driver, "BUSY follows commands but no reply can be read (if the wiring "
                                    "cannot read, set can_read = off to skip this test)");
    return true;
}

static void blame_silence(struct causes *causes, uint8_t id, bool is_ready, bool busy_falls)
{
    const struct cause_kind *data = id ? &cause_data_stuck_high : &cause_data_stuck_low;
    const struct cause_kind *const suspects[] = {&cause_no_panel, &cause_dead_rail,
                                                 &cause_reset_held, data};
    if (busy_falls) {
        causes_add(causes, data, CAUSE_OBSERVED,
                   "BUSY answers commands, but the vendor ID reads as %02X, not 61.", id);
        return;
    }
    /* Whatever the data line does, a running chip raises BUSY after its reset. */
    for (size_t i = 0; i < COUNT_OF(suspects) - !is_ready; i++)
        causes_add(causes, suspects[i], CAUSE_OBSERVED,
                   "BUSY stays %s, and the vendor ID reads as %02X, not 61.",
                   is_ready ? "high" : "low", id);
}

static void ask_the_chip(struct epd *epd, struct causes *causes)
{
    static const struct cause_kind cause_no_slave = {
        "no-slave", "The second chip does not answer.",
        "Check the second select, on pin 1 of the connector, and that the panel has two chips."};
    struct error ignored;
    uint8_t value;
    if (epd_read_register(&epd->driver, epd_register(EPD_PBC), CHIP_0, &value, &ignored) &&
        !(value & PBC_PASS))
        causes_add(causes, &cause_cracked_panel, CAUSE_OBSERVED,
                   "The chip's panel-break check fails.");
    if (epd_read_register(&epd->driver, epd_register(EPD_LPD), CHIP_0, &value, &ignored) &&
        !(value & LPD_NORMAL))
        causes_add(causes, &cause_supply_sag, CAUSE_OBSERVED, "The chip flags its supply as low.");
    if (epd->profile.chip_count > 1 && read_id(epd, CHIP_1, &value) && value != EPD_VENDOR_ID)
        causes_add(causes, &cause_no_slave, CAUSE_OBSERVED,
                   "The slave's vendor ID reads as %02X, not 61.", value);
}

void epd_examine_picture(struct driver *driver, struct causes *causes)
{
    if (epd_of(driver)->gives_id)
        ask_the_chip(epd_of(driver), causes);
}

static void probe(struct epd *epd, struct causes *causes)
{
    struct script script = {0};
    uint8_t id;
    if (model_line_level(driver_twin(&epd->driver), LINE_BUSY))
        epd_write_wait(epd, &script, 0);
    else
        script_wait(&script, WAIT_BUSY, 0);
    bool is_ready = run_quietly(epd, &script, NULL, 0);
    bool busy_falls = false;
    if (!read_id(epd, CHIP_0, &id) ||
        (is_ready && !epd_watch_busy(epd, &busy_falls, &(struct error){0})))
        return;
    if (id != EPD_VENDOR_ID)
        blame_silence(causes, id, is_ready, busy_falls);
    else if (!is_ready)
        causes_add(causes, &cause_busy_stuck_low, CAUSE_OBSERVED,
                   "The chip gives its vendor ID, but BUSY never rises.");
    else if (!busy_falls)
        causes_add(
            causes, &cause_busy_stuck_high, CAUSE_OBSERVED,
            "The chip gives its vendor ID, but BUSY does not fall while the booster starts.");
    else
        ask_the_chip(epd, causes);
}

/* The chip needs its init before its booster may run. No step waits for BUSY, which may be at
 * fault. */
static bool start_blind(struct epd *epd, bool is_off)
{
    struct script script = {0};
    if (is_off)
        script_power(&script, true);
    script_pin(&script, PIN_RESET, false);
    script_delay_us(&script, GLANCE_US);
    script_pin(&script, PIN_RESET, true);
    script_delay_ms(&script, SETTLE_MS);
    epd_write_init(epd, &script);
    return run_quietly(epd, &script, NULL, 0);
}

void epd_diagnose(struct driver *driver, struct causes *causes)
{
    struct epd *epd = epd_of(driver);
    const struct model *twin = driver_twin(driver);
    enum power_state power = twin->ops->power(twin);
    if (!driver_can_read(driver))
        return;
    /* A state that the user has made stays, and the twin explains it. */
    if (power == POWER_ON && !epd_model_is_in_program_mode(twin))
        probe(epd, causes);
    if (power != POWER_OFF && power != POWER_ASLEEP)
        return;
    if (start_blind(epd, power == POWER_OFF))
        probe(epd, causes);
    struct script script = {0};
    if (power == POWER_OFF) {
        script_pin(&script, PIN_RESET, false);
        script_power(&script, false);
    } else {
        SCRIPT_CMD(&script, EPD_DSLP, EPD_KEY);
    }
    run_quietly(epd, &script, NULL, 0);
}
