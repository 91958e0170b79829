/* A chip's command parser. */
#include "base/text.h"
#include "families/uc81xx/model/state.h"

/* How long a read flags BUSY is not documented. */
#define BRIEF_NS (100 * NS_PER_US)

static bool can_hear(struct epd_model *epd, const struct die *die, uint8_t opcode)
{
    const struct core *core = &die->core;
    struct model *model = &epd->model;
    if (core->is_asleep) {
        model_report(model, &epd_rule_asleep,
                     "Command %02X was sent in deep sleep, and is lost. Only a hardware reset "
                     "wakes the chip.",
                     opcode);
        return false;
    }
    if (core->task == TASK_NONE || opcode == EPD_FLG)
        return true;
    struct duration_text left = text_duration(core->task_end_ns - model->now_ns);
    if (core->task != TASK_RESET)
        model_report(model, &epd_rule_busy,
                     "Command %02X is lost, because the chip is busy with command %02X for another "
                     "%s. Wait for BUSY first.",
                     opcode, core->task_opcode, left.text);
    else
        model_report(model, &epd_rule_reset_timing,
                     "Command %02X is lost, because the chip is busy with its reset for another "
                     "%s. Wait more than 1 ms, then for BUSY.",
                     opcode, left.text);
    return false;
}

static bool has_sensors(struct epd_model *epd, struct die *die)
{
    if (!die->core.sensors_are_on)
        model_report(
            &epd->model, &epd_rule_sensor_power,
            "Command %02X does nothing while the sensors are off. Send command 04 or 05 first.",
            die->core.command.opcode);
    die->core.command.is_ignored = !die->core.sensors_are_on;
    return die->core.sensors_are_on;
}

static void start_command(struct epd_model *epd, struct die *die, uint8_t opcode)
{
    switch (opcode) {
    case EPD_POF:
        die_booster_off(epd, die);
        break;
    case EPD_PON:
        die_booster_on(epd, die);
        break;
    case EPD_PMES:
        die->core.sensors_are_on = true;
        break;
    case EPD_DTM1:
    case EPD_DTM2:
        die->core.command.window = die_active_area(die);
        die->core.staged_size = 0;
        break;
    case EPD_DSP:
        model_report(&epd->model, &epd_rule_data_stop,
                     "Command 11 is not needed, and on sibling chips it starts a refresh of its "
                     "own. Leave it out.");
        break;
    case EPD_DRF:
        die_refresh(epd, die, die_active_area(die), die_runs_fast_b_waveform(die));
        break;
    case EPD_TSE:
    case EPD_TSW:
        has_sensors(epd, die);
        break;
    case EPD_TSC:
    case EPD_TSR:
    case EPD_LPD:
        if (has_sensors(epd, die))
            die_begin_task(epd, die, TASK_WAIT, BRIEF_NS);
        break;
    case EPD_CAL_CHKSUM:
    case EPD_ROTP:
    case EPD_PBC:
        die->core.has_checksum |= opcode == EPD_CAL_CHKSUM;
        die_begin_task(epd, die, TASK_WAIT, BRIEF_NS);
        break;
    case EPD_APG:
    case EPD_CHKSUM_PG:
        die_begin_burn(epd, die);
        break;
    }
}

void die_take_command(struct epd_model *epd, struct die *die, uint8_t opcode)
{
    struct core *core = &die->core;
    die_close_command(epd, die);
    /* A real chip may be ready sooner than the model, so even an unheard refresh is checked. */
    if (opcode == EPD_DRF || opcode == EPD_PDRF || opcode == EPD_AUTO || opcode == EPD_DSP)
        die_check_dose(epd, die);
    bool is_heard = can_hear(epd, die, opcode);
    const struct register_info *info = epd_register(opcode);
    core->command = (struct open_command){.is_open = true,
                                          .is_ignored = !is_heard || !info,
                                          .is_unknown = is_heard && !info,
                                          .opcode = opcode,
                                          .line = epd->model.source_line};
    if (core->command.is_unknown)
        die_take_unknown_command(epd, die, opcode);
    if (core->command.is_ignored)
        return;
    core->had_dummy |= opcode == EPD_DUMMY;
    core->had_user_command |= info->access == ACCESS_WRITE && opcode != EPD_TDY;
    start_command(epd, die, opcode);
}

