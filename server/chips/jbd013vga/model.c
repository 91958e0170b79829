/* The model's life cycle, rails and chip-select frames. */
#include "chips/jbd013vga/model.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "chips/jbd013vga/rules.h"
#include "chips/setup.h"
#include "model/shared_block.h"

enum {
    LOGIC_RAILS = BIT(JBD_RAIL_VCC) | BIT(JBD_RAIL_1V2),
    COMMAND_GAP_NS = 1000,
    MOST_KEPT_BYTES = JBD_CACHE_HEADER_BYTES + JBD_CACHE_BYTES + JBD_TAIL_CLOCKS,
};

bool jbd_model_has_logic_power(const struct jbd_model *model)
{
    return (model->rails_up & LOGIC_RAILS) == LOGIC_RAILS;
}

const struct jbd_state *jbd_model_state(const struct model *model)
{
    const struct jbd_model *own = (const struct jbd_model *)model;
    return jbd_model_has_logic_power(own) ? &own->state : NULL;
}

static void blank(uint8_t **pixels)
{
    shared_block_release(*pixels);
    *pixels = shared_block_create(JBD_CACHE_BYTES);
}

void jbd_model_reset(struct jbd_model *model)
{
    model->state = (struct jbd_state){
        .status1 = JBD_SR1_RESET,
        .status2 = JBD_SR2_RESET,
        .placement = {JBD_CENTRE_ROW, JBD_CENTRE_COLUMN},
    };
    model->latched_placement = model->state.placement;
    blank(&model->latches);
}

static void lose_power(struct jbd_model *model)
{
    bool is_forgotten = model->state.is_forgotten;
    jbd_model_reset(model);
    model->state.is_forgotten = is_forgotten;
    blank(&model->cache);
}

void jbd_model_lose_state(struct jbd_model *model)
{
    lose_power(model);
    model->state.lost_state = true;
}

static struct model *clone_model(const struct model *base)
{
    const struct jbd_model *model = (const struct jbd_model *)base;
    struct jbd_model *copy = memory_copy(model, sizeof *model);
    const struct buffer *bytes = &model->transfer.bytes;
    copy->transfer.bytes = (struct buffer){0};
    buffer_append(&copy->transfer.bytes, buffer_text(bytes), bytes->size);
    shared_block_retain(copy->cache);
    shared_block_retain(copy->latches);
    return &copy->base;
}

static void destroy(struct model *base)
{
    struct jbd_model *model = (struct jbd_model *)base;
    buffer_clear(&model->transfer.bytes);
    shared_block_release(model->cache);
    shared_block_release(model->latches);
    free(model);
}

static uint64_t next_change_ns(const struct model *base)
{
    uint64_t sync_end_ns = ((const struct jbd_model *)base)->state.sync_end_ns;
    return sync_end_ns > base->now_ns ? sync_end_ns : MODEL_NEVER;
}

static void check_rail_order(struct jbd_model *model, unsigned rail, bool on)
{
    for (unsigned other = 0; other < JBD_RAIL_COUNT; other++) {
        bool is_up = model->rails_up & BIT(other);
        if (on ? other < rail && !is_up : other > rail && is_up) {
            model_report(&model->base, &jbd_rule_rail_order,
                         "Rail %s goes %s while %s is %s; switch on vcc, 1v2, then minus2v, and "
                         "switch off in reverse.",
                         model->rails[rail].name, on ? "on" : "off", model->rails[other].name,
                         on ? "off" : "on");
            return;
        }
    }
}

static void set_line(struct model *base, enum line line, uint32_t level)
{
    struct jbd_model *model = (struct jbd_model *)base;
    if (line < LINE_RAIL_0 || line >= LINE_RAIL_0 + JBD_RAIL_COUNT)
        return;
    unsigned rail = line - LINE_RAIL_0;
    bool on = level != 0;
    if (on == ((model->rails_up & BIT(rail)) != 0))
        return;
    check_rail_order(model, rail, on);
    model->rails_up ^= BIT(rail);
    if (BIT(rail) & LOGIC_RAILS) {
        lose_power(model);
        model->heat.was_lit = false;
        model->transfer.ignored = true;
        model->deselected_ns = MODEL_NEVER;
    }
}

static bool keeps_command_gap(struct jbd_model *model)
{
    if (model->deselected_ns == MODEL_NEVER)
        return true;
    uint64_t gap_ns = model->base.now_ns - model->deselected_ns;
    if (gap_ns > COMMAND_GAP_NS)
        return true;
    model_report(&model->base, &jbd_rule_command_gap,
                 "CSB is high for only %s between commands, so the chip drops the second; keep it "
                 "high for more than 1 us.",
                 text_duration(gap_ns).text);
    return false;
}

