#include "chips/vx049fhp/model.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "chips/setup.h"
#include "dsi/dcs.h"

#define SETTLE_NS (80 * NS_PER_MS) /* two frames at the lowest rate */

static const struct dsi_rules rules = {
    .voltage_rating = {"vx049fhp.voltage-rating", SEVERITY_HAZARD, VX_SECTION("6")},
    .voltage_range = {"vx049fhp.voltage-range", SEVERITY_ERROR, VX_SECTION("7.1")},
    .reset_width = {"vx049fhp.reset-width", SEVERITY_ERROR, VX_SECTION("8.1")},
    .not_listening = {"vx049fhp.not-listening", SEVERITY_ERROR, VX_SECTION("8.1")},
    .bus_clock = {"vx049fhp.bus-clock", SEVERITY_ERROR, VX_SECTION("7.2.4")},
    .lp_clock = {"vx049fhp.lp-clock", SEVERITY_ERROR, VX_SECTION("7.2.2")},
    .bad_packet = {"vx049fhp.bad-packet", SEVERITY_ERROR, VX_SECTION("5.2.9")},
    .lane_count = {"vx049fhp.lane-count", SEVERITY_ERROR, VX_SECTION("5.2.1")},
    .overlap = {"vx049fhp.bus-overlap", SEVERITY_ERROR, VX_SECTION("5")},
    .wrong_page = {"vx049fhp.wrong-page", SEVERITY_ERROR, VX_SECTION("9.1.4")},
    .unknown_command = {"vx049fhp.unknown-command", SEVERITY_WARNING, VX_SECTION("9")},
};
static const struct rule resolution_awake = {"vx049fhp.resolution-awake", SEVERITY_ERROR,
                                             VX_SECTION("9.2.1")};
static const struct rule area_range = {"vx049fhp.active-area", SEVERITY_ERROR, VX_SECTION("9.2")};
static const struct rule input_size = {"vx049fhp.input-size", SEVERITY_ERROR, VX_SECTION("9.2.1")};
static const struct rule bist_awake = {"vx049fhp.bist-awake", SEVERITY_ERROR, VX_SECTION("9.1.3")};
static const struct rule bist_key = {"vx049fhp.bist-key", SEVERITY_ERROR, VX_SECTION("9.1.3")};
static const struct rule unpowered_input = {"vx049fhp.unpowered-input", SEVERITY_WARNING,
                                            VX_SECTION("6")};
static const struct rule mirror_tables = {"vx049fhp.mirror-tables", SEVERITY_WARNING,
                                          VX_SECTION("9.3")};

static struct vx049fhp_model *self_of(struct dsi_model *panel)
{
    return (struct vx049fhp_model *)panel;
}

static void reset(struct dsi_model *panel)
{
    self_of(panel)->state = (struct vx049fhp_state){
        .woke_ns = MODEL_NEVER, .slept_ns = MODEL_NEVER, .display_off_ns = MODEL_NEVER};
    dsi_model_settle(panel, VX_RELOAD_MS * NS_PER_MS);
    /* No hazard: a level shifter on VDDI makes it safe, and code that ships relies on that. */
    if (!panel->is_in_reset && !panel->supplies[SUPPLY_LOGIC].is_on)
        model_report(
            &panel->model, &unpowered_input,
            "Reset is high while VDDI is off, and no input may pass VDDI by more than 0.3 "
            "V. Keep reset low until \"power on\", unless its level shifter runs on VDDI.");
}

static uint16_t page_of(const struct dsi_model *panel, uint8_t opcode)
{
    if (opcode < VX_FIRST_CMD2 || opcode == VX_SELECT_CMD2 || opcode == VX_SELECT_CMD3)
        return ANY_PAGE;
    uint8_t bank = ((const struct vx049fhp_model *)panel)->state.cmd3_bank;
    return opcode >= VX_FIRST_CMD3 && bank ? bank : panel->state.page;
}

