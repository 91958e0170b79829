/* What the drivers of DSI panels share. They keep no copy of the panel's state: the twin has it. */
#pragma once

#include "chips/dsi/model.h"
#include "chips/dsi/profile.h"

/* The first member of each chip's driver. */
struct dsi_driver {
    struct driver driver;
    bool is_dimmed; /* the user asked for a brightness of zero */

    /* Why a guard powered the panel off, until it is next powered on; NULL for no reason. */
    const struct cause_kind *trip;
    const char *trip_evidence;
};

/* driver.c */
const struct dsi_model *dsi_twin(const struct driver *driver);
bool dsi_has_converter(const struct driver *driver);

/*
 * As driver_run() and driver_ask(), but first wait until the chip can take a command and go to
 * `page`, and afterwards return to the page that it was on. ANY_PAGE stays where it is.
 */
bool dsi_send(struct driver *driver, uint16_t page, struct script *script, struct error *error);
bool dsi_ask(struct driver *driver, uint16_t page, struct script *script, uint8_t *reply,
             size_t size, struct error *error);

/* For one command with no parameter, and one read, of the standard page. */
bool dsi_send_command(struct driver *driver, uint8_t opcode, struct error *error);
bool dsi_read(struct driver *driver, uint8_t opcode, uint8_t *reply, size_t size,
              struct error *error);

/* Stops the script unless the power mode's sleep, display and fixed bits are these. */
void dsi_expect_power_mode(const struct driver *driver, struct script *script, uint8_t mode);

/* Runs the profile's init script, as it is. */
bool dsi_run_init_script(struct driver *driver, struct error *error);

/* Sends a picture, which sets the size of the mode. Needs a video source. */
bool dsi_send_video(struct driver *driver, const struct image *picture, struct error *error);
void dsi_match_link(const struct driver *driver, struct settings *settings);
bool dsi_stop_video(struct driver *driver, struct error *error);
/* Fails, naming the patterns that the chip can show by itself. */
bool dsi_refuse_without_video(const char *patterns, struct error *error);

/* Powers the panel off on a guard's behalf, reports it under the rule, and returns false. */
bool dsi_trip(struct driver *driver, const struct rule *rule, const struct cause_kind *cause,
              const char *evidence, struct error *error);

/* The SSD2828's record of the panel's last error report. */
bool dsi_read_error_report(struct driver *driver, uint16_t *report, struct error *error);
/* Adds the power mode's flags and, through an SSD2828, the error report in words. */
bool dsi_read_status(struct driver *driver, uint8_t *power_mode, struct readings *readings,
                     struct error *error);

/* For struct chip. */
bool dsi_read_register(struct driver *driver, const struct register_info *info,
                       enum chip_select chip, uint8_t *value, struct error *error);
bool dsi_write_register(struct driver *driver, const struct register_info *info,
                        enum chip_select chip, const uint8_t *value, struct error *error);

/* power.c */
struct dsi_power {
    /* From any state to a lit display. It runs under driver_run_as_one(). */
    driver_steps *bring_up;
    /* From awake to asleep, with the waits. */
    void (*write_sleep)(const struct driver *driver, struct script *script);
};

/* Both put a chip that is awake to sleep before its rails go off. */
bool dsi_power_on(struct driver *driver, const struct dsi_power *power, struct error *error);
bool dsi_power_off(struct driver *driver, const struct dsi_power *power, struct error *error);
/* Takes down any rails that are on, for long enough to start afresh. */
void dsi_write_restart(const struct driver *driver, struct script *script);

/* controls.c */
extern const char *const dsi_tearing_choices[];
double dsi_get_display(const struct driver *driver);
bool dsi_set_display(struct driver *driver, double value, struct error *error);
double dsi_get_sleep(const struct driver *driver);
double dsi_get_idle(const struct driver *driver);
bool dsi_set_idle(struct driver *driver, double value, struct error *error);
double dsi_get_tearing(const struct driver *driver);
bool dsi_set_tearing(struct driver *driver, double value, struct error *error);
double dsi_get_tearing_line(const struct driver *driver);
bool dsi_set_tearing_line(struct driver *driver, double value, struct error *error);
double dsi_get_generator(const struct driver *driver);
bool dsi_set_generator(struct driver *driver, double value, struct error *error);
bool dsi_has_generator(const struct settings *settings);

/* Rows for a chip's table of controls. */
// clang-format off
#define DSI_CONTROLS                                                                               \
    {"display", "Whether the display is on.", CONTROL_SWITCH,                                      \
     .get = dsi_get_display, .set = dsi_set_display},                                              \
    {"idle", "Idle mode, which shows eight colours.", CONTROL_SWITCH,                              \
     .get = dsi_get_idle, .set = dsi_set_idle},                                                    \
    {"tearing", "What the tearing signal marks.", CONTROL_CHOICE, .choices = dsi_tearing_choices,  \
     .get = dsi_get_tearing, .set = dsi_set_tearing},                                              \
    {"tearing_line", "The scan line that the tearing signal marks; 0 for the blanking.",           \
     CONTROL_NUMBER, NULL, 0, UINT16_MAX, 1,                                                       \
     .get = dsi_get_tearing_line, .set = dsi_set_tearing_line},                                    \
    {"converter_pattern", "The SSD2828's own cycle of red, green, blue, black and white.",         \
     CONTROL_SWITCH, .get = dsi_get_generator, .set = dsi_set_generator,                           \
     .applies = dsi_has_generator}
// clang-format on

/* diagnose.c */
struct dsi_probe {
    /* Rails, reset and the wait after it. */
    void (*write_start)(const struct driver *driver, struct script *script);
    uint32_t wake_ms;
    uint8_t awake_bits; /* of the power mode, once every supply is up */
    /* Optional: looks at the video of a chip that is awake. */
    void (*examine_video)(struct driver *driver, struct causes *causes);
};

/* For struct chip, given the chip's probe. */
bool dsi_answers(struct driver *driver, const struct dsi_probe *probe, struct error *error);
void dsi_examine_picture(struct driver *driver, const struct dsi_probe *probe,
                         struct causes *causes);
/* A panel that a failure powered down is started, without its init script, and stopped again. */
void dsi_diagnose(struct driver *driver, const struct dsi_probe *probe, struct causes *causes);
/* Adds the causes of packets that arrive garbled. */
void dsi_blame_link(struct causes *causes, const char *evidence);
