/* Panels that take MIPI DSI video and have no frame memory. */
#pragma once

#include "chips/file/builder.h"

extern const struct family mipi_dsi_family;
