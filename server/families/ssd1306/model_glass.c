/* From the RAM through the COM and segment outputs to the glass, and why it may look wrong. */
#include <string.h>

#include "families/ssd1306/model.h"

enum {
    HALF_ROWS = OLED_ROWS / 2,
    NO_ROW = OLED_ROWS,
    RGB_BYTES = 3,
};

static const struct cause_kind cause_pump_off = {
    "charge-pump-off", "The charge pump is off, so the pixels have no supply.",
    "Switch the pump on before AFh: 8D 14 on an SSD1306, or AD 8B on an SH1106."};
static const struct cause_kind cause_wrong_rows = {
    "wrong-row-setup", "The chip is set up for another glass, so rows are missing or out of order.",
    "Send the values of A8h and DAh that fit this glass."};
static const struct cause_kind cause_unwritten = {
    "unwritten-memory",
    "Part of the glass shows RAM that was never written, which looks like noise.",
    "Write the whole picture, starting at the glass's first column."};
static const struct cause_kind cause_all_on = {
    "all-pixels-on", "Every pixel is lit, whatever the RAM holds.", "Send A4h."};

static unsigned multiplex_rows(const struct oled_model *model)
{
    return oled_model_value(model, OLED_MULTIPLEX) % OLED_ROWS + 1;
}

/* The SSD1306's table 10-3. A place counts the outputs in the order in which they are scanned. */
static unsigned pin_of_place(unsigned place, uint8_t layout)
{
    unsigned pin = layout & OLED_COM_ALTERNATIVE ? place / 2 + place % 2 * HALF_ROWS : place;
    return layout & OLED_COM_SWAPPED ? pin ^ HALF_ROWS : pin;
}

static unsigned place_of_pin(unsigned pin, uint8_t layout)
{
    pin ^= layout & OLED_COM_SWAPPED ? HALF_ROWS : 0;
    return layout & OLED_COM_ALTERNATIVE ? pin % HALF_ROWS * 2 + pin / HALF_ROWS : pin;
}

/* The RAM row that a row of the glass shows, or NO_ROW; the SSD1306's tables 10-1 and 10-2. */
static unsigned ram_row(const struct oled_model *model, unsigned y)
{
    unsigned pin = pin_of_place(model->module.height - 1 - y, model->module.com_pins);
    unsigned place = place_of_pin(pin, oled_model_value(model, OLED_COM_PINS));
    unsigned rows = multiplex_rows(model);
    if (oled_model_value(model, OLED_COM_SCAN) & OLED_SCAN_REVERSED)
        place = OLED_ROWS + rows - 1 - place;
    unsigned row = (place + oled_model_value(model, OLED_DISPLAY_OFFSET)) % OLED_ROWS;
    return row < rows ? (row + oled_model_value(model, OLED_START_LINE)) % OLED_ROWS : NO_ROW;
}

static unsigned segment_of(const struct oled_model *model, unsigned x)
{
    return model->traits->columns - 1 - model->module.column_offset - x;
}

static bool lacks_pump(const struct oled_model *model)
{
    const struct oled_traits *traits = model->traits;
    if (!model->module.needs_pump)
        return false;
    uint8_t value = oled_model_value(model, traits->pump->opcode);
    return !register_field_get(traits->pump_field, &value);
}

static bool is_lit(const struct oled_model *model)
{
    return model_power(&model->chip.model) == POWER_ON && !lacks_pump(model) &&
           !model_has_fault(&model->chip.model, FAULT_CRACKED_PANEL);
}

struct image oled_model_render(const struct model *base, enum view view)
{
    const struct oled_model *model = (const struct oled_model *)base;
    unsigned width = model->module.width;
    struct image image = image_create(width, model->module.height, COLOURS_RGB);
    bool is_glass = view == VIEW_GLASS;
    if (is_glass ? !is_lit(model) : !chip_model_has_logic_power(&model->chip))
        return image;
    bool is_all_on = is_glass && oled_model_value(model, OLED_ALL_ON) & OLED_ON;
    bool is_inverse = is_glass && oled_model_value(model, OLED_INVERSE) & OLED_ON;
    bool is_reversed = !is_glass && !(oled_model_value(model, OLED_SEGMENT_REMAP) & OLED_ON);
    for (unsigned y = 0; y < image.height; y++) {
        unsigned row = is_glass ? ram_row(model, y) : y;
        for (unsigned x = 0; x < width && row != NO_ROW; x++) {
            uint8_t byte =
                model
                    ->ram[row / OLED_PAGE_ROWS][segment_of(model, is_reversed ? width - 1 - x : x)];
            if (is_all_on || (byte >> row % OLED_PAGE_ROWS & 1) != is_inverse)
                memset(image.pixels + RGB_BYTES * ((size_t)y * width + x), UINT8_MAX, RGB_BYTES);
        }
    }
    return image;
}

