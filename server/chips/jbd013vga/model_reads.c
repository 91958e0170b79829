/* What the model answers, and what a twin learns from a real panel's answers. */
#include <math.h>
#include <string.h>

#include "chips/jbd013vga/model.h"

/* A virtual panel's own values; no real panel's are known. */
enum {
    VIRTUAL_AT_30C = 1790,
    VIRTUAL_AT_80C = 2190,
    VIRTUAL_SENSOR_DELAY_BITS = 83,
};
static const char virtual_die_id[JBD_OTP_WORD_BYTES + 1] = "VIRTUAL-4010";
static const char virtual_unique_id[JBD_UNIQUE_ID_BYTES + 1] = "PANELBENCH-4010";

enum {
    OTP_HEADER_BYTES = 4,
    SENSOR_HEADER_BYTES = 4,
    LONGEST_REPLY_BYTES = 16,
};

/* Fills in the value that a read opcode gives, and returns whether it is known. */
static bool register_value(const struct jbd_model *model, uint8_t opcode, uint8_t *value)
{
    const struct jbd_state *state = &model->state;
    switch (opcode) {
    case JBD_READ_STATUS1:
        value[0] = state->status1;
        return !state->is_forgotten || state->status1_written;
    case JBD_READ_STATUS2:
        value[0] = state->status2;
        if (model->base.now_ns < state->sync_end_ns)
            value[0] |= JBD_SR2_RELOADING;
        return !state->is_forgotten;
    case JBD_READ_STATUS3:
        value[0] = state->status3;
        return state->knows_status3;
    case JBD_READ_LUMINANCE:
        value[0] = state->luminance >> 8;
        value[1] = state->luminance;
        return state->knows_luminance;
    case JBD_READ_CURRENT:
        value[0] = state->current;
        return state->knows_current;
    case JBD_READ_OFFSET:
        value[0] = state->placement.row;
        value[1] = state->placement.column;
        return !state->is_forgotten;
    case JBD_READ_ID:
        value[0] = JBD_ID_MAKER;
        value[1] = JBD_ID_PART >> 8;
        value[2] = JBD_ID_PART & 0xFF;
        return true;
    case JBD_READ_UNIQUE_ID:
        if (model->is_virtual)
            memcpy(value, virtual_unique_id, JBD_UNIQUE_ID_BYTES);
        return model->is_virtual;
    default:
        return false;
    }
}

bool jbd_model_get_register(const struct model *base, const struct register_info *info,
                            enum chip_select chip, uint8_t *value)
{
    (void)chip;
    const struct jbd_model *model = (const struct jbd_model *)base;
    return jbd_model_has_logic_power(model) &&
           register_value(model, info->read_opcode ? info->read_opcode : info->opcode, value);
}

static void otp_word(const struct jbd_model *model, unsigned address, uint8_t *word)
{
    if (!model->has_calibration)
        return;
    if (address == JBD_OTP_DIE_ID)
        memcpy(word, virtual_die_id, JBD_OTP_WORD_BYTES);
    if (address == JBD_OTP_AT_30C || address == JBD_OTP_AT_80C) {
        unsigned reading = address == JBD_OTP_AT_30C ? VIRTUAL_AT_30C : VIRTUAL_AT_80C;
        word[0] = reading & 0xFF;
        word[1] = reading >> 8;
    }
}

/* The marker and the value, at another bit position each time. */
static void sensor_stream(const struct jbd_model *model, uint8_t *stream)
{
    double per_degree = (VIRTUAL_AT_80C - VIRTUAL_AT_30C) / 50.0;
    double reading = VIRTUAL_AT_30C + (model->base.conditions.temperature_c - 30) * per_degree;
    uint32_t bits = JBD_SENSOR_MARKER << JBD_SENSOR_BITS |
                    (uint32_t)lround(fmin(fmax(reading, 0), JBD_SENSOR_MOST));
    size_t first = VIRTUAL_SENSOR_DELAY_BITS + model->temperature_reads % 8;
    for (size_t i = 0; i < 16; i++) {
        if (bits & 0x8000 >> i)
            stream[(first + i) / 8] |= 0x80 >> (first + i) % 8;
    }
}

/*
 * A twin takes values that it cannot know, and recognises a chip that has reset. It takes nothing
 * else, because a broken bus gives answers too.
 */
static void learn(struct jbd_model *model, uint8_t opcode, const uint8_t *seen, size_t size)
{
    struct jbd_state *state = &model->state;
    if (opcode == JBD_READ_STATUS1 && seen[0] == JBD_SR1_RESET && state->status1 != JBD_SR1_RESET)
        jbd_model_lose_state(model);
    if (model->is_virtual)
        return;
    if (opcode == JBD_READ_STATUS3 && !state->knows_status3) {
        state->status3 = seen[0];
        state->knows_status3 = true;
    }
    if (opcode == JBD_READ_CURRENT && !state->knows_current && seen[0] <= JBD_MOST_CURRENT) {
        state->current = seen[0];
        state->knows_current = true;
    }
    if (opcode == JBD_READ_LUMINANCE && !state->knows_luminance && size >= 2 &&
        (seen[0] << 8 | seen[1]) <= jbd_luminance_limits[0]) {
        state->luminance = seen[0] << 8 | seen[1];
        state->knows_luminance = true;
    }
}

void jbd_model_reply(struct jbd_model *model, uint8_t *bytes, size_t size, const uint8_t *seen)
{
    const struct jbd_transfer *transfer = &model->transfer;
    const uint8_t *command = transfer->bytes.data;
    uint8_t reply[LONGEST_REPLY_BYTES] = {0};
    size_t header_size = 1;
    if (command[0] == JBD_READ_CACHE) {
        jbd_model_read_cache(model, bytes, size);
        return;
    }
    if (command[0] == JBD_READ_OTP) {
        header_size = OTP_HEADER_BYTES;
        if (transfer->size >= header_size)
            otp_word(model, command[1] << 8 | command[2], reply);
    } else if (command[0] == JBD_READ_TEMPERATURE) {
        header_size = SENSOR_HEADER_BYTES;
        model->temperature_reads += transfer->read_size == 0;
        sensor_stream(model, reply);
    } else {
        register_value(model, command[0], reply);
    }
    /* The chip shifts its reply out with every clock, whether or not the host is listening. */
    size_t clocked = transfer->size + transfer->read_size;
    for (size_t i = 0; i < size && clocked + i < header_size + sizeof reply; i++) {
        if (clocked + i >= header_size)
            bytes[i] = reply[clocked + i - header_size];
    }
    if (seen && clocked == 1)
        learn(model, command[0], seen, size);
    if (seen && header_size > 1 && transfer->size == header_size && !transfer->read_size)
        jbd_model_learn_heat(model, seen, size);
}
