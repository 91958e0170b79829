/* An SSD2828 in front of a DSI panel's model: 24-bit SPI frames and parallel RGB in, packets out.
 */
#pragma once

#include "model/model.h"

/* Takes the panel, which must take video. All lines but the converter's reset go on to it. */
struct model *ssd2828_wrap(struct model *panel, uint32_t reference_hz);

/* What a driver may know. Each takes any model, and gives 0 for one that has no converter. */
uint16_t ssd2828_register(const struct model *model, uint8_t address);
bool ssd2828_shows_own_pattern(const struct model *model);
