/* The command stream, and what each command does. The register table says how long each one is. */
#include "families/ssd1306/model.h"

enum {
    NIBBLE_BITS = 4,
    LOW_NIBBLE = 0x0F,
    HIGH_NIBBLE = 0xF0,
    MIN_MULTIPLEX_ROWS = 16,
};

static void report_unknown(struct oled_model *model, uint8_t opcode)
{
    bool is_window = opcode == OLED_COLUMN_WINDOW || opcode == OLED_PAGE_WINDOW;
    if (is_window || opcode == OLED_ADDRESSING)
        chip_model_report(&model->chip, is_window ? "no-windows" : "no-addressing-modes",
                          "Command %02Xh is the SSD1306's. This chip has only page addressing, and "
                          "takes the parameters as commands. Use a driver for the SH1106, which "
                          "sets the page and the column before each page.",
                          opcode);
    else if (opcode == OLED_CHARGE_PUMP || opcode == OLED_DC_DC)
        chip_model_report(&model->chip, "other-pump-command",
                          "Command %02Xh controls the charge pump of the %s, and this chip's "
                          "datasheet does not have it. Check which chip the module has.",
                          opcode,
                          opcode == OLED_DC_DC ? "SH1106 (and IREF on the SSD1315)" : "SSD1306");
    else
        chip_model_report(&model->chip, "unknown-command",
                          "Command %02Xh is not in the chip's datasheet, and any parameters count "
                          "as further commands. Check that the code is meant for this chip.",
                          opcode);
}

static void check_value(struct oled_model *model, uint8_t opcode, uint8_t value)
{
    if (opcode == OLED_ADDRESSING && (value & OLED_ADDRESSING_BITS) == OLED_INVALID_MODE)
        chip_model_report(&model->chip, "invalid-value",
                          "Addressing mode 3 is invalid. Use 0, 1 or 2.");
    if (opcode == OLED_PRECHARGE && !(value & LOW_NIBBLE && value & HIGH_NIBBLE))
        chip_model_report(&model->chip, "invalid-value",
                          "The pre-charge value %02Xh has a phase of 0 clocks, which is invalid. "
                          "Give each phase 1 to 15 clocks.",
                          value);
    if (opcode == OLED_MULTIPLEX && value % OLED_ROWS + 1 < MIN_MULTIPLEX_ROWS)
        chip_model_report(&model->chip, "short-multiplex",
                          "The multiplex ratio is %d rows, which is invalid. Use %d to %d.",
                          value % OLED_ROWS + 1, MIN_MULTIPLEX_ROWS, OLED_ROWS);
}

static void address(struct oled_model *model, uint8_t opcode, uint8_t value)
{
    struct oled_state *state = &model->state;
    unsigned column = state->column, page = state->page;
    switch (opcode) {
    case OLED_COLUMN_LOW:
        column = (column & HIGH_NIBBLE) | (value & LOW_NIBBLE);
        break;
    case OLED_COLUMN_HIGH:
        column = (column & LOW_NIBBLE) | (value & LOW_NIBBLE) << NIBBLE_BITS;
        break;
    case OLED_COLUMN_WINDOW:
        column = value;
        break;
    case OLED_PAGE:
    case OLED_PAGE_WINDOW:
        page = value;
        break;
    case OLED_MODIFY_START:
        state->modify_column = column;
        state->is_modifying = true;
        return;
    case OLED_MODIFY_END:
        column = state->is_modifying ? state->modify_column : column;
        state->is_modifying = false;
        break;
    default:
        return;
    }
    oled_model_move_pointer(model, column, page);
}

static void scroll(struct oled_model *model, uint8_t opcode)
{
    bool is_setup = opcode == OLED_SCROLL_RIGHT || opcode == OLED_SCROLL_LEFT ||
                    opcode == OLED_SCROLL_UP_RIGHT || opcode == OLED_SCROLL_UP_LEFT;
    if (is_setup && model->state.is_scrolling)
        chip_model_report(&model->chip, "while-scrolling",
                          "The scroll was set up while it was running, which may corrupt the RAM. "
                          "Send 2Eh first.");
    if (opcode == OLED_SCROLL_START)
        chip_model_report(&model->chip, "scroll-not-shown",
                          "The chip now scrolls the picture, but a snapshot shows it standing "
                          "still. After 2Eh, write the whole picture again.");
    if (opcode == OLED_SCROLL_START || opcode == OLED_SCROLL_STOP)
        model->state.is_scrolling = opcode == OLED_SCROLL_START;
}

static void switch_display(struct oled_model *model, bool on)
{
    model->chip.is_awake = on;
    model->state.was_lit |= on;
    model->state.setup_is_checked = false;
    if (on)
        oled_model_check_setup(model, false);
}

static void execute(struct oled_model *model, const struct register_info *info)
{
    struct oled_state *state = &model->state;
    uint8_t opcode = info->opcode, value = state->parameters[0];
    bool was_remapped = oled_model_value(model, OLED_SEGMENT_REMAP) & OLED_ON;
    struct register_write write = {opcode, 0, state->parameters, state->parameter_count};
    state->open = NULL;
    if (!chip_model_write(&model->chip, &write))
        return;
    check_value(model, opcode, value);
    address(model, opcode, value);
    scroll(model, opcode);
    if (opcode == OLED_DISPLAY)
        switch_display(model, value & OLED_ON);
    if (opcode == OLED_SEGMENT_REMAP && model->traits->remaps_at_once &&
        was_remapped != (value & OLED_ON))
        oled_model_mirror_ram(model);
    state->multiplex_is_written |= opcode == OLED_MULTIPLEX;
    state->com_pins_are_written |= opcode == OLED_COM_PINS;
    state->setup_is_checked &= opcode != OLED_MULTIPLEX && opcode != OLED_COM_PINS;
}

static void begin_command(struct oled_model *model, uint8_t opcode)
{
    struct oled_state *state = &model->state;
    const struct register_info *info = chip_model_register_info(&model->chip, opcode);
    chip_model_begin_command(&model->chip, opcode);
    /* chip_model_write() checks the others, but would not see the opcode as it was sent. */
    if (!info || opcode != info->opcode)
        chip_model_check_hazards(&model->chip, &opcode, 1);
    if (!info) {
        report_unknown(model, opcode);
        return;
    }
    state->open = info;
    state->parameters[0] = opcode & info->opcode_bits;
    state->parameter_count = info->opcode_bits ? 1 : 0;
}

void oled_model_take_command_byte(struct oled_model *model, uint8_t byte)
{
    struct oled_state *state = &model->state;
    if (state->open)
        state->parameters[state->parameter_count++] = byte;
    else
        begin_command(model, byte);
    if (state->open && state->parameter_count >= register_parameter_count(state->open))
        execute(model, state->open);
}
