#include "chips/jd9165/model.h"

#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "chips/setup.h"
#include "dsi/dcs.h"

#define QUIET_NS (5 * NS_PER_MS)
#define BLANKING_NS (40 * NS_PER_MS)
#define SLEEP_CHANGE_NS (120 * NS_PER_MS)
#define MOST_GATE_SWING_V 32.0
#define MOST_LOW_VDD_V 2.0 /* VDD works up to here, and again from the next */
#define LEAST_HIGH_VDD_V 2.5
#define GAS_AVDD_V 7.9 /* the typical thresholds of the discharge */
#define GAS_VGH_V 11.0
#define LEAST_VCOM_V 2.7
#define MOST_VCOM_V 4.94
#define VCOM_RATING_V 5.43

enum {
    SUPPLY_AVDD = 1,
    SUPPLY_VGH,
    SUPPLY_VGL,
};

static const struct dsi_rules rules = {
    .voltage_rating = {"jd9165.voltage-rating", SEVERITY_HAZARD, JD9165_SECTION("9.1")},
    .voltage_range = {"jd9165.voltage-range", SEVERITY_ERROR, JD9165_SECTION("9.2")},
    .reset_width = {"jd9165.reset-width", SEVERITY_ERROR, JD9165_SECTION("9.4")},
    .not_listening = {"jd9165.not-listening", SEVERITY_ERROR, JD9165_SECTION("5.1")},
    .bus_clock = {"jd9165.bus-clock", SEVERITY_ERROR, JD9165_SECTION("7.2")},
    .lp_clock = {"jd9165.lp-clock", SEVERITY_ERROR, JD9165_SECTION("6.7.1")},
    .bad_packet = {"jd9165.bad-packet", SEVERITY_ERROR, JD9165_SECTION("6.1")},
    .lane_count = {"jd9165.lane-count", SEVERITY_ERROR, JD9165_SECTION("4.1")},
    .overlap = {"jd9165.bus-overlap", SEVERITY_ERROR, JD9165_SECTION("4.1")},
    .wrong_page = {"jd9165.wrong-page", SEVERITY_ERROR, JD9165_DRIVERS},
    .unknown_command = {"jd9165.unknown-command", SEVERITY_WARNING, JD9165_SECTION("6.3")},
};
static const struct rule rail_order = {"jd9165.rail-order", SEVERITY_WARNING,
                                       JD9165_SECTION("5.1")};
static const struct rule off_while_awake = {"jd9165.power-off-awake", SEVERITY_WARNING,
                                            JD9165_SECTION("5.2")};
static const struct rule discharged = {"jd9165.discharged", SEVERITY_ERROR, JD9165_SECTION("5.6")};
static const struct rule command_wait = {"jd9165.command-wait", SEVERITY_ERROR,
                                         JD9165_SECTION("6.3.2, 6.3.14 and 6.3.15")};
static const struct rule sleep_wait = {"jd9165.sleep-wait", SEVERITY_ERROR,
                                       JD9165_SECTION("6.3.2, 6.3.14 and 6.3.15")};
static const struct rule display_off_wait = {"jd9165.display-off-wait", SEVERITY_ERROR,
                                             JD9165_SECTION("6.3.20")};
static const struct rule display_on_wait = {"jd9165.display-on-wait", SEVERITY_WARNING,
                                            JD9165_SECTION("6.3.15")};
static const struct rule read_lanes = {"jd9165.read-lanes", SEVERITY_WARNING,
                                       JD9165_SECTION("6.2")};
static const struct rule locked = {"jd9165.locked", SEVERITY_WARNING, JD9165_DRIVERS};

static struct jd9165_model *self_of(struct dsi_model *panel)
{
    return (struct jd9165_model *)panel;
}

static void reset(struct dsi_model *panel)
{
    self_of(panel)->state = (struct jd9165_state){
        .quiet_from_ns = MODEL_NEVER,
        .woke_ns = MODEL_NEVER,
        .slept_ns = MODEL_NEVER,
        .display_off_ns = MODEL_NEVER,
    };
}

static void discharge(struct dsi_model *panel)
{
    self_of(panel)->is_discharged = true;
    panel->state.is_awake = panel->state.is_display_on = false;
}

static void conditions_changed(struct dsi_model *panel)
{
    if (model_has_fault(&panel->model, FAULT_SUPPLY_SAG) && panel->state.is_awake)
        discharge(panel);
}