static bool has_wrong_com_pins(const struct oled_model *model)
{
    return (oled_model_value(model, OLED_COM_PINS) ^ model->module.com_pins) & OLED_COM_LAYOUT_BITS;
}

void oled_model_check_setup(struct oled_model *model, bool has_pixels)
{
    const struct oled_module *module = &model->module;
    if (has_wrong_com_pins(model) && (has_pixels || model->state.com_pins_are_written))
        chip_model_report(&model->chip, "com-pins",
                          "The COM pin configuration (DAh) is %02Xh, but this glass of %u rows "
                          "needs %02Xh, so rows are skipped or out of order. Send \"cmd DA %02X\".",
                          oled_model_value(model, OLED_COM_PINS), module->height, module->com_pins,
                          module->com_pins);
    if (multiplex_rows(model) != module->height &&
        (has_pixels || model->state.multiplex_is_written))
        chip_model_report(&model->chip, "multiplex",
                          "The multiplex ratio (A8h) is %u rows, but the glass has %u. Send \"cmd "
                          "A8 %02X\", and draw a picture of that height.",
                          multiplex_rows(model), module->height, module->height - 1);
    /* Some drivers switch the display on before they set anything up. */
    if (lacks_pump(model) && (has_pixels || model->state.multiplex_is_written))
        chip_model_report(&model->chip, "charge-pump",
                          "The display was switched on with the charge pump off, so it stays dark. "
                          "Send \"cmd %02X %02X\" before AFh. If the module has its own supply for "
                          "the pixels, set charge_pump = off.",
                          model->traits->pump->opcode, oled_pump_value(model->traits, true));
}

static void explain_picture(const struct oled_model *model, struct causes *causes)
{
    const struct oled_module *module = &model->module;
    size_t unwritten = 0, lit = 0;
    bool is_inverse = oled_model_value(model, OLED_INVERSE) & OLED_ON;
    for (unsigned y = 0; y < module->height; y++) {
        unsigned row = ram_row(model, y), page = row / OLED_PAGE_ROWS;
        for (unsigned x = 0; x < module->width && row != NO_ROW; x++) {
            unwritten += !model->is_written[page][segment_of(model, x)];
            lit +=
                (model->ram[page][segment_of(model, x)] >> row % OLED_PAGE_ROWS & 1) != is_inverse;
        }
    }
    if (oled_model_value(model, OLED_ALL_ON) & OLED_ON)
        causes_add(causes, &cause_all_on, CAUSE_LIKELY, "A5h was sent, and no A4h since.");
    else if (!lit)
        causes_add(causes, &cause_blank_picture, CAUSE_CERTAIN, "No pixel of the glass is set.");
    /* An init alone writes no pixels, and that is no mistake. */
    else if (unwritten && memchr(model->is_written, true, sizeof model->is_written))
        causes_add(causes, &cause_unwritten, CAUSE_LIKELY,
                   "%zu pixels were not written since power-on. The glass shows %u of the RAM's %u "
                   "columns, from column %u.",
                   unwritten, module->width, model->traits->columns, module->column_offset);
}

void oled_model_explain_dark(const struct model *base, struct causes *causes)
{
    const struct oled_model *model = (const struct oled_model *)base;
    const struct oled_module *module = &model->module;
    chip_model_explain_dark(&model->chip, causes);
    if (!chip_model_is_listening(&model->chip))
        return;
    if (!model->chip.is_awake)
        causes_add(causes, &cause_display_off, CAUSE_CERTAIN,
                   "No AFh has been sent since the last AEh or reset.");
    if (lacks_pump(model))
        causes_add(causes, &cause_pump_off, CAUSE_CERTAIN, "Register %02Xh is %02Xh, not %02Xh.",
                   model->traits->pump->opcode,
                   oled_model_value(model, model->traits->pump->opcode),
                   oled_pump_value(model->traits, true));
    if (!oled_model_value(model, OLED_CONTRAST))
        causes_add(causes, &cause_zero_brightness, CAUSE_LIKELY, "The contrast (81h) is 0.");
    if (has_wrong_com_pins(model) || multiplex_rows(model) != module->height)
        causes_add(causes, &cause_wrong_rows, CAUSE_LIKELY,
                   "A8h is %02Xh and DAh is %02Xh. The glass needs %02Xh and %02Xh.",
                   oled_model_value(model, OLED_MULTIPLEX), oled_model_value(model, OLED_COM_PINS),
                   module->height - 1, module->com_pins);
    explain_picture(model, causes);
}
