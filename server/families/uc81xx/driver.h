/* The inside of the JD79686A's driver, for the files of this folder. */
#pragma once

#include "chips/otp.h"
#include "families/uc81xx/profile.h"

struct epd {
    struct driver driver;
    bool is_loaded;
    struct epd_profile profile;

    /* The profile as controls and WriteWaveform have changed it. These outlast a power cycle. */
    struct epd_init chosen;
    struct epd_waveform_choice full, partial;

    /* `chosen` with register writes on top. A reset by the driver restores it; PowerOn drops them.
     */
    struct epd_init live[EPD_MOST_CHIPS];
    bool has_register_writes;
    bool is_set_up; /* the chips hold `live` */
    bool gives_id;  /* when last asked, so its replies mean something */

    struct image shown; /* in the order of frame memory; empty when the glass is not known */
    uint32_t shown_by;  /* the number of the refresh that was to put it there */
    uint32_t partial_count;
};

/* What the chip says of itself just before a refresh. */
struct epd_senses {
    bool can_read;        /* the vendor ID was right, so the rest means something */
    bool has_status_flag; /* FLG called the idle chip ready, as it does on sibling chips */
    double celsius;
};

struct epd *epd_of(const struct driver *driver);

/* sequences.c */
/* Waits for BUSY with the profile's deadline, or with `timeout_us` if that is not 0. */
void epd_write_wait(const struct epd *epd, struct script *script, uint64_t timeout_us);
void epd_write_command_and_wait(const struct epd *epd, struct script *script, uint8_t opcode);
/* Selects a chip, if there are two. */
void epd_write_select(const struct epd *epd, struct script *script, enum chip_select chips);
/* Sends each chip its live value, and leaves both selected. */
void epd_write_register(const struct epd *epd, struct script *script, uint8_t opcode);
void epd_write_reset(const struct epd *epd, struct script *script);
void epd_write_init(const struct epd *epd, struct script *script);
void epd_write_sleep(const struct epd *epd, struct script *script);
/* A command that flags BUSY briefly, for chips that are already selected. */
void epd_write_slow_command(const struct epd *epd, struct script *script, enum chip_select chip,
                            uint8_t opcode);
/* A command whose reply is ready once BUSY has risen. */
void epd_write_slow_read(const struct epd *epd, struct script *script, enum chip_select chip,
                         uint8_t opcode, uint32_t size);
void epd_write_vendor_id_read(struct script *script);
void epd_write_power_down(const struct driver *driver, struct script *script);

/* power.c */
bool epd_power_on(struct driver *driver, struct error *error);
bool epd_power_off(struct driver *driver, struct error *error);
/* Resets the chips and gives them `live`. */
bool epd_set_up(struct epd *epd, struct error *error);
/* Starts a script for a chip that takes commands, keeping a user's own set-up where it can. */
bool epd_begin(struct epd *epd, struct script *script, struct error *error);
/* Makes a register of `chosen` live, and sends it. */
bool epd_apply(struct epd *epd, uint8_t opcode, struct error *error);
bool epd_tend(struct driver *driver, bool is_raw, struct error *error);

/* measure.c */
extern const struct measurement epd_measurements[];
bool epd_sense(struct epd *epd, struct epd_senses *senses, struct error *error);
bool epd_prove_reads(struct driver *driver, enum chip_select chip, struct error *error);
bool epd_read_temperature(struct driver *driver, double *celsius, struct error *error);
bool epd_read_status(struct driver *driver, struct readings *readings, struct error *error);
bool epd_read_register(struct driver *driver, const struct register_info *info,
                       enum chip_select chip, uint8_t *value, struct error *error);

/* diagnose.c */
/* Switches the booster on and off to see whether BUSY falls. */
bool epd_watch_busy(struct epd *epd, bool *has_fallen, struct error *error);
bool epd_answers(struct driver *driver, struct error *error);
void epd_examine_picture(struct driver *driver, struct causes *causes);
void epd_diagnose(struct driver *driver, struct causes *causes);

/* show.c */
bool epd_show(struct driver *driver, const struct image *picture, enum refresh refresh,
              struct show_report *report, struct error *error);

/* controls.c, waveforms.c, otp_burn.c */
extern const struct control epd_controls[];
extern const struct waveform_ops epd_waveform_ops;
extern const struct otp_burn_ops epd_otp_burn_ops;
bool epd_read_otp(struct driver *driver, enum chip_select chip, uint32_t address, uint32_t size,
                  struct buffer *bytes, struct error *error);