static void check_rail_order(struct dsi_model *panel, size_t supply, bool on)
{
    const uint8_t *order = panel->supply_of_rail;
    const uint8_t *place = memchr(order, (int)supply, panel->rail_count);
    for (const uint8_t *other = order; place && other < order + panel->rail_count; other++) {
        bool must_be_on = other < place;
        if (other == place || must_be_on != on || panel->supplies[*other].is_on == must_be_on)
            continue;
        model_report(&panel->model, &rail_order,
                     "%s was switched %s before %s, against the profile's rail_order. Use \"power "
                     "%s\", or mend rail_order from the module's own drawing.",
                     panel->chip->supplies[supply].label, on ? "on" : "off",
                     panel->chip->supplies[*other].label, on ? "on" : "off");
        return;
    }
}

static void check_vcom(struct dsi_model *panel)
{
    double volts = self_of(panel)->vcom_v;
    if (volts && (volts < LEAST_VCOM_V || volts > MOST_VCOM_V))
        model_report(&panel->model,
                     volts > VCOM_RATING_V ? &rules.voltage_rating : &rules.voltage_range,
                     "VCOM is %g V. It works from 2.7 to 4.94 V, and its absolute maximum is 5.43 "
                     "V. Adjust it, and vcom_v in the profile to match.",
                     volts);
}

static void check_voltages(struct dsi_model *panel, size_t supply)
{
    const struct supply_state *supplies = panel->supplies;
    double vdd = supplies[SUPPLY_LOGIC].volts;
    double swing = supplies[SUPPLY_VGH].volts - supplies[SUPPLY_VGL].volts;
    bool completes_swing = (supply == SUPPLY_VGH && supplies[SUPPLY_VGL].is_on) ||
                           (supply == SUPPLY_VGL && supplies[SUPPLY_VGH].is_on);
    if (supply == SUPPLY_LOGIC && vdd > MOST_LOW_VDD_V && vdd < LEAST_HIGH_VDD_V)
        model_report(&panel->model, &rules.voltage_range,
                     "VDD is %g V, between its two working ranges of 1.71 to 2 V and 2.5 to 3.3 V. "
                     "Adjust the supply, and vdd_v in the profile to match.",
                     vdd);
    if (supply == SUPPLY_AVDD)
        check_vcom(panel);
    if (completes_swing && swing > MOST_GATE_SWING_V)
        model_report(&panel->model, &rules.voltage_rating,
                     "VGH is %g V above VGL, beyond the absolute maximum of 32 V. Lower one of "
                     "them, and vgh_v or vgl_v in the profile to match.",
                     swing);
}

static void switch_supply(struct dsi_model *panel, size_t supply, bool on)
{
    check_rail_order(panel, supply, on);
    if (on)
        check_voltages(panel, supply);
    if (!on && panel->state.is_awake) {
        model_report(&panel->model, &off_while_awake,
                     "%s was switched off while the chip was awake, so it discharges the glass and "
                     "needs a full power-on. Send 28h, 40 ms, 10h and 120 ms first.",
                     panel->chip->supplies[supply].label);
        discharge(panel);
    }
    if (supply == SUPPLY_LOGIC)
        self_of(panel)->is_discharged = false;
}

static void check_wait(struct dsi_model *panel, const struct rule *rule, uint8_t opcode,
                       uint64_t from_ns, const char *earlier, uint64_t least_ns)
{
    uint64_t waited_ns = dsi_model_since_ns(panel, from_ns);
    if (waited_ns < least_ns)
        model_report(&panel->model, rule,
                     "Command %02Xh came %s after %s, and the chip needs %s. Add a delay.", opcode,
                     text_duration(waited_ns).text, earlier, text_duration(least_ns).text);
}

static void check_quiet(struct dsi_model *panel, uint8_t opcode)
{
    const struct jd9165_state *state = &self_of(panel)->state;
    const char *earlier = state->quiet_opcode == DCS_SOFT_RESET ? "the software reset"
                          : state->quiet_opcode == DCS_SLEEP_IN ? "sleep-in"
                                                                : "sleep-out";
    check_wait(panel, &command_wait, opcode, state->quiet_from_ns, earlier, QUIET_NS);
}

static void start_quiet(struct dsi_model *panel, uint8_t opcode)
{
    self_of(panel)->state.quiet_from_ns = panel->model.now_ns;
    self_of(panel)->state.quiet_opcode = opcode;
    dsi_model_settle(panel, SLEEP_CHANGE_NS);
}

static void soft_reset(struct dsi_model *panel)
{
    struct jd9165_state *state = &self_of(panel)->state;
    uint64_t slept_ns = panel->state.is_awake ? panel->model.now_ns : state->slept_ns;
    check_wait(panel, &sleep_wait, DCS_SOFT_RESET, state->woke_ns, "sleep-out", SLEEP_CHANGE_NS);
    dsi_model_reset(panel);
    state->slept_ns = slept_ns;
    start_quiet(panel, DCS_SOFT_RESET);
}

