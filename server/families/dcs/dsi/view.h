/* What a driver may know of a DSI panel's twin, beside families/dcs/view.h. */
#pragma once

#include "families/dcs/view.h"

/* The picture that the chip receives, or NULL. It is valid as long as the twin is. */
const struct image *dsi_received_picture(const struct model *model);

/* The lanes that it listens on, or 0 when that is not known. */
unsigned dsi_listening_lanes(const struct model *model);

bool dsi_is_in_self_test(const struct model *model);
