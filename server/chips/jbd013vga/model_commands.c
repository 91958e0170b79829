/* What each command does to the model, and the rules on when it may come. */
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "chips/jbd013vga/model.h"
#include "chips/jbd013vga/rules.h"
#include "model/shared_block.h"

#define SHORTEST_KNOWN_RESET_NS (10 * NS_PER_MS)
#define SLOW_SYNC_NS (830 * NS_PER_US)
#define FAST_SYNC_NS (420 * NS_PER_US)

enum {
    FLICKER_FREE_HZ = 60
};

static unsigned rffq(const struct jbd_state *state)
{
    return (state->status1 & JBD_SR1_RFFQ) >> JBD_SR1_RFFQ_SHIFT;
}

uint32_t jbd_model_clock_hz(const struct jbd_model *model)
{
    if (model->state.status2 & JBD_OSC_EXTERNAL)
        return model->external_clock_hz;
    return model->state.status2 & JBD_OSC_FAST ? JBD_FAST_CLOCK_HZ : JBD_SLOW_CLOCK_HZ;
}

static uint64_t sync_time_ns(const struct jbd_model *model)
{
    if (!(model->state.status2 & JBD_OSC_EXTERNAL))
        return model->state.status2 & JBD_OSC_FAST ? FAST_SYNC_NS : SLOW_SYNC_NS;
    return model->external_clock_hz ? JBD_SYNC_CYCLES * NS_PER_S / model->external_clock_hz : 0;
}

static void check_hazards(struct jbd_model *model, uint8_t opcode)
{
    if (model->idle_io_tied_low && (opcode == JBD_READ_CACHE_QUAD || opcode == JBD_READ_CACHE_1BIT))
        model_report(&model->base, &jbd_rule_quad_read,
                     "Command %02X makes the chip drive IO2 and IO3, which the profile says are "
                     "tied low; read with 03, or set idle_io if they are not.",
                     opcode);
    if (opcode == JBD_WRITE_OTP)
        model_report(&model->base, &jbd_rule_otp_write,
                     "Command 82 burns the OTP that holds the panel's calibration, which cannot be "
                     "undone; leave it out.");
}

static void check_timing(struct jbd_model *model, uint8_t opcode)
{
    const struct jbd_state *state = &model->state;
    uint64_t start_ns = model->transfer.start_ns;
    if (start_ns < state->sync_end_ns && opcode != JBD_READ_STATUS2) {
        uint64_t needed_ns = sync_time_ns(model);
        uint64_t left_ns = MIN(state->sync_end_ns - start_ns, needed_ns);
        model_report(&model->base, &jbd_rule_sync_wait,
                     "Command %02X comes %s after SYNC, which takes %s at this clock; wait that "
                     "long, or the data gets confused.",
                     opcode, text_duration(needed_ns - left_ns).text,
                     text_duration(needed_ns).text);
    }
    if (start_ns < state->reset_end_ns)
        model_report(&model->base, &jbd_rule_reset_wait,
                     "Command %02X comes %s after the reset; known drivers wait 10 to 70 ms.",
                     opcode,
                     text_duration(start_ns + SHORTEST_KNOWN_RESET_NS - state->reset_end_ns).text);
    if (model->transfer.clock_hz > JBD_FASTEST_KNOWN_BUS_HZ)
        model_report(&model->base, &jbd_rule_clock_rate,
                     "The bus runs at %.4g MHz, and the fastest known to work is 32 MHz; lower it "
                     "if pixels or reads go wrong.",
                     model->transfer.clock_hz / 1e6);
}

bool jbd_model_accepts(struct jbd_model *model, uint8_t opcode)
{
    check_hazards(model, opcode);
    /* A power-down sequence has to work from any state, so it may repeat this one. */
    bool is_sleep = opcode == JBD_DEEP_POWER_DOWN;
    if (!jbd_model_has_logic_power(model)) {
        if (!is_sleep)
            model_report(
                &model->base, &jbd_rule_unpowered,
                "Command %02X is sent while the chip has no power; put \"power on\" first.",
                opcode);
        return false;
    }
    if (model->state.asleep && opcode != JBD_RESET_ENABLE && opcode != JBD_RESET) {
        if (!is_sleep)
            model_report(&model->base, &jbd_rule_asleep,
                         "Command %02X is sent in deep power-down; reset the chip with 66 and 99, "
                         "then set it up again.",
                         opcode);
        return false;
    }
    check_timing(model, opcode);
    return true;
}

static void check_reserved(struct jbd_model *model, const char *name, uint8_t value, uint8_t mask)
{
    if (value & mask)
        model_report(&model->base, &jbd_rule_reserved_bits,
                     "%s is written as %02X, which sets reserved bits; keep mask %02X at 0.", name,
                     value, mask);
}

