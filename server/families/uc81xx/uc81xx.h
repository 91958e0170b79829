/* E-paper chips with the command set of UltraChip's UC81xx, such as Jadard's JD79686A. */
#pragma once

#include "chips/file/builder.h"

extern const struct family uc81xx_family;
