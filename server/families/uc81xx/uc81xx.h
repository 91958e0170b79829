/* Jadard JD79686A: e-paper with black and white or black, white and red ink, alone or in cascade.
 */
#pragma once

#include "chips/chip.h"

extern const struct chip jd79686a_chip;
