/* Solomon Systech's e-paper controllers: the SSD1680 and its relatives. */
#pragma once

#include "chips/file/builder.h"

extern const struct family ssd16xx_family;
