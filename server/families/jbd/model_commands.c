/* What each command does to the model, and the rules on when it may come. */
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "families/jbd/model.h"
#include "model/shared_block.h"

#define SLOW_SYNC_NS (830 * NS_PER_US)
#define FAST_SYNC_NS (420 * NS_PER_US)

enum {
    FLICKER_FREE_HZ = 60
};

static uint8_t status1(const struct jbd_model *model)
{
    return jbd_model_byte(model, JBD_WRITE_STATUS1);
}

static uint8_t status2(const struct jbd_model *model)
{
    return jbd_model_byte(model, JBD_WRITE_STATUS2);
}

static void store_byte(struct jbd_model *model, uint8_t opcode, uint8_t value)
{
    jbd_model_store(model, opcode, &value, sizeof value);
}

uint32_t jbd_model_clock_hz(const struct jbd_model *model)
{
    if (status2(model) & JBD_OSC_EXTERNAL)
        return model->external_clock_hz;
    return status2(model) & JBD_OSC_FAST ? JBD_FAST_CLOCK_HZ : JBD_SLOW_CLOCK_HZ;
}

static uint64_t sync_time_ns(const struct jbd_model *model)
{
    if (!(status2(model) & JBD_OSC_EXTERNAL))
        return status2(model) & JBD_OSC_FAST ? FAST_SYNC_NS : SLOW_SYNC_NS;
    return model->external_clock_hz ? JBD_SYNC_CYCLES * NS_PER_S / model->external_clock_hz : 0;
}

static void check_quad_read(struct jbd_model *model, uint8_t opcode)
{
    if (model->idle_io_tied_low && (opcode == JBD_READ_CACHE_QUAD || opcode == JBD_READ_CACHE_1BIT))
        chip_model_report(
            &model->chip, "quad-read",
            "Command %02X makes the chip drive IO2 and IO3, which the profile says are "
            "tied low; read with 03, or set idle_io if they are not.",
            opcode);
}

static void check_timing(struct jbd_model *model, uint8_t opcode)
{
    const struct jbd_state *state = &model->state;
    uint64_t start_ns = model->chip.model.now_ns;
    if (start_ns < state->sync_end_ns && opcode != JBD_READ_STATUS2) {
        uint64_t needed_ns = sync_time_ns(model);
        uint64_t left_ns = MIN(state->sync_end_ns - start_ns, needed_ns);
        chip_model_report(
            &model->chip, "sync-wait",
            "Command %02X comes %s after SYNC, which takes %s at this clock; wait that "
            "long, or the data gets confused.",
            opcode, text_duration(needed_ns - left_ns).text, text_duration(needed_ns).text);
    }
    uint32_t clock_hz = model->chip.model.bus.clock_hz, max_hz = model->chip.sheet->max_write_hz;
    if (max_hz && clock_hz > max_hz)
        chip_model_report(&model->chip, "clock-rate",
                          "The bus runs at %.4g MHz, and the fastest known to work is %.4g MHz; "
                          "lower it if pixels or reads go wrong.",
                          clock_hz / 1e6, max_hz / 1e6);
}

bool jbd_model_accepts(struct jbd_model *model, uint8_t opcode)
{
    check_quad_read(model, opcode);
    /* A power-down sequence has to work from any state, so it may repeat this one. */
    bool is_sleep = opcode == JBD_DEEP_POWER_DOWN;
    if (is_sleep && !chip_model_has_logic_power(&model->chip))
        return false;
    if (model->state.asleep && opcode != JBD_RESET_ENABLE && opcode != JBD_RESET) {
        if (!is_sleep)
            chip_model_report(
                &model->chip, "asleep",
                "Command %02X is sent in deep power-down; reset the chip with 66 and 99, "
                "then set it up again.",
                opcode);
        return false;
    }
    if (!chip_model_begin_command(&model->chip, opcode))
        return false;
    check_timing(model, opcode);
    return true;
}

static void check_reserved(struct jbd_model *model, const char *name, uint8_t value, uint8_t mask)
{
    if (value & mask)
        chip_model_report(&model->chip, "reserved-bits",
                          "%s is written as %02X, which sets reserved bits; keep mask %02X at 0.",
                          name, value, mask);
}

static void check_write_enable(struct jbd_model *model, const char *name)
{
    if (!model->state.write_enabled)
        chip_model_report(&model->chip, "write-enable",
                          "%s is written without write enable, so it may not hold; send 06 first.",
                          name);
}

