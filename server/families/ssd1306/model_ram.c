/* The display RAM, and the pointer that walks through it. */
#include <string.h>

#include "families/ssd1306/model.h"

struct range {
    unsigned first, last;
};

/* The same noise each time, so that snapshots can be compared. */
void oled_model_fill_with_noise(struct oled_model *model)
{
    uint32_t state = 1;
    for (size_t page = 0; page < OLED_PAGES; page++) {
        for (size_t segment = 0; segment < OLED_MAX_COLUMNS; segment++) {
            state = state * UINT32_C(1664525) + UINT32_C(1013904223);
            model->ram[page][segment] = state >> 24;
        }
    }
    memset(model->is_written, 0, sizeof model->is_written);
}

void oled_model_mirror_ram(struct oled_model *model)
{
    unsigned columns = model->traits->columns;
    for (size_t page = 0; page < OLED_PAGES; page++) {
        uint8_t bytes[OLED_MAX_COLUMNS];
        bool is_written[OLED_MAX_COLUMNS];
        memcpy(bytes, model->ram[page], sizeof bytes);
        memcpy(is_written, model->is_written[page], sizeof is_written);
        for (unsigned i = 0; i < columns; i++) {
            model->ram[page][i] = bytes[columns - 1 - i];
            model->is_written[page][i] = is_written[columns - 1 - i];
        }
    }
}

static bool is_remapped(const struct oled_model *model)
{
    return oled_model_value(model, OLED_SEGMENT_REMAP) & OLED_ON;
}

/* A run as wide as the glass was meant for the glass. */
static void end_run(struct oled_model *model)
{
    struct oled_run run = model->state.run;
    model->state.run.size = 0;
    if (run.size != model->module.width)
        return;
    unsigned wanted = oled_first_column(model->traits, &model->module, is_remapped(model));
    if (run.first_column != wanted)
        chip_model_report(&model->chip, "column-offset",
                          "A row of %zu bytes starts at column %u, but the glass starts at column "
                          "%u of the chip's %u, so the picture is shifted. Start at column %u. On "
                          "a glass of 128 pixels, that is 0 for an SSD1306 and 2 for an SH1106.",
                          run.size, run.first_column, wanted, model->traits->columns, wanted);
}

void oled_model_move_pointer(struct oled_model *model, unsigned column, unsigned page)
{
    end_run(model);
    model->state.column = model->traits->column_stops ? column : column % model->traits->columns;
    model->state.page = page % OLED_PAGES;
}

static struct range window(const struct oled_model *model, enum oled_opcode opcode, unsigned count)
{
    struct register_value value = chip_model_value(&model->chip, 0, opcode);
    if (!register_value_is_known(&value, 2))
        return (struct range){0, count - 1};
    return (struct range){value.bytes[0] % count, value.bytes[1] % count};
}

/* Returns whether it wrapped. */
static bool step(unsigned *pointer, struct range range, unsigned count)
{
    bool wraps = *pointer == range.last;
    *pointer = wraps ? range.first : (*pointer + 1) % count;
    return wraps;
}

static void step_in_page(struct oled_model *model)
{
    unsigned next = model->state.column + 1, columns = model->traits->columns;
    model->state.column = model->traits->column_stops ? MIN(next, columns) : next % columns;
}

static void check_write(struct oled_model *model)
{
    struct oled_state *state = &model->state;
    if (state->open)
        chip_model_report(&model->chip, "parameter-as-data",
                          "Command %02Xh (%s) still needs a parameter, but data came and went into "
                          "the RAM. Send parameters as commands: with D/C low on SPI, and after "
                          "the control byte 00h on I2C.",
                          state->open->opcode, state->open->name);
    if (state->is_scrolling)
        chip_model_report(&model->chip, "while-scrolling",
                          "The RAM was written while the picture was scrolling, which the "
                          "datasheet prohibits. Send 2Eh first.");
    if (model->chip.is_awake && !state->setup_is_checked) {
        oled_model_check_setup(model, true);
        state->setup_is_checked = true;
    }
}

static void report_overrun(struct oled_model *model)
{
    chip_model_report(&model->chip, "page-overrun",
                      "Several pages of data went into page %u, because page addressing does not "
                      "move on to the next page. %s the page and the column before each page.",
                      model->state.page,
                      model->traits->has_windows
                          ? "Send \"cmd 20 00\" for horizontal addressing, or set"
                          : "This chip has no other mode, unlike the SSD1306. Set");
}

void oled_model_write_ram(struct oled_model *model, const uint8_t *bytes, size_t size)
{
    struct oled_state *state = &model->state;
    unsigned count = model->traits->columns;
    enum oled_addressing mode =
        model->traits->has_windows ? oled_model_value(model, OLED_ADDRESSING) & OLED_ADDRESSING_BITS
                                   : OLED_PAGE_MODE;
    struct range columns = window(model, OLED_COLUMN_WINDOW, count);
    struct range pages = window(model, OLED_PAGE_WINDOW, OLED_PAGES);
    bool is_reversed = is_remapped(model);
    check_write(model);
    for (size_t i = 0; i < size; i++) {
        if (state->column < count) {
            unsigned segment = is_reversed ? count - 1 - state->column : state->column;
            model->ram[state->page][segment] = bytes[i];
            model->is_written[state->page][segment] = true;
        }
        if (mode != OLED_VERTICAL && !state->run.size++)
            state->run.first_column = state->column;
        if (mode == OLED_HORIZONTAL) {
            if (step(&state->column, columns, count)) {
                step(&state->page, pages, OLED_PAGES);
                if (state->run.first_column == columns.first)
                    end_run(model);
            }
        } else if (mode == OLED_VERTICAL) {
            if (step(&state->page, pages, OLED_PAGES))
                step(&state->column, columns, count);
        } else {
            step_in_page(model);
            if (state->run.size == 2 * (size_t)OLED_MIN_COLUMNS)
                report_overrun(model);
        }
    }
}

uint8_t oled_model_read_ram(struct oled_model *model)
{
    struct oled_state *state = &model->state;
    unsigned count = model->traits->columns;
    uint8_t latched = state->read_latch;
    if (state->column < count)
        state->read_latch =
            model->ram[state->page][is_remapped(model) ? count - 1 - state->column : state->column];
    if (!state->is_modifying)
        step_in_page(model);
    return latched;
}