static void sleep_in(struct dsi_model *panel)
{
    struct jd9165_state *state = &self_of(panel)->state;
    if (!panel->state.is_awake)
        return;
    check_wait(panel, &sleep_wait, DCS_SLEEP_IN, state->woke_ns, "sleep-out", SLEEP_CHANGE_NS);
    check_wait(panel, &display_off_wait, DCS_SLEEP_IN, state->display_off_ns, "display-off",
               BLANKING_NS);
    state->slept_ns = panel->model.now_ns;
    start_quiet(panel, DCS_SLEEP_IN);
    dsi_model_switch(panel, DCS_SLEEP_IN);
}

static void sleep_out(struct dsi_model *panel)
{
    struct jd9165_model *self = self_of(panel);
    const struct dsi_supply *missing = dsi_model_missing_supply(panel);
    if (panel->state.is_awake)
        return;
    if (missing || model_has_fault(&panel->model, FAULT_SUPPLY_SAG) ||
        panel->supplies[SUPPLY_AVDD].volts < GAS_AVDD_V ||
        panel->supplies[SUPPLY_VGH].volts < GAS_VGH_V)
        discharge(panel);
    if (self->is_discharged) {
        model_report(&panel->model, &discharged,
                     "Sleep-out has no effect, because %s %s low and the chip has discharged the "
                     "glass. Send \"power off\", then power it on in full.",
                     missing ? missing->label : "a rail", missing ? "is" : "was");
        return;
    }
    check_wait(panel, &sleep_wait, DCS_SLEEP_OUT, self->state.slept_ns,
               "sleep-in or a software reset", SLEEP_CHANGE_NS);
    self->state.woke_ns = self->state.bist_started_ns = panel->model.now_ns;
    start_quiet(panel, DCS_SLEEP_OUT);
    dsi_model_switch(panel, DCS_SLEEP_OUT);
}

static void store(struct dsi_model *panel, const struct dsi_write *write)
{
    register_file_write(&panel->registers, panel->state.page, write->opcode, write->first,
                        write->bytes, write->size);
}

static bool holds_key(const struct dsi_model *panel)
{
    static const uint8_t key[] = {JD_UNLOCK_KEY};
    struct register_value value =
        register_file_read(&panel->registers, JD_PAGE_STANDARD, JD_UNLOCK);
    return memcmp(value.bytes, key, sizeof key) == 0;
}

static void set_tearing(struct dsi_model *panel, const struct dsi_write *write)
{
    if (panel->state.is_tearing && !write->first)
        return;
    store(panel, write);
    panel->state.is_tearing = write->size > 0;
}

static void write_standard(struct dsi_model *panel, const struct dsi_write *write)
{
    struct jd9165_state *state = &self_of(panel)->state;
    switch (write->opcode) {
    case DCS_SOFT_RESET:
        soft_reset(panel);
        break;
    case DCS_SLEEP_IN:
        sleep_in(panel);
        break;
    case DCS_SLEEP_OUT:
        sleep_out(panel);
        break;
    case DCS_INVERT_OFF:
    case DCS_INVERT_ON:
        state->is_inverted = write->opcode == DCS_INVERT_ON;
        break;
    case DCS_ALL_PIXELS_OFF:
    case DCS_ALL_PIXELS_ON:
        state->all_pixels =
            write->opcode == DCS_ALL_PIXELS_ON ? ALL_PIXELS_WHITE : ALL_PIXELS_BLACK;
        break;
    case DCS_DISPLAY_OFF:
        if (panel->state.is_display_on)
            state->display_off_ns = panel->model.now_ns;
        dsi_model_switch(panel, write->opcode);
        break;
    case DCS_DISPLAY_ON:
        state->display_off_ns = MODEL_NEVER;
        check_wait(panel, &display_on_wait, write->opcode, state->woke_ns, "sleep-out",
                   SLEEP_CHANGE_NS);
        dsi_model_switch(panel, write->opcode);
        break;
    case DCS_TEARING_ON:
    case DCS_TEARING_LINE:
        set_tearing(panel, write);
        break;
    default:
        dsi_model_knows(panel, write->opcode);
        dsi_model_switch(panel, write->opcode);
        store(panel, write);
    }
}

