#include "chips/dsi/model.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "dsi/dcs.h"
#include "wiring/framing.h"

bool dsi_model_is_listening(const struct dsi_model *panel)
{
    return panel->supplies[SUPPLY_LOGIC].is_on && !panel->is_in_reset;
}

const struct dsi_supply *dsi_model_missing_supply(const struct dsi_model *panel)
{
    for (size_t i = 0; i < MOST_SUPPLIES && panel->chip->supplies[i].rail; i++) {
        if (!panel->supplies[i].is_on)
            return &panel->chip->supplies[i];
    }
    return NULL;
}

void dsi_model_settle(struct dsi_model *panel, uint64_t duration_ns)
{
    panel->settled_ns = MAX(panel->settled_ns, panel->model.now_ns + duration_ns);
}

uint64_t dsi_model_since_ns(const struct dsi_model *panel, uint64_t moment_ns)
{
    return moment_ns == MODEL_NEVER ? MODEL_NEVER : panel->model.now_ns - moment_ns;
}

uint8_t dsi_model_byte(const struct dsi_model *panel, uint16_t page, uint8_t opcode, size_t index)
{
    return register_file_read(&panel->registers, page, opcode).bytes[index];
}

uint8_t dsi_model_power_mode(const struct dsi_model *panel)
{
    const struct dsi_state *state = &panel->state;
    return DCS_POWER_NORMAL | (state->is_awake ? DCS_POWER_AWAKE : 0) |
           (state->is_display_on ? DCS_POWER_DISPLAY_ON : 0) |
           (state->is_idle ? DCS_POWER_IDLE : 0);
}

void dsi_model_switch(struct dsi_model *panel, uint8_t opcode)
{
    struct dsi_state *state = &panel->state;
    if (opcode == DCS_SLEEP_IN || opcode == DCS_SLEEP_OUT)
        state->is_awake = opcode == DCS_SLEEP_OUT;
    else if (opcode == DCS_DISPLAY_OFF || opcode == DCS_DISPLAY_ON)
        state->is_display_on = opcode == DCS_DISPLAY_ON;
    else if (opcode == DCS_IDLE_OFF || opcode == DCS_IDLE_ON)
        state->is_idle = opcode == DCS_IDLE_ON;
    else if (opcode == DCS_TEARING_OFF || opcode == DCS_TEARING_ON)
        state->is_tearing = opcode == DCS_TEARING_ON;
    if (opcode == DCS_SLEEP_OUT)
        dsi_link_check_stream(panel);
}

bool dsi_model_knows(struct dsi_model *panel, uint8_t opcode)
{
    const struct dsi_chip *chip = panel->chip;
    if (register_of_command(chip->registers, chip->standard_page, &opcode, 1))
        return true;
    model_report(&panel->model, &chip->rules->unknown_command,
                 "Command %02Xh is in no document that we have, so its effect is not modelled. "
                 "Check that it is meant for this chip and this page.",
                 opcode);
    return false;
}

void dsi_model_reset(struct dsi_model *panel)
{
    panel->state = (struct dsi_state){.return_size = 1};
    register_file_reset(&panel->registers, panel->chip->registers);
    panel->chip->reset(panel);
}

static bool hears(struct dsi_model *panel, uint8_t opcode)
{
    if (dsi_model_is_listening(panel))
        return true;
    model_report(&panel->model, &panel->chip->rules->not_listening,
                 "Command %02Xh was sent while the chip %s first.", opcode,
                 panel->supplies[SUPPLY_LOGIC].is_on ? "was in reset. Send \"reset high\""
                                                     : "had no power. Send \"power on\"");
    return false;
}

void dsi_model_write(struct dsi_model *panel, const struct dsi_write *write)
{
    if (hears(panel, write->opcode))
        panel->chip->write(panel, write);
}

bool dsi_model_read(struct dsi_model *panel, uint8_t opcode, struct register_value *value)
{
    *value = (struct register_value){0};
    if (!hears(panel, opcode))
        return false;
    *value = panel->chip->value(panel, panel->chip->page_of(panel, opcode), opcode);
    panel->chip->after_read(panel, opcode);
    return true;
}