static void check_axis(struct dsi_model *panel, const char *name, uint32_t size, double start_px,
                       double shift_px, double most_shift_px, uint32_t array_px)
{
    double end_px = start_px + size + shift_px;
    if (fabs(shift_px) > most_shift_px)
        model_report(&panel->model, &area_range,
                     "The %s shift is %g pixels, and the most is %g. Use a smaller count in B4h.",
                     name, fabs(shift_px), most_shift_px);
    else if (end_px > array_px)
        model_report(&panel->model, &area_range,
                     "The %s start, size and shift add up to %g pixels, and the array has %u. "
                     "Reduce one of them.",
                     name, end_px, array_px);
}

static void check_area(struct dsi_model *panel)
{
    struct active_area area = vx049fhp_active_area(&panel->model);
    if (area.width < VX_LEAST_WIDTH || area.width > VX_WIDTH || area.height < VX_LEAST_HEIGHT ||
        area.height > VX_HEIGHT)
        model_report(&panel->model, &vx049fhp_limits.size_rule,
                     "The resolution is set to %u x %u, and the chip has 640 x 480 to 1920 x 1080. "
                     "Mend command 80h.",
                     area.width, area.height);
    check_axis(panel, "horizontal", area.width, area.start_x_px, area.shift_x_px,
               VX_MOST_SHIFT_X * VX_STEP_X_PX, VX_ARRAY_WIDTH);
    check_axis(panel, "vertical", area.height, area.start_y_px, area.shift_y_px,
               VX_MOST_SHIFT_Y * VX_STEP_Y_PX, VX_ARRAY_HEIGHT);
}

static void check_mirror_tables(struct dsi_model *panel)
{
    bool is_flipped = vx049fhp_mirroring(panel) & DCS_ADDRESS_MIRROR_Y;
    bool has_tables = dsi_model_byte(panel, VX_PAGE_6, VX_SCAN_MODE, 1) & VX_SCAN_MODE_FLIPPED;
    bool was_chosen = register_file_read(&panel->registers, ANY_PAGE, DCS_ADDRESS_MODE).known;
    if (was_chosen && is_flipped != has_tables)
        model_report(
            &panel->model, &mirror_tables,
            "The vertical flip in 36h does not match the scan tables, which on related "
            "panels corrupts the colours. Send the whole sequence, or use SetOrientation.");
}

static void check_stream(struct dsi_model *panel)
{
    const struct video_mode *mode = &panel->stream.mode;
    struct active_area area = vx049fhp_active_area(&panel->model);
    if (!panel->state.is_awake)
        return;
    if (mode->horizontal.active != area.input_width || mode->vertical.active != area.input_height)
        model_report(&panel->model, &input_size,
                     "The video is %u x %u, and the resolution and scaler ask for %u x %u. Use "
                     "SetActiveArea, or mend commands 80h and 69h.",
                     mode->horizontal.active, mode->vertical.active, area.input_width,
                     area.input_height);
    check_mirror_tables(panel);
}

static bool changes(const struct dsi_model *panel, uint16_t page, const struct dsi_write *write)
{
    struct register_value value = register_file_read(&panel->registers, page, write->opcode);
    return write->first + write->size > MAX_REGISTER_BYTES ||
           memcmp(value.bytes + write->first, write->bytes, write->size) != 0;
}

static bool may_store(struct dsi_model *panel, uint16_t page, const struct dsi_write *write)
{
    if (page == VX_CMD2_CLOSED) {
        model_report(&panel->model, &rules.wrong_page,
                     "Register %02Xh was written with no page open, so the chip ignores it. Send "
                     "\"cmd F0 AA 1n\" for page n first.",
                     write->opcode);
        return false;
    }
    if (write->opcode == VX_RESOLUTION && panel->state.is_awake && changes(panel, page, write)) {
        model_report(&panel->model, &resolution_awake,
                     "The resolution was changed while the panel was awake, so the chip ignores "
                     "it. Send 10h first, or use SetActiveArea.");
        return false;
    }
    return true;
}

static void follow_pages(struct dsi_model *panel, uint8_t opcode)
{
    uint8_t key = dsi_model_byte(panel, ANY_PAGE, opcode, 0);
    uint8_t page = dsi_model_byte(panel, ANY_PAGE, opcode, 1);
    if (opcode == VX_SELECT_CMD3)
        self_of(panel)->state.cmd3_bank = key == VX_CMD3_KEY && page & VX_CMD3_ENABLE ? page : 0;
    else if (key == VX_CMD2_KEY)
        panel->state.page =
            page & VX_CMD2_ENABLE ? page & (VX_CMD2_ENABLE | VX_CMD2_PAGE_MASK) : VX_CMD2_CLOSED;
}

