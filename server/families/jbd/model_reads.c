/* What the model answers, and what a twin learns from a real panel's answers. */
#include <math.h>
#include <string.h>

#include "families/jbd/model.h"

/* A virtual panel's own values; no real panel's are known. */
enum {
    VIRTUAL_AT_30C = 1790,
    VIRTUAL_AT_80C = 2190,
    VIRTUAL_SENSOR_DELAY_BITS = 83,
};
#define VIRTUAL_PER_DEGREE ((VIRTUAL_AT_80C - VIRTUAL_AT_30C) / 50.0F)
static const char virtual_die_id[JBD_OTP_WORD_BYTES + 1] = "VIRTUAL-4010";

enum {
    OTP_HEADER_BYTES = 4,
    SENSOR_HEADER_BYTES = 4,
};

/* The register that an opcode reads, or NULL. */
static const struct register_info *register_read_by(const struct jbd_model *model, uint8_t opcode)
{
    const struct register_info *info = chip_model_register_info(&model->chip, opcode);
    bool reads = info && info->access & ACCESS_READ &&
                 opcode == (info->read_opcode ? info->read_opcode : info->opcode);
    return reads ? info : NULL;
}

static struct register_value present_value(const struct jbd_model *model, uint8_t opcode)
{
    struct register_value value = chip_model_value(&model->chip, 0, opcode);
    if (opcode == JBD_WRITE_STATUS2 && model->chip.model.now_ns < model->state.sync_end_ns)
        value.bytes[0] |= JBD_SR2_RELOADING;
    return value;
}

/*
 * No document gives the timing of the scan. SPF is 1 in every second read of a run of reads, so a
 * poll for either level ends, and a single read does not depend on the time.
 */
static uint8_t status2_flags(const struct jbd_model *model)
{
    bool is_scanning = model->state.status2_reads % 2 && jbd_model_clock_hz(model);
    return (is_scanning ? JBD_SR2_SCANNING : 0) |
           (model->state.power_on_flag ? JBD_SR2_POWER_ON_RESET : 0);
}

static void read_register(const struct jbd_model *model, uint8_t opcode, uint8_t *reply)
{
    const struct register_info *info = register_read_by(model, opcode);
    if (info)
        memcpy(reply, present_value(model, info->opcode).bytes, MAX_REGISTER_BYTES);
    if (opcode == JBD_READ_STATUS2)
        reply[0] |= status2_flags(model);
}

bool jbd_model_get_register(const struct model *base, const struct register_info *info,
                            enum chip_select chip, uint8_t *value)
{
    (void)chip;
    const struct jbd_model *model = (const struct jbd_model *)base;
    struct register_value kept = present_value(model, info->opcode);
    if (!chip_model_has_logic_power(&model->chip) || !jbd_knows_register(base, info->opcode) ||
        !register_value_is_known(&kept, info->size))
        return false;
    memcpy(value, kept.bytes, info->size);
    return true;
}

/* IEEE 754 binary32, with its lowest byte first like the rest of a word. */
static void put_float(uint8_t *bytes, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    for (size_t i = 0; i < sizeof bits; i++)
        bytes[i] = bits >> 8 * i;
}

static void otp_word(const struct jbd_model *model, unsigned address, uint8_t *word)
{
    if (!model->has_calibration)
        return;
    if (address == JBD_OTP_DIE_ID)
        memcpy(word, virtual_die_id, JBD_OTP_WORD_BYTES);
    if (address == JBD_OTP_SLOPE) {
        put_float(word, 1 / VIRTUAL_PER_DEGREE);
        put_float(word + sizeof(float), VIRTUAL_PER_DEGREE);
    }
    if (address == JBD_OTP_AT_30C || address == JBD_OTP_AT_80C) {
        unsigned reading = address == JBD_OTP_AT_30C ? VIRTUAL_AT_30C : VIRTUAL_AT_80C;
        word[0] = reading & 0xFF;
        word[1] = reading >> 8;
    }
}

/* The marker and the value, at another bit position each time. */
static void sensor_stream(const struct jbd_model *model, uint8_t *stream)
{
    double reading =
        VIRTUAL_AT_30C + (model->chip.model.conditions.temperature_c - 30) * VIRTUAL_PER_DEGREE;
    uint32_t bits = JBD_SENSOR_MARKER << JBD_SENSOR_BITS |
                    (uint32_t)lround(fmin(fmax(reading, 0), JBD_SENSOR_MAX));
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
    const struct register_info *info = register_read_by(model, opcode);
    uint8_t at_reset = model->traits->status1_reset;
    if (opcode == JBD_READ_STATUS1 && seen[0] == at_reset &&
        jbd_model_byte(model, JBD_WRITE_STATUS1) != at_reset)
        jbd_model_lose_state(model);
    if (model->is_virtual || !info || size < info->size ||
        chip_model_value(&model->chip, 0, info->opcode).known)
        return;
    bool is_plausible = opcode == JBD_READ_STATUS3 ||
                        (opcode == JBD_READ_CURRENT && seen[0] <= JBD_MAX_CURRENT) ||
                        (opcode == JBD_READ_LUMINANCE && size >= 2 &&
                         (seen[0] << 8 | seen[1]) <= model->traits->luminance_limits[0]);
    if (is_plausible)
        jbd_model_store(model, info->opcode, seen, info->size);
}

void jbd_model_reply(struct jbd_model *model, uint8_t *bytes, size_t size, const uint8_t *seen)
{
    const struct jbd_transfer *transfer = &model->transfer;
    const uint8_t *command = transfer->bytes.data;
    uint8_t reply[MAX_REGISTER_BYTES] = {0};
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
        if (transfer->size > 1 && command[1] == JBD_SENSOR)
            sensor_stream(model, reply);
    } else {
        read_register(model, command[0], reply);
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