static void check_luminance_limit(struct jbd_model *model)
{
    unsigned rffq = jbd_rffq(status1(model));
    int luminance = jbd_model_number(model, JBD_WRITE_LUMINANCE, 2);
    uint16_t limit = model->traits->luminance_limits[rffq];
    if (luminance > limit)
        chip_model_report(
            &model->chip, "luminance-limit",
            "Luminance is %d, and refresh code %u allows %u; lower the luminance, and do "
            "so before raising the refresh rate.",
            luminance, rffq, limit);
}

static void check_flicker(struct jbd_model *model)
{
    double rate_hz = (double)jbd_model_clock_hz(model) * JBD_RFFQ_STEP_HZ *
                     (jbd_rffq(status1(model)) + 1) / JBD_SLOW_CLOCK_HZ;
    if (rate_hz > 0 && rate_hz < FLICKER_FREE_HZ)
        chip_model_report(&model->chip, "flicker",
                          "The panel refreshes at %.0f Hz, which flickers; use 60 Hz or more.",
                          rate_hz);
}

/* Demura is on after a reset, which is harmless until it is confirmed or the display is lit. */
static void check_demura(struct jbd_model *model)
{
    const struct jbd_state *state = &model->state;
    struct jbd_placement placement = jbd_model_placement(model);
    int current = jbd_model_number(model, JBD_WRITE_CURRENT, 1);
    if (!(status1(model) & JBD_SR1_DEMURA) || !(state->status1_written || state->display_on))
        return;
    if (placement.row != JBD_CENTRE_ROW || placement.column != JBD_CENTRE_COLUMN)
        chip_model_report(
            &model->chip, "demura-offset",
            "Demura is on with offset (%u, %u), but fits only (12, 10); centre the picture "
            "or clear bit 7 of SR1.",
            placement.row, placement.column);
    if (placement.mirror_x || placement.mirror_y)
        chip_model_report(
            &model->chip, "demura-mirror",
            "Demura is on with a mirror, so it corrects the wrong pixels; send 71 and "
            "mirror the picture itself, or clear bit 7 of SR1.");
    if (current != JBD_UNKNOWN && current != 10 && current != 30 && current != 50)
        chip_model_report(
            &model->chip, "demura-current",
            "Demura is on with current %d, but has data only for 10, 30 and 50; use one of "
            "those or clear bit 7 of SR1.",
            current);
}

static void write_status1(struct jbd_model *model, const uint8_t *value)
{
    struct jbd_state *state = &model->state;
    check_write_enable(model, "SR1");
    check_reserved(model, "SR1", value[0], JBD_SR1_RESERVED);
    if ((value[0] & JBD_SR1_GAMMA) && !state->initialised)
        chip_model_report(
            &model->chip, "gamma-before-init",
            "SR1 = %02X enables gamma before the initial flow; write it with bit 6 clear, "
            "finish the flow, then set the bit.",
            value[0]);
    store_byte(model, JBD_WRITE_STATUS1, value[0] & ~JBD_SR1_RESERVED);
    state->status1_written = true;
    check_luminance_limit(model);
    check_flicker(model);
    check_demura(model);
}

static void write_status2(struct jbd_model *model, const uint8_t *value)
{
    struct jbd_state *state = &model->state;
    uint8_t wanted = value[0] & JBD_SR2_WRITABLE;
    check_write_enable(model, "SR2");
    check_reserved(model, "SR2", value[0], JBD_SR2_RESERVED);
    if (wanted != status2(model) && state->display_on)
        chip_model_report(
            &model->chip, "status2-flow",
            "SR2 changes from %02X to %02X while the display is on; send A9 before it, and "
            "A3 and 97 after it.",
            status2(model), wanted);
    if ((wanted & JBD_OSC_EXTERNAL) && !model->external_clock_hz)
        chip_model_report(&model->chip, "external-clock",
                          "SR2 = %02X selects a clock on XIN, and the profile names none; set "
                          "external_clock_hz, or clear bit 1.",
                          value[0]);
    store_byte(model, JBD_WRITE_STATUS2, wanted);
}

static void write_status3(struct jbd_model *model, const uint8_t *value)
{
    chip_model_report(&model->chip, "undocumented",
                      "The bits of SR3 are not documented, so the model cannot say what %02X does.",
                      value[0]);
    store_byte(model, JBD_WRITE_STATUS3, value[0]);
}