void dsi_model_learn(struct dsi_model *panel, uint8_t opcode, size_t index, uint8_t byte)
{
    uint16_t page = panel->chip->page_of(panel, opcode);
    if (index < MAX_REGISTER_BYTES && dsi_model_is_listening(panel) &&
        !(panel->chip->value(panel, page, opcode).known >> index & 1))
        register_file_write(&panel->registers, page, opcode, index, &byte, 1);
}

static void check_voltage(struct dsi_model *panel, size_t index)
{
    const struct dsi_supply *supply = &panel->chip->supplies[index];
    double volts = panel->supplies[index].volts;
    if (fabs(volts) > fabs(supply->rating_v))
        model_report(&panel->model, &panel->chip->rules->voltage_rating,
                     "%s is %g V, beyond its absolute maximum of %g V. Set the supply to %g to %g "
                     "V, and %s in the profile to match.",
                     supply->label, volts, supply->rating_v, supply->least_v, supply->most_v,
                     supply->key);
    else if (volts < supply->least_v || volts > supply->most_v)
        model_report(&panel->model, &panel->chip->rules->voltage_range,
                     "%s is %g V, outside its working range of %g to %g V. Adjust the supply, and "
                     "%s in the profile to match.",
                     supply->label, volts, supply->least_v, supply->most_v, supply->key);
}

static void switch_supply(struct dsi_model *panel, size_t index, bool on)
{
    struct supply_state *state = &panel->supplies[index];
    if (state->is_on == on)
        return;
    if (on)
        check_voltage(panel, index);
    panel->chip->switch_supply(panel, index, on);
    state->is_on = on;
    state->changed_ns = panel->model.now_ns;
    if (index == SUPPLY_LOGIC) {
        panel->has_been_reset = false;
        dsi_model_reset(panel);
    }
}

/* A supply that has no rail is made on the module, from the logic's. */
static void switch_rail(struct dsi_model *panel, size_t rail, bool on)
{
    size_t index = panel->supply_of_rail[rail];
    switch_supply(panel, index, on);
    for (size_t i = 1; index == SUPPLY_LOGIC && i < MOST_SUPPLIES; i++) {
        if (panel->chip->supplies[i].rail && !memchr(panel->supply_of_rail, i, panel->rail_count))
            switch_supply(panel, i, on);
    }
}

static void set_reset(struct dsi_model *panel, bool is_low)
{
    const struct supply_state *logic = &panel->supplies[SUPPLY_LOGIC];
    if (panel->is_in_reset == is_low)
        return;
    uint64_t width_ns = panel->model.now_ns - MAX(panel->reset_changed_ns, logic->changed_ns);
    if (!is_low && logic->is_on && width_ns < panel->chip->least_reset_ns)
        model_report(&panel->model, &panel->chip->rules->reset_width,
                     "Reset was low for %s, and the chip needs %s. Add a delay before \"reset "
                     "high\".",
                     text_duration(width_ns).text, text_duration(panel->chip->least_reset_ns).text);
    panel->is_in_reset = is_low;
    panel->has_been_reset = logic->is_on;
    panel->is_forgotten &= !logic->is_on;
    panel->reset_changed_ns = panel->model.now_ns;
    dsi_model_reset(panel);
}

static void set_line(struct model *model, enum line line, uint32_t level)
{
    struct dsi_model *panel = (struct dsi_model *)model;
    if (line == LINE_RESET)
        set_reset(panel, !level);
    else if (line == LINE_STANDBY)
        panel->is_in_standby = !level;
    else if (line == LINE_BACKLIGHT)
        panel->backlight = level;
    else if (line == LINE_CONVERTER_RESET)
        ssd2828_set_reset(panel, !level);
    else if (line >= LINE_RAIL_0 && line < LINE_RAIL_0 + panel->rail_count)
        switch_rail(panel, line - LINE_RAIL_0, level);
}

static bool line_level(const struct model *model, enum line line)
{
    const struct dsi_model *panel = (const struct dsi_model *)model;
    if (line == LINE_TEARING)
        return dsi_tearing_level(panel);
    return line == LINE_BUSY && panel->chip->flag_level && panel->chip->flag_level(panel);
}

