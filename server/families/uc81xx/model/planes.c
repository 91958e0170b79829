/* A chip's frame memory. */
#include <string.h>

#include "families/uc81xx/model/state.h"

struct window die_resolution(const struct die *die)
{
    static const struct window presets[] = {
        {0, 0, 600, 448}, {0, 0, 640, 480}, {0, 0, 720, 540}, {0, 0, 800, 600}};
    const uint8_t *tres = die->core.registers.at[EPD_TRES];
    struct window size = {0, 0, MIN(coordinate_at(tres) & ~7u, EPD_MOST_SOURCES),
                          MIN(coordinate_at(tres + 2), EPD_MOST_GATES)};
    return size.width && size.height ? size : presets[die_register(die, EPD_PSR) >> PSR_RES_SHIFT];
}

struct window die_take_window(struct epd_model *epd, const struct die *die)
{
    const uint8_t *values = die->core.command.parameters;
    struct window window = {coordinate_at(values), coordinate_at(values + 2),
                            coordinate_at(values + 4), coordinate_at(values + 6)};
    struct window whole = die_resolution(die);
    if (window.x % 8 || window.width % 8)
        model_report(&epd->model, &epd_rule_window_alignment,
                     "The window has x = %u and width %u, and the chip rounds both down to "
                     "multiples of 8. Widen it with what is already shown.",
                     window.x, window.width);
    window.x &= ~7u;
    window.width &= ~7u;
    if (!window.width || !window.height || window.x + window.width > whole.width ||
        window.y + window.height > whole.height)
        model_report(
            &epd->model, &epd_rule_window_outside,
            "The window of %ux%u at (%u, %u) is empty or reaches outside the chip's %ux%u. It is "
            "x, y, width and height, and each chip of a cascade counts from 0.",
            window.width, window.height, window.x, window.y, whole.width, whole.height);
    return window;
}

static size_t bytes_of(struct window window)
{
    return (size_t)window.width / 8 * window.height;
}

void die_take_plane(struct epd_model *epd, struct die *die, const uint8_t *bytes, size_t size,
                    size_t offset)
{
    const struct open_command *command = &die->core.command;
    struct window window = command->window;
    size_t plane = command->opcode == EPD_DTM2 || command->opcode == EPD_PDTM2;
    size_t row_bytes = window.width / 8, end = MIN(offset + size, bytes_of(window));
    die->memory = shared_block_for_writing(die->memory);
    die->core.has_plane[plane] = epd->has_unshown_data = true;
    for (size_t part; offset < end; offset += part, bytes += part) {
        size_t row = window.y + offset / row_bytes, column = window.x / 8 + offset % row_bytes;
        part = MIN(end - offset, row_bytes - offset % row_bytes);
        if (row < EPD_MOST_GATES && column < ROW_BYTES)
            memcpy(&die->memory->planes[plane][row][column], bytes, MIN(part, ROW_BYTES - column));
    }
}

void die_close_plane(struct epd_model *epd, struct die *die, size_t size)
{
    const struct open_command *command = &die->core.command;
    struct window window = command->window;
    /* One shipping driver sends a whole plane's worth of bytes for every window. */
    if (size == bytes_of(window) ||
        (size > bytes_of(window) && size == bytes_of(die_resolution(die))))
        return;
    findings_add(epd->model.findings,
                 size < bytes_of(window) ? &epd_rule_short_plane : &epd_rule_surplus_parameters,
                 command->line,
                 "Command %02X got %zu bytes of pixels, and %ux%u takes %zu. Check the resolution "
                 "or window that the chip was given.",
                 command->opcode, size, window.width, window.height, bytes_of(window));
}

size_t die_lut_of(const struct die *die, unsigned first_bit, unsigned second_bit)
{
    uint8_t cdi = die_register(die, EPD_CDI);
    unsigned white = !!(cdi & CDI_WHITE_IS_1), red = !(cdi & CDI_RED_IS_0);
    uint8_t opcode;
    if (!(die_register(die, EPD_PSR) & PSR_BLACK_WHITE))
        opcode = second_bit == red ? EPD_LUTBW : first_bit == white ? EPD_LUTWB : EPD_LUTBB;
    else if (first_bit == white)
        opcode = second_bit == white ? EPD_LUTWW : EPD_LUTWB;
    else
        opcode = second_bit == white ? EPD_LUTBW : EPD_LUTBB;
    return opcode - EPD_LUTC;
}