static void write_vendor(struct epd_model *epd, struct core *core, uint8_t index, uint8_t value)
{
    bool is_locked = index != TDY_KEY && core->vendor[TDY_KEY] != EPD_KEY;
    if (!core->had_dummy) {
        model_report(&epd->model, &epd_rule_vendor_order,
                     "The chip may miss the first F8, because no command 08 came before it. Start "
                     "with 08 00, then F8 60 A5.");
        /* A shipping driver gives up a first F8 in place of command 08. */
        core->had_dummy = true;
        if (is_locked)
            return;
    }
    if (is_locked) {
        model_report(&epd->model, &epd_rule_vendor_key,
                     "Vendor register %02X was written without the key. Send F8 60 A5 first, after "
                     "every reset.",
                     index);
        return;
    }
    if (index != TDY_KEY && core->had_user_command)
        model_report(&epd->model, &epd_rule_vendor_order,
                     "Vendor register %02X was written after user registers. The order is 08 00, "
                     "F8 60 A5, the other F8 writes, then the rest.",
                     index);
    core->vendor[index] = value;
    core->has_vendor[index] = true;
}

static void write_panel_setting(struct die *die, uint8_t value)
{
    if (!(value & PSR_RST_N))
        die_load_defaults(die);
    if (~value & (PSR_RST_N | PSR_SHD_N))
        die->core.booster_is_on = false;
}

static void check_code_range(struct epd_model *epd, const char *name, unsigned code, unsigned most)
{
    if (code > most)
        model_report(&epd->model, &epd_rule_reserved_code,
                     "The %s code %02X is beyond the User Guide's table, which ends at %02X. Use a "
                     "code from the table.",
                     name, code, most);
}

static void measure_vcom(struct epd_model *epd, struct die *die, uint8_t value)
{
    static const uint64_t seconds[] = {3, 5, 8, 10};
    if (!die->core.booster_is_on) {
        model_report(&epd->model, &epd_rule_no_booster,
                     "VCOM cannot be measured while the booster is off. Send command 04 and wait "
                     "for BUSY first.");
        return;
    }
    die->core.has_measured_vcom = true;
    die_begin_task(epd, die, TASK_MEASURE, seconds[value >> AMV_TIME_SHIFT & 3] * NS_PER_S);
}

static void take_check_code(struct epd_model *epd, struct die *die, uint8_t opcode, uint8_t code)
{
    if (code != EPD_KEY && (opcode != EPD_AUTO || code != AUTO_REFRESH_AND_SLEEP)) {
        model_report(
            &epd->model, &epd_rule_check_code,
            "Command %02X does nothing with the check code %02X; it takes A5%s", opcode, code,
            opcode == EPD_AUTO ? " or A7. Other codes may be meant for " B_VARIANT "." : ".");
    } else if (opcode == EPD_DSLP) {
        die_sleep(epd, die);
    } else if (opcode == EPD_PGM) {
        die->core.is_in_program_mode = true;
    } else {
        die->core.sequence = code;
        die_booster_on(epd, die);
    }
}