static bool begin(struct model *base, uint8_t target, uint32_t clock_hz)
{
    struct jbd_model *model = (struct jbd_model *)base;
    buffer_clear(&model->transfer.bytes);
    model->transfer = (struct jbd_transfer){
        .to_flash = target == SELECT_1,
        .start_ns = base->now_ns,
        .clock_hz = clock_hz,
        .quad_from = SIZE_MAX,
    };
    model->transfer.ignored = !model->transfer.to_flash && !keeps_command_gap(model);
    return true;
}

static void write_bytes(struct model *base, const uint8_t *bytes, size_t size,
                        enum byte_phase phase)
{
    struct jbd_model *model = (struct jbd_model *)base;
    struct jbd_transfer *transfer = &model->transfer;
    if (!size)
        return;
    if (!transfer->size && !transfer->to_flash && !jbd_model_accepts(model, bytes[0]))
        transfer->ignored = true;
    if (phase == PHASE_QUAD)
        transfer->quad_from = MIN(transfer->quad_from, transfer->size);
    buffer_append(&transfer->bytes, bytes, MIN(size, MOST_KEPT_BYTES - transfer->bytes.size));
    transfer->size += size;
}

static void read_bytes(struct model *base, uint8_t *bytes, size_t size, enum byte_phase phase,
                       const uint8_t *seen)
{
    struct jbd_model *model = (struct jbd_model *)base;
    struct jbd_transfer *transfer = &model->transfer;
    if (!size)
        return;
    if (phase == PHASE_QUAD)
        transfer->quad_from = MIN(transfer->quad_from, transfer->size);
    memset(bytes, 0, size);
    if (transfer->size && transfer->to_flash)
        jbd_model_flash_reply(model, bytes, size);
    else if (transfer->size && !transfer->ignored)
        jbd_model_reply(model, bytes, size, seen);
    transfer->read_size += size;
}

static void end(struct model *base)
{
    struct jbd_model *model = (struct jbd_model *)base;
    struct jbd_transfer *transfer = &model->transfer;
    if (!transfer->to_flash)
        model->deselected_ns = base->now_ns;
    if (transfer->size && transfer->to_flash)
        jbd_model_flash_execute(model);
    else if (transfer->size && !transfer->ignored)
        jbd_model_execute(model);
    buffer_clear(&transfer->bytes);
    transfer->size = 0;
}

static void conditions_changed(struct model *base)
{
    struct jbd_model *model = (struct jbd_model *)base;
    bool is_sagging = model_has_fault(base, FAULT_SUPPLY_SAG);
    if (is_sagging && !model->is_sagging && jbd_model_has_logic_power(model))
        jbd_model_lose_state(model);
    model->is_sagging = is_sagging;
}

/* A supply with no enable pin stays up through a power-down, and the chip has no reset pin. */
static void forget(struct model *base)
{
    ((struct jbd_model *)base)->state.is_forgotten = true;
}

static enum power_state power(const struct model *base)
{
    const struct jbd_model *model = (const struct jbd_model *)base;
    if (!model->rails_up)
        return POWER_OFF;
    if (model->state.asleep)
        return POWER_ASLEEP;
    bool has_every_rail = model->rails_up == BIT(JBD_RAIL_COUNT) - 1;
    return has_every_rail && model->state.initialised ? POWER_ON : POWER_STARTING;
}

static const struct model_ops ops = {
    .clone = clone_model,
    .destroy = destroy,
    .next_change_ns = next_change_ns,
    .set_line = set_line,
    .begin = begin,
    .write = write_bytes,
    .read = read_bytes,
    .end = end,
    .conditions_changed = conditions_changed,
    .forget = forget,
    .power = power,
    .render = jbd_model_render,
    .get_register = jbd_model_get_register,
    .explain_dark = jbd_model_explain_dark,
};

struct model *jbd_model_create(const struct setup *setup, bool is_virtual)
{
    const struct settings *settings = &setup->settings;
    const struct panel_spec *spec = &setup->spec;
    struct jbd_model *model = memory_zeroed(1, sizeof *model);
    model_init(&model->base, &ops);
    model->is_virtual = is_virtual;
    model->idle_io_tied_low =
        !spec->wiring.bus.quad && settings_is(settings, "idle_io", "tied-low");
    model->has_calibration = is_virtual && settings_is(settings, "virtual_otp", "programmed");
    model->external_clock_hz = settings_number(settings, "external_clock_hz");
    model->heat.limit_c = settings_number(settings, "temperature_limit_c");
    memcpy(model->rails, spec->wiring.rails, sizeof model->rails);
    model->deselected_ns = MODEL_NEVER;
    lose_power(model);
    return &model->base;
}