static void write_luminance(struct jbd_model *model, const uint8_t *value)
{
    bool changes = (value[0] << 8 | value[1]) != jbd_model_number(model, JBD_WRITE_LUMINANCE, 2);
    if (changes && model->state.display_on && (status2(model) & JBD_SR2_SYNC_S))
        chip_model_report(
            &model->chip, "luminance-flow",
            "Luminance changes while the display is on and SYNC_S is 1; send A9 before it, "
            "and A3 and 97 after it.");
    jbd_model_store(model, JBD_WRITE_LUMINANCE, value, 2);
    check_luminance_limit(model);
}

static void write_current(struct jbd_model *model, const uint8_t *value)
{
    check_reserved(model, "The current", value[0], (uint8_t)~JBD_MAX_CURRENT);
    store_byte(model, JBD_WRITE_CURRENT, value[0] & JBD_MAX_CURRENT);
    check_demura(model);
}

static void write_offset(struct jbd_model *model, const uint8_t *value)
{
    uint8_t row = value[0] & JBD_OFFSET_BITS, column = value[1] & JBD_OFFSET_BITS;
    check_reserved(model, "The row offset", value[0], (uint8_t)~JBD_OFFSET_BITS);
    check_reserved(model, "The column offset", value[1], (uint8_t)~JBD_OFFSET_BITS);
    jbd_model_store(model, JBD_WRITE_OFFSET, (const uint8_t[]){row, column}, 2);
    if (row > JBD_LAST_OFFSET_ROW || column > JBD_LAST_OFFSET_COLUMN)
        chip_model_report(
            &model->chip, "offset-range",
            "Offset (%u, %u) is beyond (24, 20), the furthest that the initial flow uses; "
            "stay within it.",
            row, column);
    check_demura(model);
}

static void set_mirror(struct jbd_model *model, uint8_t opcode)
{
    struct jbd_state *state = &model->state;
    bool keeps = opcode != JBD_MIRROR_NONE;
    state->mirror_x = opcode == JBD_MIRROR_X || (keeps && state->mirror_x);
    state->mirror_y = opcode == JBD_MIRROR_Y || (keeps && state->mirror_y);
    check_demura(model);
}

static void latch(struct jbd_model *model)
{
    struct jbd_state *state = &model->state;
    shared_block_release(model->latches);
    model->latches = shared_block_retain(model->cache);
    model->latched_placement = jbd_model_placement(model);
    state->sync_end_ns = model->chip.model.now_ns + sync_time_ns(model);
    state->initialised = state->status1_written;
    state->lost_state = state->lost_state && !state->initialised;
    /* A weak supply gives way once the pixels draw current. */
    if (model->is_sagging && state->display_on)
        jbd_model_lose_state(model);
}

static void reset(struct jbd_model *model)
{
    if (!model->state.reset_enabled) {
        chip_model_report(
            &model->chip, "reset-enable",
            "Reset (99) does not directly follow reset enable; send 66 just before it.");
        chip_model_cancel_waits(&model->chip, (struct moment){MOMENT_COMMAND, JBD_RESET});
        return;
    }
    chip_model_reset(&model->chip);
    model->is_forgotten = false;
}

static void act(struct jbd_model *model, const struct register_info *info)
{
    struct jbd_state *state = &model->state;
    switch (info->opcode) {
    case JBD_SYNC:
        latch(model);
        break;
    case JBD_WRITE_ENABLE:
    case JBD_WRITE_DISABLE:
        state->write_enabled = info->opcode == JBD_WRITE_ENABLE;
        break;
    case JBD_DISPLAY_ON:
        state->display_on = true;
        jbd_model_check_heat(model);
        check_flicker(model);
        check_demura(model);
        break;
    case JBD_DISPLAY_OFF:
        state->display_on = false;
        break;
    case JBD_MIRROR_NONE:
    case JBD_MIRROR_X:
    case JBD_MIRROR_Y:
        set_mirror(model, info->opcode);
        break;
    case JBD_RESET:
        reset(model);
        break;
    case JBD_DEEP_POWER_DOWN:
        state->asleep = true;
        break;
    case JBD_TEST_CHECK_1:
    case JBD_TEST_CHECK_2:
        chip_model_report(
            &model->chip, "undocumented",
            "The pattern of %s is not documented; the snapshot shows a checkerboard in its "
            "place.",
            info->name);
        state->self_test = info->opcode;
        break;
    case JBD_TEST_ALL_OFF:
    case JBD_TEST_ALL_ON:
        state->self_test = info->opcode;
        break;
    default:
        break;
    }
}