/* The last parameter has come. */
static void complete_command(struct epd_model *epd, struct die *die)
{
    struct open_command *command = &die->core.command;
    const uint8_t *values = command->parameters;
    switch (command->opcode) {
    case EPD_PSR:
        write_panel_setting(die, values[0]);
        break;
    case EPD_PWR:
        check_code_range(epd, "VSHR", values[PWR_VSHR] & PWR_VSHR_MASK, PWR_VSHR_MOST);
        die_check_levels(epd, values);
        break;
    case EPD_VDCS:
        check_code_range(epd, "VCOM", values[0] & VCOM_MASK, VCOM_MOST);
        break;
    case EPD_OSC:
        if (!epd_frame_rates_hz[values[0] % COUNT_OF(epd_frame_rates_hz)])
            model_report(&epd->model, &epd_rule_reserved_code,
                         "The frame rate code %02X is not in the User Guide's table, and the model "
                         "runs at 50 Hz. M and N must be from 1 to 7.",
                         values[0]);
        break;
    case EPD_AMV:
        if (values[0] & AMV_ENABLE)
            measure_vcom(epd, die, values[0]);
        break;
    case EPD_DSLP:
    case EPD_PGM:
    case EPD_AUTO:
        take_check_code(epd, die, command->opcode, values[0]);
        break;
    case EPD_PDTM1:
    case EPD_PDTM2:
        command->window = die_take_window(epd, die);
        break;
    case EPD_PDRF:
        die_refresh(epd, die, die_take_window(epd, die), values[0] & PDRF_DFV_EN);
        break;
    case EPD_TDY:
        write_vendor(epd, &die->core, values[0], values[1]);
        break;
    }
}

static bool is_lut(uint8_t opcode)
{
    return opcode >= EPD_LUTC && opcode <= EPD_LUTBB;
}

static bool is_plane(uint8_t opcode)
{
    return opcode == EPD_DTM1 || opcode == EPD_DTM2 || opcode == EPD_PDTM1 || opcode == EPD_PDTM2;
}

static size_t parameter_count(uint8_t opcode)
{
    const struct register_info *info = epd_register(opcode);
    return info->access == ACCESS_READ ? 0 : info->size + info->indexed;
}

static void take_parameter(struct die *die, uint8_t byte)
{
    struct core *core = &die->core;
    struct open_command *command = &core->command;
    if (is_lut(command->opcode)) {
        core->luts[command->opcode - EPD_LUTC][command->written++] = byte;
        return;
    }
    if (command->opcode == EPD_TDY && command->written == 0)
        core->vendor_index = byte;
    if (epd_register(command->opcode)->reset)
        core->registers.at[command->opcode][command->written] = byte;
    command->parameters[command->written++] = byte;
}

void die_take_data(struct epd_model *epd, struct die *die, const uint8_t *bytes, size_t size)
{
    struct open_command *command = &die->core.command;
    if (command->is_unknown)
        die_take_unknown_data(die, bytes, size);
    if (!command->is_open || command->is_ignored)
        return;
    size_t count = parameter_count(command->opcode);
    for (; size && command->written < count; size--) {
        take_parameter(die, *bytes++);
        if (command->written == count)
            complete_command(epd, die);
    }
    if (!size)
        return;
    if (command->opcode == EPD_DTM1 && die->core.is_in_program_mode)
        die_stage_otp(die, bytes, size);
    else if (is_plane(command->opcode))
        die_take_plane(epd, die, bytes, size, command->written - count);
    else if (command->written == count)
        model_report(&epd->model, &epd_rule_surplus_parameters,
                     "Command %02X takes %zu parameter%s, and the rest are ignored. Longer forms "
                     "are for " B_VARIANT ".",
                     command->opcode, count, count == 1 ? "" : "s");
    command->written += size;
}

void die_close_command(struct epd_model *epd, struct die *die)
{
    struct open_command *command = &die->core.command;
    if (!command->is_open || command->is_ignored)
        return;
    command->is_ignored = true;
    size_t count = parameter_count(command->opcode);
    bool may_be_short =
        is_lut(command->opcode) || (command->opcode == EPD_TDY && command->written == 1);
    if (command->written < count && !may_be_short)
        findings_add(epd->model.findings, &epd_rule_missing_parameters, command->line,
                     "Command %02X got %zu of its %zu parameters. Send them all.", command->opcode,
                     command->written, count);
    else if (is_plane(command->opcode) && !die->core.is_in_program_mode)
        die_close_plane(epd, die, command->written - count);
}
