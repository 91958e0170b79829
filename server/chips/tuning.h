/*
 * The keys `control.NAME` and `gamma.*`, with which a profile for any chip holds what was tuned on
 * its panel. They are applied after the chip's own power-on.
 */
#pragma once

#include "chips/setup.h"

#define CONTROL_KEY_PREFIX "control."
#define GAMMA_POSITIVE_KEY "gamma.positive"
#define GAMMA_NEGATIVE_KEY "gamma.negative"

bool tuning_has_key(const char *key);
bool tuning_check(const struct setup *setup, struct error *error);

/* Powers a panel on as its profile says. */
bool tuning_power_on(struct driver *driver, struct error *error);

/*
 * The second half of that. `chosen` is NULL, or by index what a user has set each control to, or
 * NAN. A control that has kept such a value through the power cycle is left alone.
 */
bool tuning_apply(struct driver *driver, const double *chosen, struct error *error);

/* False for a passing state, such as sleep or a self-test, which no profile holds. */
bool control_can_be_kept(const struct control *control);

/* The chip's setting of the same thing, such as `vcom_v` for the control `vcom`; or NULL. */
const struct setting_spec *control_setting(const struct chip *chip, const struct control *control);

/* Whether two keys set one thing, as `vcom_v` and `control.vcom` do, or a key and itself. */
bool tuning_keys_overlap(const struct chip *chip, const char *a, const char *b);

/* Removes each key that overlaps this one, except the key itself. */
void tuning_make_way(const struct chip *chip, struct settings *settings, const char *key);
