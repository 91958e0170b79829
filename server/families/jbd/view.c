#include "families/jbd/model.h"

struct jbd_view jbd_view(const struct model *base)
{
    const struct jbd_model *model = (const struct jbd_model *)base;
    const struct jbd_state *state = &model->state;
    uint64_t sync_left_ns = state->sync_end_ns - MIN(state->sync_end_ns, base->now_ns);
    return (struct jbd_view){
        .status1 = jbd_model_byte(model, JBD_WRITE_STATUS1),
        .status2 = jbd_model_byte(model, JBD_WRITE_STATUS2),
        .luminance = jbd_model_number(model, JBD_WRITE_LUMINANCE, 2),
        .current = jbd_model_number(model, JBD_WRITE_CURRENT, 1),
        .placement = jbd_model_placement(model),
        .self_test = state->self_test,
        .display_on = state->display_on,
        .asleep = state->asleep,
        .write_enabled = state->write_enabled,
        .reset_enabled = state->reset_enabled,
        .initialised = state->initialised,
        .has_had_flow = !jbd_model_flow_gap(model),
        .lost_state = state->lost_state,
        .busy_ns = MAX(sync_left_ns,
                       chip_model_wait_left_ns(&model->chip, (struct moment){MOMENT_ANY_COMMAND})),
    };
}

bool jbd_knows_register(const struct model *base, uint8_t opcode)
{
    const struct jbd_model *model = (const struct jbd_model *)base;
    bool rests_on_reset = opcode == JBD_WRITE_STATUS2 || opcode == JBD_WRITE_OFFSET ||
                          (opcode == JBD_WRITE_STATUS1 && !model->state.status1_written);
    return chip_model_value(&model->chip, 0, opcode).known &&
           !(model->is_forgotten && rests_on_reset);
}

bool jbd_cache_is_black(const struct model *model)
{
    return jbd_is_black(((const struct jbd_model *)model)->cache, JBD_CACHE_BYTES);
}
