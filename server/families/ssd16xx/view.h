/* What the driver may know of its twin, beside model/view.h. */
#pragma once

#include "chips/setup.h"

struct model *ssd16_model_create(const struct setup *setup, bool is_virtual);

uint32_t ssd16_model_refresh_count(const struct model *model);

/* Whether the chip is at work that a wait for BUSY should see to its end. */
bool ssd16_model_is_working(const struct model *model);

bool ssd16_model_booster_is_on(const struct model *model);
/* How long the booster has been on with nothing to do. */
uint64_t ssd16_model_booster_idle_ns(const struct model *model);

extern const struct cause_kind ssd16_cause_polarity;
