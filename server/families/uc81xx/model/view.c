#include "families/uc81xx/view.h"

#include <math.h>

#include "chips/waveform.h"
#include "families/uc81xx/model/state.h"

static const struct uc_model *state_of(const struct model *model)
{
    return (const struct uc_model *)model;
}

bool uc_model_booster_is_on(const struct model *model, enum chip_select chips)
{
    const struct die *dies = state_of(model)->dies;
    return (chips != CHIP_1 && dies[0].core.booster_is_on) ||
           (chips != CHIP_0 && dies[1].core.booster_is_on);
}

uint64_t uc_model_booster_idle_ns(const struct model *model)
{
    const struct uc_model *uc = state_of(model);
    uint64_t idle_ns = 0;
    for (const struct die *die = uc->dies; die < uc->dies + uc->die_count; die++) {
        if (die->core.task != TASK_NONE)
            return 0;
        if (die->core.booster_is_on)
            idle_ns = MAX(idle_ns, model->now_ns - die->core.booster_used_ns);
    }
    return idle_ns;
}

uint64_t uc_model_cold_rest_ns(const struct model *model)
{
    const struct uc_model *uc = state_of(model);
    uint64_t end_ns = model->now_ns;
    for (const struct die *die = uc->dies; die < uc->dies + uc->die_count; die++) {
        if (die->core.needs_cold_rest)
            return UC_COLD_REST_MS * NS_PER_MS;
        end_ns = MAX(end_ns, die->core.rest_end_ns);
    }
    return end_ns - model->now_ns;
}

bool uc_model_is_in_program_mode(const struct model *model)
{
    const struct die *dies = state_of(model)->dies;
    return dies[0].core.is_in_program_mode || dies[1].core.is_in_program_mode;
}

bool uc_model_refresh_is_too_long(const struct model *model)
{
    const struct uc_model *uc = state_of(model);
    for (const struct die *die = uc->dies; die < uc->dies + uc->die_count; die++) {
        uint64_t length_ns = die->core.task_end_ns - die->core.task_start_ns;
        if (die->core.task == TASK_REFRESH && length_ns > MAX_REFRESH_S * NS_PER_S)
            return true;
    }
    return false;
}

uint32_t uc_model_refresh_count(const struct model *model)
{
    return state_of(model)->refresh_count;
}

double uc_model_charge_volt_seconds(const struct model *model)
{
    const struct uc_model *uc = state_of(model);
    float worst = 0;
    for (const struct die *die = uc->dies; die < uc->dies + uc->die_count; die++) {
        if (fabsf(die->glass->worst_volt_seconds) > fabsf(worst))
            worst = die->glass->worst_volt_seconds;
    }
    return worst;
}
