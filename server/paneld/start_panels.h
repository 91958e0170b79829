/* The panels that a server starts with: the demo's, the file's and those that were added. */
#pragma once

#include "paneld/config.h"

enum panel_start {
    START_PANELS,
    ONLY_CHECK_PANELS, /* touches no hardware */
};

bool start_panels(const struct config *config, bool demo, struct store *store, struct lab *lab,
                  enum panel_start how, struct error *error);
