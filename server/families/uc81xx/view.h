/* What a driver may ask of its twin, beside model/view.h. */
#pragma once

#include "model/model.h"
#include "script/script.h"

/* For CHIP_BOTH, whether either is. */
bool uc_model_booster_is_on(const struct model *model, enum chip_select chips);
/* How long a booster has been on with nothing to do; 0 while both are off or a chip is busy. */
uint64_t uc_model_booster_idle_ns(const struct model *model);
/* How long the chips must still rest, once the booster is off, after a refresh in the cold. */
uint64_t uc_model_cold_rest_ns(const struct model *model);
bool uc_model_is_in_program_mode(const struct model *model);
/* A refresh that is longer than MAX_REFRESH_S is running. */
bool uc_model_refresh_is_too_long(const struct model *model);

/* Both since the model was made. The charge is that of the pixel furthest from balance. */
uint32_t uc_model_refresh_count(const struct model *model);
double uc_model_charge_volt_seconds(const struct model *model);

extern const struct cause_kind uc_cause_polarity;
