/* The JD79686A's model, and what a driver may ask of its twin. */
#pragma once

#include "chips/chip.h"
#include "chips/setup.h"

struct model *epd_model_create(const struct setup *setup, bool is_virtual);

/* For CHIP_BOTH, whether either is. */
bool epd_model_booster_is_on(const struct model *model, enum chip_select chips);
/* How long a booster has been on with nothing to do; 0 while both are off or a chip is busy. */
uint64_t epd_model_booster_idle_ns(const struct model *model);
/* How long the chips must still rest, once the booster is off, after a refresh in the cold. */
uint64_t epd_model_cold_rest_ns(const struct model *model);
bool epd_model_is_in_program_mode(const struct model *model);
/* A refresh that is longer than MAX_REFRESH_S is running. */
bool epd_model_refresh_is_too_long(const struct model *model);

/* Both since the model was made. The charge is that of the pixel furthest from balance. */
uint32_t epd_model_refresh_count(const struct model *model);
double epd_model_charge_volt_seconds(const struct model *model);