static void check_write_enable(struct jbd_model *model, const char *name)
{
    if (!model->state.write_enabled)
        model_report(&model->base, &jbd_rule_write_enable,
                     "%s is written without write enable, so it may not hold; send 06 first.",
                     name);
}

static void check_luminance_limit(struct jbd_model *model)
{
    const struct jbd_state *state = &model->state;
    uint16_t limit = jbd_luminance_limits[rffq(state)];
    if (state->knows_luminance && state->luminance > limit)
        model_report(&model->base, &jbd_rule_luminance_limit,
                     "Luminance is %u, and refresh code %u allows %u; lower the luminance, and do "
                     "so before raising the refresh rate.",
                     state->luminance, rffq(state), limit);
}

static void check_flicker(struct jbd_model *model)
{
    double rate_hz = (double)jbd_model_clock_hz(model) * JBD_RFFQ_STEP_HZ *
                     (rffq(&model->state) + 1) / JBD_SLOW_CLOCK_HZ;
    if (rate_hz > 0 && rate_hz < FLICKER_FREE_HZ)
        model_report(&model->base, &jbd_rule_flicker,
                     "The panel refreshes at %.0f Hz, which flickers; use 60 Hz or more.", rate_hz);
}

/* Demura is on after a reset, which is harmless until it is confirmed or the display is lit. */
static void check_demura(struct jbd_model *model)
{
    const struct jbd_state *state = &model->state;
    const struct jbd_placement *placement = &state->placement;
    if (!(state->status1 & JBD_SR1_DEMURA) || !(state->status1_written || state->display_on))
        return;
    if (placement->row != JBD_CENTRE_ROW || placement->column != JBD_CENTRE_COLUMN)
        model_report(
            &model->base, &jbd_rule_demura_offset,
            "Demura is on with offset (%u, %u), but fits only (12, 10); centre the picture "
            "or clear bit 7 of SR1.",
            placement->row, placement->column);
    if (placement->mirror_x || placement->mirror_y)
        model_report(&model->base, &jbd_rule_demura_mirror,
                     "Demura is on with a mirror, so it corrects the wrong pixels; send 71 and "
                     "mirror the picture itself, or clear bit 7 of SR1.");
    if (state->knows_current && state->current != 10 && state->current != 30 &&
        state->current != 50)
        model_report(
            &model->base, &jbd_rule_demura_current,
            "Demura is on with current %u, but has data only for 10, 30 and 50; use one of "
            "those or clear bit 7 of SR1.",
            state->current);
}

static void write_status1(struct jbd_model *model, const uint8_t *value)
{
    struct jbd_state *state = &model->state;
    check_write_enable(model, "SR1");
    check_reserved(model, "SR1", value[0], JBD_SR1_RESERVED);
    if ((value[0] & JBD_SR1_GAMMA) && !state->initialised)
        model_report(&model->base, &jbd_rule_gamma_before_init,
                     "SR1 = %02X enables gamma before the initial flow; write it with bit 6 clear, "
                     "finish the flow, then set the bit.",
                     value[0]);
    state->status1 = value[0] & ~JBD_SR1_RESERVED;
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
    if (wanted != state->status2 && state->display_on)
        model_report(
            &model->base, &jbd_rule_status2_flow,
            "SR2 changes from %02X to %02X while the display is on; send A9 before it, and "
            "A3 and 97 after it.",
            state->status2, wanted);
    if ((wanted & JBD_OSC_EXTERNAL) && !model->external_clock_hz)
        model_report(&model->base, &jbd_rule_external_clock,
                     "SR2 = %02X selects a clock on XIN, and the profile names none; set "
                     "external_clock_hz, or clear bit 1.",
                     value[0]);
    state->status2 = wanted;
}

static void write_status3(struct jbd_model *model, const uint8_t *value)
{
    model_report(&model->base, &jbd_rule_undocumented,
                 "The bits of SR3 are not documented, so the model cannot say what %02X does.",
                 value[0]);
    model->state.status3 = value[0];
    model->state.knows_status3 = true;
}

static void write_luminance(struct jbd_model *model, const uint8_t *value)
{
    struct jbd_state *state = &model->state;
    uint16_t luminance = value[0] << 8 | value[1];
    bool changes = !state->knows_luminance || luminance != state->luminance;
    if (changes && state->display_on && (state->status2 & JBD_SR2_SYNC_S))
        model_report(
            &model->base, &jbd_rule_luminance_flow,
            "Luminance changes while the display is on and SYNC_S is 1; send A9 before it, "
            "and A3 and 97 after it.");
    state->luminance = luminance;
    state->knows_luminance = true;
    check_luminance_limit(model);
}

static void write_current(struct jbd_model *model, const uint8_t *value)
{
    check_reserved(model, "The current", value[0], (uint8_t)~JBD_MOST_CURRENT);
    model->state.current = value[0] & JBD_MOST_CURRENT;
    model->state.knows_current = true;
    check_demura(model);
}