static void follow_bist(struct dsi_model *panel, uint16_t page, bool was_testing)
{
    struct register_value value = register_file_read(&panel->registers, page, VX_BIST);
    bool has_key = value.bytes[0] == VX_BIST_KEY_1 && value.bytes[1] == VX_BIST_KEY_2;
    bool is_asked = value.bytes[2] & VX_BIST_ON_1 && value.bytes[3] & VX_BIST_ON_2;
    if (page != VX_PAGE_1 && has_key)
        model_report(&panel->model, &rules.wrong_page,
                     "The self-test's key went to C4h on page %u, which is another register. Send "
                     "\"cmd F0 AA 11\" first.",
                     page & VX_CMD2_PAGE_MASK);
    if (page != VX_PAGE_1 || !is_asked || was_testing)
        return;
    self_of(panel)->state.bist_started_ns = panel->model.now_ns;
    if (!has_key)
        model_report(&panel->model, &bist_key,
                     "The self-test's key is %02X %02X, so it does not start. Send AA 55.",
                     value.bytes[0], value.bytes[1]);
    else if (panel->state.is_awake)
        model_report(&panel->model, &bist_awake,
                     "The self-test was started while the panel was awake. Send 10h first.");
}

static void follow_power(struct dsi_model *panel, uint8_t opcode)
{
    struct vx049fhp_state *state = &self_of(panel)->state;
    bool is_awake = panel->state.is_awake;
    if (opcode == DCS_SLEEP_OUT && !is_awake) {
        state->woke_ns = panel->model.now_ns;
        dsi_model_settle(panel, SETTLE_NS);
        check_area(panel);
    } else if (opcode == DCS_SLEEP_IN && is_awake) {
        state->slept_ns = panel->model.now_ns;
        dsi_model_settle(panel, SETTLE_NS);
    } else if (opcode == DCS_DISPLAY_OFF && panel->state.is_display_on) {
        state->display_off_ns = panel->model.now_ns;
    } else if (opcode == DCS_DISPLAY_ON) {
        state->display_off_ns = MODEL_NEVER;
        check_mirror_tables(panel);
    }
    dsi_model_switch(panel, opcode);
}

static void follow_standard(struct dsi_model *panel, const struct dsi_write *write)
{
    uint8_t opcode = write->opcode;
    if (!dsi_model_knows(panel, opcode))
        return;
    if (opcode == DCS_SOFT_RESET)
        dsi_model_reset(panel);
    else if (opcode == DCS_PARAMETER_OFFSET && write->size)
        panel->state.offset = write->bytes[0];
    else if (opcode == VX_SELECT_CMD2 || opcode == VX_SELECT_CMD3)
        follow_pages(panel, opcode);
    else if (opcode == DCS_COMPRESSION_MODE && dsi_model_byte(panel, ANY_PAGE, opcode, 0))
        model_report(&panel->model, &vx049fhp_limits.compression_rule,
                     "Compression was turned on, but the specification does not give its "
                     "parameters and no video source here compresses. Send \"cmd 03 00\".");
    else if ((opcode == VX_LANES || opcode == VX_SCALER) && panel->state.is_awake)
        dsi_link_check_stream(panel);
    else
        follow_power(panel, opcode);
}

static void take_write(struct dsi_model *panel, const struct dsi_write *given)
{
    struct dsi_write write = *given;
    uint16_t page = page_of(panel, write.opcode);
    bool was_testing = vx049fhp_is_testing(panel);
    write.first += write.opcode == DCS_PARAMETER_OFFSET ? 0 : panel->state.offset;
    panel->state.offset = 0;
    vx049fhp_check_waits(panel, write.opcode);
    if (!may_store(panel, page, &write))
        return;
    register_file_write(&panel->registers, page, write.opcode, write.first, write.bytes,
                        write.size);
    if (page == ANY_PAGE)
        follow_standard(panel, &write);
    else if (write.opcode == VX_BIST)
        follow_bist(panel, page, was_testing);

    bool moves = write.opcode == DCS_COLUMN_START || write.opcode == DCS_ROW_START ||
                 (page == VX_PAGE_0 && write.opcode == VX_PIXEL_SHIFT);
    bool has_more = panel->route == ROUTE_WIDE_I2C && !write.first; /* of its two bytes */
    if (moves && !has_more && panel->state.is_awake)
        check_area(panel);
}

