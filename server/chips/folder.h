#pragma once

#include "chips/catalogue.h"

/* Sets `chip_path` from the environment, if that names a folder. */
void chip_folder_put_default(struct settings *server);

/* Adds every *.yaml and *.yml file of the folder that the setting `chip_path` names, if any. */
bool chip_folder_load(const struct settings *server, struct catalogue *catalogue,
                      struct error *error);
