/* The driver of a DBI chip. It keeps the last frame, and sends only what has changed. */
#pragma once

#include "families/dcs/dbi/view.h"

struct dbi_driver {
    struct dcs_driver dcs;
    struct image frame; /* what the memory holds; empty when that is not known */
    /* What the user has asked for, and so is no mistake: bits of MADCTL, and a negative. */
    uint8_t asked_flips;
    bool asked_negative;
};

/* driver.c. The first is the step after the init scripts; the others are for struct chip. */
bool dbi_set_up(struct driver *driver, struct error *error);
bool dbi_power_on(struct driver *driver, struct error *error);
void dbi_forget(struct driver *driver);
bool dbi_show(struct driver *driver, const struct image *picture, enum refresh refresh,
              struct show_report *report, struct error *error);
bool dbi_set_orientation(struct driver *driver, bool mirror_x, bool mirror_y, struct error *error);
bool dbi_write_register(struct driver *driver, const struct register_info *info,
                        enum chip_select chip, const uint8_t *value, struct error *error);
bool dbi_read_memory(struct driver *driver, struct image *picture, struct error *error);

/* The bits of MADCTL in which the chip differs from an upright picture in true colours. */
uint8_t dbi_present_flips(const struct driver *driver);
/* Makes them so, and writes the picture again if it has to move. */
bool dbi_set_flips(struct driver *driver, uint8_t flips, struct error *error);

/* controls.c */
extern const struct control dbi_control_hooks[];