static struct register_value value(const struct dsi_model *panel, uint16_t page, uint8_t opcode)
{
    if (opcode != DCS_GET_POWER_MODE)
        return register_file_read(&panel->registers, page, opcode);
    bool boosts = panel->state.is_awake && !dsi_model_missing_supply(panel) &&
                  !model_has_fault(&panel->model, FAULT_SUPPLY_SAG);
    return REGISTER_VALUE(dsi_model_power_mode(panel) | (boosts ? DCS_POWER_BOOSTER : 0));
}

static void after_read(struct dsi_model *panel, uint8_t opcode)
{
    uint16_t page = page_of(panel, opcode);
    panel->state.offset = 0;
    vx049fhp_check_waits(panel, opcode);
    if (page == ANY_PAGE)
        dsi_model_knows(panel, opcode);
    else if (page == VX_CMD2_CLOSED)
        model_report(&panel->model, &rules.wrong_page,
                     "Register %02Xh was read with no page open. Send \"cmd F0 AA 1n\" for page n "
                     "first.",
                     opcode);
}

static unsigned lanes(const struct dsi_model *panel)
{
    struct register_value code = register_file_read(&panel->registers, ANY_PAGE, VX_LANES);
    if (!code.known)
        return DSI_MOST_LANES;
    return code.bytes[0] == VX_TWO_LANES ? 2 : 0;
}

static bool flag_level(const struct dsi_model *panel)
{
    bool is_tripped =
        model_has_fault(&panel->model, FAULT_OVER_CURRENT) && panel->supplies[SUPPLY_AVDD].is_on;
    return is_tripped == ((const struct vx049fhp_model *)panel)->flag_is_active_high;
}

static const struct dsi_chip chip = {
    .model_size = sizeof(struct vx049fhp_model),
    .limits = &vx049fhp_limits,
    .rules = &rules,
    .registers = vx049fhp_registers,
    .standard_page = ANY_PAGE,
    .supplies =
        {
            [SUPPLY_LOGIC] = {"vddi", "VDDI", "vddi_v", 1.65, 1.95, 2},
            [SUPPLY_AVDD] = {"avdd", "AVDD", "avdd_v", 5.4, 5.6, 5.7},
            [SUPPLY_AVEE] = {"avee", "AVEE", "avee_v", -6.1, -5.9, -6.2},
        },
    .least_reset_ns = NS_PER_MS, /* T3 */
    .most_i2c_hz = 400000,
    .ignores_dsi_beside_serial = true,
    .reset = reset,
    .switch_supply = vx049fhp_switch_supply,
    .write = take_write,
    .page_of = page_of,
    .value = value,
    .after_read = after_read,
    .lanes = lanes,
    .check_stream = check_stream,
    .is_testing = vx049fhp_is_testing,
    .next_pattern_ns = vx049fhp_next_pattern_ns,
    .flag_level = flag_level,
    .draw = vx049fhp_draw,
    .explain_dark = vx049fhp_explain_dark,
};

struct model *vx049fhp_create_model(const struct setup *setup, bool is_virtual)
{
    const struct settings *settings = &setup->settings;
    const struct panel_spec *spec = &setup->spec;
    (void)is_virtual;
    struct vx049fhp_model *self = self_of(dsi_model_create(&chip, settings, spec));
    self->is_right_eye = settings_is(settings, "eye", "right");
    self->flag_is_active_high = !settings_is(settings, "over_current_flag", "low");
    self->panel.addresses[0] = self->is_right_eye ? VX_ADDRESS_RIGHT : VX_ADDRESS_LEFT;
    self->panel.addresses[1] = VX_ADDRESS_BOTH;
    return &self->panel.model;
}
