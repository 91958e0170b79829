/* I2C and 4-wire SPI for a chip that takes a command's parameters as further commands. */
#include "wiring/framing.h"

/* The control byte that starts an I2C transfer, and says what all the other bytes are. */
enum {
    CONTROL_COMMANDS = 0x00,
    CONTROL_DATA = 0x40,
};

static bool lower_stream_command(struct lowering *lowering, struct error *error)
{
    (void)error;
    const struct command *command = &lowering->step->command;
    bool is_data = command->kind == COMMAND_DATA;
    if (command->quad || (!is_data && command->kind != COMMAND_PANEL)) {
        lower_skip(lowering, command->quad ? "quad SPI" : "DSI link");
        return true;
    }
    bool is_i2c = lowering->wiring->bus.kind == BUS_I2C;
    const uint8_t control = is_data ? CONTROL_DATA : CONTROL_COMMANDS;
    struct op *op = lower_transfer(lowering, &control, is_i2c ? sizeof control : 0);
    buffer_append(&lowering->program->bytes, script_step_bytes(lowering->script, lowering->step),
                  command->size);
    op->size += command->size;
    op->command_size = is_i2c || is_data ? 0 : command->size;
    op->read_size = command->read_size;
    lower_match(lowering, op, &command->match);
    return true;
}

const struct framing command_stream_framing = {.command = lower_stream_command};