static void write_paged(struct dsi_model *panel, const struct dsi_write *write)
{
    bool was_testing = jd9165_is_testing(panel);
    if (!write->size) {
        model_report(&panel->model, &rules.wrong_page,
                     "Command %02Xh was sent on page %u, where it is a plain register and does "
                     "nothing. Send \"cmd 30 00\" first.",
                     write->opcode, panel->state.page);
        return;
    }
    if (!holds_key(panel))
        model_report(&panel->model, &locked,
                     "Page %u was written without the key that every known init table sends. Begin "
                     "with \"cmd 30 00\" and \"cmd F7 49 61 02 00\".",
                     panel->state.page);
    store(panel, write);
    if (panel->state.page != JD_PAGE_CONTROL)
        return;
    if (!was_testing)
        self_of(panel)->state.bist_started_ns = panel->model.now_ns;
    if (panel->state.is_awake && (write->opcode == JD_LANES || write->opcode == JD_LANE_SOURCE))
        dsi_link_check_stream(panel);
}

static void take_write(struct dsi_model *panel, const struct dsi_write *write)
{
    if (!write->first)
        check_quiet(panel, write->opcode);
    if (write->opcode == JD_SELECT_PAGE)
        panel->state.page = write->size && !write->first ? write->bytes[0] : panel->state.page;
    else if (panel->state.page == JD_PAGE_STANDARD)
        write_standard(panel, write);
    else
        write_paged(panel, write);
}

static uint16_t page_of(const struct dsi_model *panel, uint8_t opcode)
{
    (void)opcode;
    return panel->state.page;
}

static unsigned lanes(const struct dsi_model *panel)
{
    if (dsi_model_byte(panel, JD_PAGE_CONTROL, JD_LANE_SOURCE, 0) & JD_LANES_BY_REGISTER)
        return (dsi_model_byte(panel, JD_PAGE_CONTROL, JD_LANES, 0) & JD_LANES_MASK) + 1;
    return ((const struct jd9165_model *)panel)->strap_lanes;
}

static void after_read(struct dsi_model *panel, uint8_t opcode)
{
    check_quiet(panel, opcode);
    if (panel->route == ROUTE_SSD2828 && lanes(panel) != DSI_MOST_LANES)
        model_report(&panel->model, &read_lanes,
                     "A DSI read was made on %u lanes, and the datasheet promises reads only on 4. "
                     "A JD9165BA answers on 2; if this panel does not, set can_read = off.",
                     lanes(panel));
    if (panel->state.page == JD_PAGE_STANDARD && dsi_model_knows(panel, opcode) &&
        opcode == DCS_GET_ERROR_COUNT)
        panel->state.error_count = 0;
}

static const struct dsi_chip chip = {
    .model_size = sizeof(struct jd9165_model),
    .limits = &jd9165_limits,
    .rules = &rules,
    .registers = jd9165_registers,
    .standard_page = JD_PAGE_STANDARD,
    .supplies =
        {
            [SUPPLY_LOGIC] = {"vdd", "VDD", "vdd_v", 1.71, 3.3, 3.96},
            [SUPPLY_AVDD] = {"avdd", "AVDD", "avdd_v", 9, 11, 12},
            [SUPPLY_VGH] = {"vgh", "VGH", "vgh_v", 15, 20, MOST_GATE_SWING_V},
            [SUPPLY_VGL] = {"vgl", "VGL", "vgl_v", -12, -6, -MOST_GATE_SWING_V},
        },
    .least_reset_ns = 6 * NS_PER_US,
    .most_spi_write_hz = NS_PER_S / 74,
    .most_spi_read_hz = NS_PER_S / 200,
    .reset = reset,
    .switch_supply = switch_supply,
    .conditions_changed = conditions_changed,
    .write = take_write,
    .page_of = page_of,
    .value = jd9165_value,
    .after_read = after_read,
    .lanes = lanes,
    .is_testing = jd9165_is_testing,
    .next_pattern_ns = jd9165_next_pattern_ns,
    .draw = jd9165_draw,
    .explain_dark = jd9165_explain_dark,
};

const struct dsi_supply *const jd9165_supplies = chip.supplies;

struct model *jd9165_create_model(const struct setup *setup, bool is_virtual)
{
    const struct settings *settings = &setup->settings;
    const struct panel_spec *spec = &setup->spec;
    struct jd9165_model *self = self_of(dsi_model_create(&chip, settings, spec));
    const char *lanes_key = settings_text(settings, "strap_lanes") ? "strap_lanes" : "lanes";
    self->panel.addresses[0] = self->panel.addresses[1] = JD_I2C_ADDRESS;
    self->strap_lanes = (unsigned)settings_number(settings, lanes_key);
    self->vcom_v = settings_number(settings, "vcom_v");
    self->is_virtual = is_virtual;
    self->has_init_script = settings_text(settings, "init_script");
    return &self->panel.model;
}