/* The commands that need more than their row of the register table. */
static const struct form {
    uint8_t opcode;
    uint16_t parameters;
    bool is_open_ended; /* more bytes may follow */
    bool is_undocumented;
    void (*write)(struct jbd_model *model, const uint8_t *value);
} forms[] = {
    {JBD_WRITE_STATUS1, 1, .write = write_status1},
    {JBD_WRITE_STATUS2, 1, .write = write_status2},
    {JBD_WRITE_STATUS3, 1, .write = write_status3},
    {JBD_WRITE_LUMINANCE, 2, .write = write_luminance},
    {JBD_WRITE_CURRENT, 1, .write = write_current},
    {JBD_WRITE_OFFSET, 2, .write = write_offset},
    {JBD_WRITE_CACHE, 4, true},
    {JBD_WRITE_CACHE_QUAD, 4, true},
    {JBD_READ_CACHE, 4, true},
    {JBD_READ_OTP, 3, true},
    {JBD_READ_TEMPERATURE, 1, true},
    {JBD_DEEP_POWER_DOWN, 0, true},
    {JBD_READ_CACHE_QUAD, .is_undocumented = true},
    {JBD_WRITE_CACHE_1BIT, .is_undocumented = true},
    {JBD_WRITE_CACHE_1BIT_FAST, .is_undocumented = true},
    {JBD_READ_CACHE_1BIT, .is_undocumented = true},
    {JBD_READ_CHECKSUM, .is_undocumented = true},
    {JBD_WRITE_OTP, .is_undocumented = true},
};

static struct form form_of(const struct register_info *info, const struct jbd_transfer *transfer)
{
    uint8_t opcode = transfer->bytes.data[0];
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (forms[i].opcode == opcode)
            return forms[i];
    }
    bool writes =
        info && info->access & ACCESS_WRITE && opcode == info->opcode && !transfer->read_size;
    return (struct form){opcode, writes ? info->size : 0};
}

static bool is_well_formed(struct jbd_model *model, const struct form *form, const char *name)
{
    const struct jbd_transfer *transfer = &model->transfer;
    size_t parameters = transfer->size - 1;
    bool has_quad_data = form->opcode == JBD_WRITE_CACHE_QUAD && parameters > form->parameters;
    if (form->is_undocumented) {
        chip_model_report(
            &model->chip, "undocumented",
            "Only the name of command %02X (%s) is known, so the model cannot follow it.",
            form->opcode, name);
        return false;
    }
    if (parameters < form->parameters) {
        chip_model_report(&model->chip, "command-length",
                          "Command %02X (%s) has %zu of its %u parameter bytes; send them all.",
                          form->opcode, name, parameters, form->parameters);
        return false;
    }
    if (transfer->quad_from != (has_quad_data ? JBD_CACHE_HEADER_BYTES : SIZE_MAX)) {
        chip_model_report(
            &model->chip, "bus-width",
            "Command %02X (%s) uses the wrong number of data lines; the pixels of 62 go on "
            "four, and all else on one.",
            form->opcode, name);
        return false;
    }
    if (parameters > form->parameters && !form->is_open_ended)
        chip_model_report(
            &model->chip, "extra-bytes",
            "Command %02X (%s) has %zu parameter bytes and takes %u; leave the rest out.",
            form->opcode, name, parameters, form->parameters);
    return true;
}

void jbd_model_execute(struct jbd_model *model)
{
    const uint8_t *bytes = model->transfer.bytes.data;
    const struct register_info *info = chip_model_register_info(&model->chip, bytes[0]);
    struct form form = form_of(info, &model->transfer);
    if (!info) {
        chip_model_report(
            &model->chip, "unknown-command",
            "Command %02X is not known for this chip; check that the code is meant for it.",
            bytes[0]);
    } else if (is_well_formed(model, &form, info->name)) {
        if (form.write)
            form.write(model, bytes + 1);
        else if (form.opcode == JBD_WRITE_CACHE || form.opcode == JBD_WRITE_CACHE_QUAD)
            jbd_model_write_cache(model);
        else if (form.parameters && !form.is_open_ended)
            jbd_model_store(model, form.opcode, bytes + 1, form.parameters);
        else
            act(model, info);
    }
    model->state.reset_enabled = form.opcode == JBD_RESET_ENABLE;
}
