/* A DSI panel's commands and reads, by whichever route they come. */
#include <string.h>

#include "dsi/dcs.h"
#include "families/dcs/dsi/model.h"

enum signal {
    SIGNAL_RED,
    SIGNAL_GREEN,
    SIGNAL_BLUE,
    SIGNAL_HAS_ERRORS,
    SIGNAL_ERRORS,
    SIGNAL_ERRORS_OVERFLOW,
    SIGNAL_SCAN_LINE,
};

const char *const dsi_signal_names[] = {"first-red", "first-green",     "first-blue", "has-errors",
                                        "errors",    "errors-overflow", "scan-line",  NULL};

/* Below 24 bits a colour is given in bits 5:0, and one of five bits leaves bit 0 clear. */
static uint8_t first_pixel(const struct dsi_model *panel, enum signal colour)
{
    const struct image *picture = dsi_link_picture(panel);
    enum pixel_format format = panel->stream.mode.format;
    uint8_t value = picture ? picture->pixels[colour] : 0;
    if (format == PIXELS_RGB888)
        return value;
    return format == PIXELS_RGB565 && colour != SIGNAL_GREEN ? value >> 3 << 1 : value >> 2;
}

uint32_t dsi_model_signal(const struct dcs_model *dcs, const char *name)
{
    const struct dsi_model *panel = (const struct dsi_model *)dcs;
    uint32_t count = panel->receiver.error_count;
    /* A stream that it cannot read has errors in every line. */
    bool overflows = count > DCS_MAX_ERRORS || (!count && dsi_link_has_errors(panel));
    enum signal signal = 0;
    while (signal < SIGNAL_SCAN_LINE && strcmp(name, dsi_signal_names[signal]) != 0)
        signal++;
    switch (signal) {
    case SIGNAL_HAS_ERRORS:
        return dsi_link_has_errors(panel);
    case SIGNAL_ERRORS:
        return overflows ? DCS_MAX_ERRORS : count;
    case SIGNAL_ERRORS_OVERFLOW:
        return overflows;
    case SIGNAL_SCAN_LINE:
        return dsi_scan_line(panel);
    default:
        return first_pixel(panel, signal);
    }
}

bool dsi_model_take_write(struct dsi_model *panel, struct register_write *write)
{
    bool was_awake = dsi_chip(panel)->is_awake;
    bool was_testing = dsi_model_is_testing(panel);
    unsigned lanes = dsi_model_lanes(panel);
    if (!dcs_model_write(&panel->dcs, write))
        return false;
    if (!was_testing)
        panel->self_test_started_ns = dsi_base(panel)->now_ns;
    if (dsi_chip(panel)->is_awake && (!was_awake || lanes != dsi_model_lanes(panel)))
        dsi_link_check_stream(panel);
    return true;
}

void dsi_model_write(struct dsi_model *panel, struct register_write *write)
{
    struct chip_model *chip = dsi_chip(panel);
    bool is_heard = write->first ? chip_model_is_listening(chip)
                                 : chip_model_begin_command(chip, write->opcode);
    if (is_heard && panel->hooks->write)
        panel->hooks->write(panel, write);
    else
        dsi_model_take_write(panel, write);
}

static uint16_t page_of(const struct dsi_model *panel, uint8_t opcode)
{
    return panel->hooks->page_of ? panel->hooks->page_of(panel, opcode) : panel->dcs.chip.page;
}

bool dsi_model_read(struct dsi_model *panel, uint8_t opcode, struct register_value *value)
{
    *value = (struct register_value){0};
    if (!chip_model_begin_command(dsi_chip(panel), opcode))
        return false;
    *value = dcs_model_value(&panel->dcs, page_of(panel, opcode), opcode);
    if (panel->hooks->check_read)
        panel->hooks->check_read(panel, opcode);
    else
        dcs_model_check_read(&panel->dcs, opcode);
    if (opcode == DCS_GET_ERROR_COUNT && chip_model_is_standard(dsi_chip(panel), opcode))
        panel->receiver.error_count = 0;
    return true;
}

void dsi_model_learn(struct dsi_model *panel, uint8_t opcode, size_t index, uint8_t byte)
{
    uint16_t page = page_of(panel, opcode);
    if (index < MAX_REGISTER_BYTES && chip_model_is_listening(dsi_chip(panel)) &&
        !(dcs_model_value(&panel->dcs, page, opcode).known >> index & 1))
        chip_model_store(dsi_chip(panel), page, &(struct register_write){opcode, index, &byte, 1});
}
