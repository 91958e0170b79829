/* A DSI panel's driver and model, set up and driven by text. */
#pragma once

#include "chips/simulation.h"
#include "model/video.h"
#include "unit.h"

#define HAZARD SEVERITY_HAZARD
#define ERROR SEVERITY_ERROR
#define WARNING SEVERITY_WARNING

/* `settings` is as in "bus=i2c,lanes=2". A profile that is refused fails the test. */
struct simulation *rig_open(const char *profile, const char *settings);

/* Runs the text form, with ';' for a line end. Gives the replies in hex, or the error. */
const char *rig_run(struct simulation *rig, const char *text);

void rig_power_on(struct simulation *rig);
/* Shows a black frame, or one whose first pixel is `rgb`, in the profile's mode. */
void rig_show(struct simulation *rig, uint32_t rgb);
void rig_set(struct simulation *rig, const char *control, double value);
uint32_t rig_pixel(struct simulation *rig, uint32_t x, uint32_t y);
bool rig_found(struct simulation *rig, const char *rule);
void rig_assert_clean(struct simulation *rig);

/*
 * One rule on either side of its limit. `within` and `beyond` each take the place of %s in the
 * settings or the script. In a script, a first line of "ON" powers the panel on, and "SHOW" also
 * sends it a frame.
 */
struct limit {
    const char *rule;
    enum severity severity;
    const char *settings;
    const char *script;
    const char *within, *beyond;
};

/* Within the limit there must be no finding; within that of a hazard, no hazard. */
void rig_check_limits(const char *profile, const struct limit *limits, size_t count);

/* After each script, up to a NULL, the driver must sleep, wake and power off with no finding. */
void rig_check_endings(const char *profile, const char *settings, const char *const *endings);
