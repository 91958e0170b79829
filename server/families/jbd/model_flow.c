/* The steps of the user note's initial flow, table 1. */
#include "families/jbd/model.h"

enum {
    ALL_CORNERS = 0x0F
};

/* Every known driver clears the cache from its start, in one write or in many. */
void jbd_model_note_clear(struct jbd_model *model, size_t first_pixel, const uint8_t *data,
                          size_t size, size_t tail_size)
{
    struct jbd_flow *flow = &model->state.flow;
    if (flow->cleared_pixels < JBD_PIXELS && first_pixel <= flow->cleared_pixels &&
        size > tail_size && jbd_is_black(data, size - tail_size))
        flow->cleared_pixels = MAX(flow->cleared_pixels, first_pixel + 2 * size);
}

void jbd_model_note_sync(struct jbd_model *model)
{
    const struct jbd_placement *offset = &model->latched_placement;
    bool is_bottom = offset->row == JBD_LAST_OFFSET_ROW;
    bool is_right = offset->column == JBD_LAST_OFFSET_COLUMN;
    if ((is_bottom || !offset->row) && (is_right || !offset->column))
        model->state.flow.corners |= BIT(2 * is_bottom + is_right);
}

const char *jbd_model_flow_gap(const struct jbd_model *model)
{
    const struct jbd_state *state = &model->state;
    if (!state->status1_written)
        return "SR1 has not been written";
    if (state->flow.cleared_pixels < JBD_PIXELS)
        return "the cache has not been cleared to 0";
    if (state->flow.corners != ALL_CORNERS)
        return "the offsets (0, 0), (0, 20), (24, 0) and (24, 20) have not each had a SYNC";
    return NULL;
}
