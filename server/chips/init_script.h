/* The setting `init_script`: a glass's own init code, in any format that can be imported. */
#pragma once

#include "chips/driver.h"

/* For describe(): refuses an init script that cannot be read or sent. */
bool init_script_check(const struct settings *settings, const struct wiring *wiring,
                       struct error *error);

/* Does nothing if the profile has none. */
bool driver_run_init_script(struct driver *driver, struct error *error);
