/* The VX049FHP's driver. Most of these are their namesakes in struct chip or dsi_panel_ops. */
#pragma once

#include "chips/dsi/driver.h"
#include "chips/vx049fhp/model.h"

struct vx049fhp_driver {
    struct dsi_driver dsi;
    bool is_orbiting;
    uint32_t orbit_step;
    uint64_t orbit_moved_ns; /* on the twin's clock */
};

/* driver.c */
void vx049fhp_select_page(struct script *script, uint16_t page);
void vx049fhp_write_power_down(const struct driver *driver, struct script *script);
bool vx049fhp_power_on(struct driver *driver, struct error *error);
bool vx049fhp_power_off(struct driver *driver, struct error *error);
bool vx049fhp_set_sleep(struct driver *driver, double value, struct error *error);
/* Sends a picture as video, fitted to the size that the chip now takes. */
bool vx049fhp_send_picture(struct driver *driver, const struct image *picture, struct error *error);
bool vx049fhp_show(struct driver *driver, const struct image *picture, enum refresh refresh,
                   struct show_report *report, struct error *error);
bool vx049fhp_show_builtin(struct driver *driver, const struct pattern *pattern,
                           struct error *error);
bool vx049fhp_read_status(struct driver *driver, struct readings *readings, struct error *error);
bool vx049fhp_tend(struct driver *driver, bool is_raw, struct error *error);
bool vx049fhp_answers(struct driver *driver, struct error *error);
void vx049fhp_examine_picture(struct driver *driver, struct causes *causes);
void vx049fhp_diagnose(struct driver *driver, struct causes *causes);

/* controls.c */
extern const struct control vx049fhp_controls[];
bool vx049fhp_set_brightness(struct driver *driver, double percent, struct error *error);
/* `mask` has a bit for each enum bist_pattern, or is 0 to stop. `rgb` may be NULL. */
bool vx049fhp_run_bist(struct driver *driver, unsigned mask, const uint8_t *rgb,
                       struct error *error);

/* geometry.c */
/* `mirroring` has the DCS_ADDRESS_MIRROR bits of what an eye is to see. */
bool vx049fhp_set_mirroring(struct driver *driver, uint8_t mirroring, struct error *error);
bool vx049fhp_set_active_area(struct driver *driver, const struct active_area *area,
                              struct error *error);
bool vx049fhp_set_orbit(struct driver *driver, double value, struct error *error);
/* Takes the orbit's next step, if it is due. */
bool vx049fhp_orbit(struct driver *driver, struct error *error);