static void write_offset(struct jbd_model *model, const uint8_t *value)
{
    struct jbd_placement *placement = &model->state.placement;
    check_reserved(model, "The row offset", value[0], (uint8_t)~JBD_OFFSET_BITS);
    check_reserved(model, "The column offset", value[1], (uint8_t)~JBD_OFFSET_BITS);
    placement->row = value[0] & JBD_OFFSET_BITS;
    placement->column = value[1] & JBD_OFFSET_BITS;
    if (placement->row > JBD_LAST_OFFSET_ROW || placement->column > JBD_LAST_OFFSET_COLUMN)
        model_report(&model->base, &jbd_rule_offset_range,
                     "Offset (%u, %u) is beyond (24, 20), the furthest that the initial flow uses; "
                     "stay within it.",
                     placement->row, placement->column);
    check_demura(model);
}

static void set_mirror(struct jbd_model *model, uint8_t opcode)
{
    struct jbd_placement *placement = &model->state.placement;
    bool keeps = opcode != JBD_MIRROR_NONE;
    placement->mirror_x = opcode == JBD_MIRROR_X || (keeps && placement->mirror_x);
    placement->mirror_y = opcode == JBD_MIRROR_Y || (keeps && placement->mirror_y);
    check_demura(model);
}

static void latch(struct jbd_model *model)
{
    struct jbd_state *state = &model->state;
    shared_block_release(model->latches);
    model->latches = shared_block_retain(model->cache);
    model->latched_placement = state->placement;
    state->sync_end_ns = model->base.now_ns + sync_time_ns(model);
    state->initialised = state->status1_written;
    state->lost_state = state->lost_state && !state->initialised;
    /* A weak supply gives way once the pixels draw current. */
    if (model->is_sagging && state->display_on)
        jbd_model_lose_state(model);
}

static void reset(struct jbd_model *model)
{
    if (!model->state.reset_enabled) {
        model_report(&model->base, &jbd_rule_reset_enable,
                     "Reset (99) does not directly follow reset enable; send 66 just before it.");
        return;
    }
    jbd_model_reset(model);
    model->state.reset_end_ns = model->base.now_ns + SHORTEST_KNOWN_RESET_NS;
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
        model_report(
            &model->base, &jbd_rule_undocumented,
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

/* The commands that take parameters, or whose framing is not known. */
static const struct form {
    uint8_t opcode;
    uint8_t parameters;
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

static struct form form_of(uint8_t opcode)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (forms[i].opcode == opcode)
            return forms[i];
    }
    return (struct form){opcode};
}

static bool is_well_formed(struct jbd_model *model, const struct form *form, const char *name)
{
    const struct jbd_transfer *transfer = &model->transfer;
    size_t parameters = transfer->size - 1;
    bool has_quad_data = form->opcode == JBD_WRITE_CACHE_QUAD && parameters > form->parameters;
    if (form->is_undocumented) {
        model_report(&model->base, &jbd_rule_undocumented,
                     "Only the name of command %02X (%s) is known, so the model cannot follow it.",
                     form->opcode, name);
        return false;
    }
    if (parameters < form->parameters) {
        model_report(&model->base, &jbd_rule_command_length,
                     "Command %02X (%s) has %zu of its %u parameter bytes; send them all.",
                     form->opcode, name, parameters, form->parameters);
        return false;
    }
    if (transfer->quad_from != (has_quad_data ? JBD_CACHE_HEADER_BYTES : SIZE_MAX)) {
        model_report(
            &model->base, &jbd_rule_bus_width,
            "Command %02X (%s) uses the wrong number of data lines; the pixels of 62 go on "
            "four, and all else on one.",
            form->opcode, name);
        return false;
    }
    if (parameters > form->parameters && !form->is_open_ended)
        model_report(&model->base, &jbd_rule_extra_bytes,
                     "Command %02X (%s) has %zu parameter bytes and takes %u; leave the rest out.",
                     form->opcode, name, parameters, form->parameters);
    return true;
}

void jbd_model_execute(struct jbd_model *model)
{
    const uint8_t *bytes = model->transfer.bytes.data;
    const struct register_info *info = register_of_command(jbd_registers, 0, bytes, 1);
    struct form form = form_of(bytes[0]);
    if (!info) {
        model_report(
            &model->base, &jbd_rule_unknown_command,
            "Command %02X is not known for this chip; check that the code is meant for it.",
            bytes[0]);
    } else if (is_well_formed(model, &form, info->name)) {
        if (form.write)
            form.write(model, bytes + 1);
        else if (form.opcode == JBD_WRITE_CACHE || form.opcode == JBD_WRITE_CACHE_QUAD)
            jbd_model_write_cache(model);
        else
            act(model, info);
    }
    model->state.reset_enabled = form.opcode == JBD_RESET_ENABLE;
}
