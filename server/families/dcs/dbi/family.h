/* Colour LCD controllers with a frame memory, on 4-wire or 9-bit SPI (MIPI DBI type C). */
#pragma once

#include "chips/file/builder.h"

extern const struct family mipi_dbi_family;