static uint64_t next_change_ns(const struct model *model)
{
    const struct dsi_model *panel = (const struct dsi_model *)model;
    uint64_t next_ns = ssd2828_next_change_ns(panel);
    if (panel->chip->is_testing(panel))
        next_ns = MIN(next_ns, panel->chip->next_pattern_ns(panel));
    if (panel->lines & BIT(LINE_TEARING))
        next_ns = MIN(next_ns, dsi_tearing_change_ns(panel));
    return next_ns;
}

static bool begin_transfer(struct model *model, uint8_t target, uint32_t clock_hz)
{
    struct dsi_model *panel = (struct dsi_model *)model;
    if (panel->route != ROUTE_SSD2828)
        return dsi_serial_begin(panel, target, clock_hz);
    ssd2828_begin(panel, clock_hz);
    return true;
}

static void write_bytes(struct model *model, const uint8_t *bytes, size_t size,
                        enum byte_phase phase)
{
    struct dsi_model *panel = (struct dsi_model *)model;
    if (panel->route == ROUTE_SSD2828)
        ssd2828_write(panel, bytes, size);
    else
        dsi_serial_write(panel, bytes, size, phase);
}

static void read_bytes(struct model *model, uint8_t *bytes, size_t size, enum byte_phase phase,
                       const uint8_t *seen)
{
    (void)phase;
    struct dsi_model *panel = (struct dsi_model *)model;
    if (panel->route == ROUTE_SSD2828)
        ssd2828_read(panel, bytes, size, seen);
    else
        dsi_serial_read(panel, bytes, size, seen);
}

static void end_transfer(struct model *model)
{
    struct dsi_model *panel = (struct dsi_model *)model;
    if (panel->route == ROUTE_SSD2828)
        ssd2828_end(panel);
    else
        dsi_serial_end(panel);
}

static void conditions_changed(struct model *model)
{
    struct dsi_model *panel = (struct dsi_model *)model;
    if (panel->chip->conditions_changed)
        panel->chip->conditions_changed(panel);
}

/* A supply with no enable pin stays up through a power-down. */
static void forget(struct model *model)
{
    ((struct dsi_model *)model)->is_forgotten = true;
}

static enum power_state power(const struct model *model)
{
    const struct dsi_model *panel = (const struct dsi_model *)model;
    bool has_power = false;
    for (size_t i = 0; i < MOST_SUPPLIES; i++)
        has_power |= panel->supplies[i].is_on;
    if (!has_power)
        return POWER_OFF;
    if (panel->is_in_reset || dsi_model_missing_supply(panel))
        return POWER_STARTING;
    return panel->state.is_awake || panel->chip->is_testing(panel) ? POWER_ON : POWER_ASLEEP;
}

static struct image draw(const struct dsi_model *panel, enum view view)
{
    struct image image = image_create(panel->width, panel->height, COLOURS_RGB);
    const struct image *picture = dsi_link_picture(panel);
    if (!dsi_model_is_listening(panel))
        return image;
    if (view == VIEW_MEMORY && picture)
        dsi_paste(&image, picture, 0, 0);
    else if (view == VIEW_GLASS && !dsi_model_missing_supply(panel) &&
             !model_has_fault(&panel->model, FAULT_CRACKED_PANEL))
        panel->chip->draw(panel, &image);
    return image;
}

static struct image render(const struct model *model, enum view view)
{
    const struct dsi_model *panel = (const struct dsi_model *)model;
    if (!ssd2828_is_generating(&panel->converter))
        return draw(panel, view);
    /* The generator's colour moves on with time, but a frame is worth sending only to be seen. */
    struct dsi_model *copy = (struct dsi_model *)model_clone(model);
    ssd2828_send_video(copy);
    struct image image = draw(copy, view);
    model_destroy(&copy->model);
    return image;
}

