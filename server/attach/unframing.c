#include "attach/unframing.h"

#include "dsi/dcs.h"
#include "wiring/framing.h"

enum {
    CONTROL_ONE_BYTE = 0x80, /* another control byte follows the next byte */
    CONTROL_DATA = 0x40,
    ADDRESS_BYTES = 2, /* an opcode, and the index of a parameter */
    WIDE_WORD_BYTES = 2,
    CONVERTER_FRAME_BYTES = 3,
};

bool unframing_is_needed(const struct wiring *wiring)
{
    return (wiring->bus.kind == BUS_I2C && wiring->framing != &spi_framing) ||
           wiring->framing == &ssd2828_framing;
}

bool unframing_is_stream_command(const uint8_t *bytes, size_t index)
{
    size_t control = 0;
    while (control + 1 < index && bytes[control] & CONTROL_ONE_BYTE)
        control += 2;
    return index != control && !(bytes[control] & CONTROL_DATA);
}

static bool unframe_stream(const uint8_t *bytes, size_t size, size_t read_size,
                           struct script *script)
{
    for (size_t at = 0; at + 1 < size;) {
        size_t count = bytes[at] & CONTROL_ONE_BYTE ? 1 : size - at - 1;
        script_command(script, bytes[at] & CONTROL_DATA ? COMMAND_DATA : COMMAND_PANEL,
                       bytes + at + 1, count);
        at += 1 + count;
    }
    if (read_size && size && bytes[0] & CONTROL_DATA)
        script_command(script, COMMAND_DATA, bytes, 0)->command.read_size = read_size;
    /* Any other read gives the status, which changes nothing. */
    return true;
}

static bool unframe_converter(struct unframing *state, const uint8_t *bytes, size_t size,
                              size_t read_size, struct script *script)
{
    if (size == CONVERTER_FRAME_BYTES && bytes[0] == SSD_FRAME_SELECT)
        state->opcode = bytes[2];
    else if (size == CONVERTER_FRAME_BYTES && bytes[0] == SSD_FRAME_WRITE)
        script_command(script, COMMAND_CONVERTER, (uint8_t[]){state->opcode, bytes[1], bytes[2]},
                       CONVERTER_FRAME_BYTES);
    else if (size == 1 && bytes[0] == SSD_FRAME_READ && read_size)
        script_command(script, COMMAND_CONVERTER, &state->opcode, 1)->command.read_size = read_size;
    else
        return false;
    return true;
}

/* A script reads a register from its start, so the bytes before `index` are read again. */
static bool unframe_indexed(struct unframing *state, bool is_wide, const uint8_t *bytes,
                            size_t size, size_t read_size, struct script *script)
{
    size_t word_bytes = is_wide ? WIDE_WORD_BYTES : 1;
    if (size < ADDRESS_BYTES)
        return false;
    uint8_t opcode = bytes[0], index = bytes[1];
    bool goes_on = index && opcode == state->opcode && index == state->next_index;
    *state = (struct unframing){opcode, 0, state->has_lost_some};
    if (read_size) {
        script_read(script, opcode, index + DIVIDE_ROUNDING_UP(read_size, word_bytes));
        return true;
    }
    if (index && !goes_on && !is_wide)
        return false;
    if (index && !goes_on)
        SCRIPT_CMD(script, DCS_PARAMETER_OFFSET, index);
    script_command(script, goes_on ? COMMAND_DATA : COMMAND_PANEL, &opcode, !goes_on);
    state->next_index = index;
    for (size_t at = ADDRESS_BYTES + word_bytes - 1; at < size; at += word_bytes) {
        script_add_bytes(script, bytes + at, 1);
        state->next_index++;
    }
    return true;
}

void unframe(struct unframing *state, const struct wiring *wiring, const struct buffer *written,
             size_t read_size, struct script *script)
{
    const uint8_t *bytes = (const uint8_t *)buffer_text(written);
    bool has_form;
    if (wiring->framing == &command_stream_framing)
        has_form = unframe_stream(bytes, written->size, read_size, script);
    else if (wiring->framing == &ssd2828_framing)
        has_form = unframe_converter(state, bytes, written->size, read_size, script);
    else
        has_form = unframe_indexed(state, wiring->framing == &wide_i2c_framing, bytes,
                                   written->size, read_size, script);
    state->has_lost_some |= !has_form;
}
