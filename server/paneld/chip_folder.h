#pragma once

#include "chips/catalogue.h"

/* Adds every *.yaml and *.yml file of the folder that the setting `chip_path` names, if any. */
bool chip_folder_load(const struct settings *server, struct catalogue *catalogue,
                      struct error *error);