static bool get_register(const struct model *model, const struct register_info *info,
                         enum chip_select chip, uint8_t *bytes)
{
    (void)chip;
    const struct dsi_model *panel = (const struct dsi_model *)model;
    struct register_value value = panel->chip->value(panel, info->page, info->opcode);
    memcpy(bytes, value.bytes, MIN(info->size, sizeof value.bytes));
    return !panel->is_forgotten && register_value_is_known(&value, info->size);
}

static uint16_t page(const struct model *model)
{
    return ((const struct dsi_model *)model)->state.page;
}

static void explain_dark(const struct model *model, struct causes *causes)
{
    static const struct cause_kind rail_off = {"rail-off", "A supply rail is switched off.",
                                               "Send \"power on\", or call PowerOn."};
    const struct dsi_model *panel = (const struct dsi_model *)model;
    const struct dsi_supply *missing = dsi_model_missing_supply(panel);
    if (missing)
        causes_add(causes, &rail_off, CAUSE_CERTAIN, "%s is off.", missing->label);
    if (panel->is_in_reset)
        causes_add(causes, &cause_reset_held, CAUSE_CERTAIN, "The reset line was left low.");
    if (dsi_model_is_listening(panel))
        panel->chip->explain_dark(panel, causes);
}

static struct model *clone_model(const struct model *model)
{
    const struct dsi_model *panel = (const struct dsi_model *)model;
    struct dsi_model *copy = memory_copy(panel, panel->chip->model_size);
    copy->registers = register_file_copy(&panel->registers);
    shared_frame_retain(copy->stream.frame);
    shared_frame_retain(copy->converter.source);
    return &copy->model;
}

static void destroy_model(struct model *model)
{
    struct dsi_model *panel = (struct dsi_model *)model;
    register_file_clear(&panel->registers);
    shared_frame_release(panel->stream.frame);
    shared_frame_release(panel->converter.source);
    free(panel);
}

static const struct model_ops ops = {
    .clone = clone_model,
    .destroy = destroy_model,
    .next_change_ns = next_change_ns,
    .set_line = set_line,
    .line_level = line_level,
    .begin = begin_transfer,
    .write = write_bytes,
    .read = read_bytes,
    .end = end_transfer,
    .video = &dsi_video_sink,
    .conditions_changed = conditions_changed,
    .forget = forget,
    .power = power,
    .render = render,
    .get_register = get_register,
    .page = page,
    .explain_dark = explain_dark,
};

static enum dsi_route route_of(const struct framing *framing)
{
    if (framing == &ssd2828_framing)
        return ROUTE_SSD2828;
    if (framing == &dcs_spi_framing)
        return ROUTE_SPI;
    return framing == &indexed_i2c_framing ? ROUTE_INDEXED_I2C : ROUTE_WIDE_I2C;
}

struct dsi_model *dsi_model_create(const struct dsi_chip *chip, const struct settings *settings,
                                   const struct panel_spec *spec)
{
    const struct wiring *wiring = &spec->wiring;
    struct dsi_model *panel = memory_zeroed(1, chip->model_size);
    model_init(&panel->model, &ops);
    panel->chip = chip;
    panel->route = route_of(wiring->framing);
    panel->width = spec->width;
    panel->height = spec->height;
    panel->lines = wiring->bus.lines;
    panel->rail_count = wiring->rail_count;
    panel->is_in_reset = true;
    panel->is_in_standby = panel->lines & BIT(LINE_STANDBY);
    panel->backlight = panel->lines & BIT(LINE_BACKLIGHT) ? 0 : BACKLIGHT_FULL;
    for (size_t i = 0; i < MOST_SUPPLIES && chip->supplies[i].rail; i++) {
        panel->supplies[i] = (struct supply_state){
            .changed_ns = MODEL_NEVER, .volts = settings_number(settings, chip->supplies[i].key)};
        for (size_t rail = 0; rail < wiring->rail_count; rail++) {
            if (strcmp(wiring->rails[rail].name, chip->supplies[i].rail) == 0)
                panel->supply_of_rail[rail] = i;
        }
    }
    ssd2828_init(&panel->converter, (uint32_t)settings_number(settings, "converter_clock_hz"));
    dsi_model_reset(panel);
    return panel;
}
