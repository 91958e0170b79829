/* The VX049FHP's hooks in the driver. */
#pragma once

#include "families/dcs/dsi/driver.h"
#include "families/dcs/dsi/vx049fhp/view.h"

struct vx049fhp_driver {
    struct dcs_driver dcs;
    bool is_orbiting;
    uint32_t orbit_step;
    uint64_t orbit_moved_ns; /* on the twin's clock */
};

/* driver.c */
/* Sends a picture as video, fitted to the size that the chip now takes. */
bool vx049fhp_send_picture(struct driver *driver, const struct image *picture, struct error *error);

/* controls.c */
extern const struct control vx049fhp_controls[];
bool vx049fhp_set_brightness(struct driver *driver, double percent, struct error *error);
/* `mask` has a bit for each enum bist_pattern. `rgb` may be NULL. */
bool vx049fhp_run_bist(struct driver *driver, unsigned mask, const uint8_t *rgb,
                       struct error *error);
bool vx049fhp_stop_bist(struct driver *driver, struct error *error);

/* geometry.c */
bool vx049fhp_set_orientation(struct driver *driver, bool mirror_x, bool is_flipped,
                              struct error *error);
bool vx049fhp_set_active_area(struct driver *driver, const struct active_area *area,
                              struct error *error);
bool vx049fhp_set_orbit(struct driver *driver, double value, struct error *error);
/* Takes the orbit's next step, if it is due. */
bool vx049fhp_orbit(struct driver *driver, struct error *error);
