/* What a twin learns of the panel's temperature, by the user note's section 15. */
#include "families/jbd/model.h"

enum {
    MARKED_BITS = 16
};

static void learn_reading(struct jbd_heat *heat, const uint8_t *seen, size_t size)
{
    uint16_t window = 0;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        window = window << 1 | !!(seen[bit / 8] & 0x80 >> bit % 8);
        if (bit + 1 >= MARKED_BITS && window >> JBD_SENSOR_BITS == JBD_SENSOR_MARKER) {
            heat->reading = window & JBD_SENSOR_MAX;
            heat->has_reading = true;
            return;
        }
    }
}

/* A stuck line reads as a blank word, which teaches nothing. */
static void learn_calibration(struct jbd_heat *heat, unsigned address, const uint8_t *word)
{
    uint16_t value = (word[1] << 8 | word[0]) & JBD_SENSOR_MAX;
    if (!value || value == JBD_SENSOR_MAX)
        return;
    if (address == JBD_OTP_AT_30C)
        heat->at_30c = value;
    if (address == JBD_OTP_AT_80C)
        heat->at_80c = value;
}

void jbd_model_learn_heat(struct jbd_model *model, const uint8_t *seen, size_t size)
{
    const uint8_t *command = model->transfer.bytes.data;
    if (command[0] == JBD_READ_TEMPERATURE && command[1] == JBD_SENSOR)
        learn_reading(&model->heat, seen, size);
    if (command[0] == JBD_READ_OTP && size >= 2)
        learn_calibration(&model->heat, command[1] << 8 | command[2], seen);
}

static double last_celsius(const struct jbd_heat *heat)
{
    return 30 + (heat->reading - heat->at_30c) * 50.0 / (heat->at_80c - heat->at_30c);
}

/* Once it is lit, the guard dims it, and that takes the display off and on. */
bool jbd_must_stay_dark(const struct model *model)
{
    const struct jbd_heat *heat = &((const struct jbd_model *)model)->heat;
    bool is_known =
        heat->has_reading && heat->at_30c && heat->at_80c && heat->at_30c != heat->at_80c;
    return !heat->was_lit && is_known && last_celsius(heat) > heat->limit_c;
}

void jbd_model_check_heat(struct jbd_model *model)
{
    if (jbd_must_stay_dark(&model->chip.model))
        chip_model_report(
            &model->chip, "lit-while-hot",
            "The display goes on although the panel last measured %.1f C, over its limit "
            "of %g C. Let it cool, then let the server power it on, which measures it first.",
            last_celsius(&model->heat), model->heat.limit_c);
    model->heat.was_lit = true;
}
