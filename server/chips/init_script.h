/* The setting `init_script`: a glass's own init code, in any format that can be imported. */
#pragma once

#include "chips/driver.h"

/* Appends the profile's init script, if it has one. `findings` may be NULL. */
bool init_script_append(const struct settings *settings, struct script *script,
                        struct findings *findings, struct error *error);

/* For describe(): refuses an init script that cannot be read or sent. */
bool init_script_check(const struct settings *settings, const struct wiring *wiring,
                       struct error *error);

/* Does nothing if the profile has none. */
bool driver_run_init_script(struct driver *driver, struct error *error);
