#include "attach/transcript.h"

#include "base/clock.h"
#include "base/memory.h"
#include "wiring/framing.h"

void transcript_clear(struct transcript *transcript)
{
    script_clear(&transcript->script);
    program_clear(&transcript->program);
    program_result_clear(&transcript->result);
    buffer_clear(&transcript->written);
    buffer_clear(&transcript->read);
}

/* Adds an op for the newest step. */
static struct op *add_op(struct transcript *transcript, enum op_kind kind, uint64_t time_ns)
{
    struct program_result *result = &transcript->result;
    if (!result->started_us)
        transcript->times_capacity = 0;
    result->started_us = memory_grow(result->started_us, result->ops_done,
                                     &transcript->times_capacity, sizeof *result->started_us);
    result->started_us[result->ops_done++] = time_ns / NS_PER_US;
    struct op *op = LIST_PUSH(&transcript->program);
    *op = (struct op){.kind = kind, .step = transcript->script.count - 1};
    return op;
}

static void write_delay(struct transcript *transcript, uint64_t now_ns)
{
    uint64_t idle_us = (transcript->idle_ns + NS_PER_US / 2) / NS_PER_US;
    if (idle_us && transcript->has_begun) {
        script_delay_us(&transcript->script, idle_us);
        transcript->unframing.next_index = 0;
        add_op(transcript, OP_DELAY, now_ns - MIN(transcript->idle_ns, now_ns))->duration_us =
            idle_us;
    }
    transcript->idle_ns = 0;
    transcript->has_begun = true;
}

void transcript_reach(struct transcript *transcript, uint64_t start_ns, uint64_t end_ns)
{
    transcript->idle_ns += start_ns - MIN(transcript->idle_since_ns, start_ns);
    transcript->idle_since_ns = MAX(transcript->idle_since_ns, end_ns);
}

static void write_wait(struct transcript *transcript, uint64_t since_ns)
{
    script_wait(&transcript->script, WAIT_BUSY, 0);
    struct op *op = add_op(transcript, OP_WAIT_LINE, since_ns);
    op->line = LINE_BUSY;
    op->level = transcript->wiring->ready_level;
}

void transcript_await_busy(struct transcript *transcript, bool is_busy, uint64_t now_ns)
{
    if (transcript->awaits_busy || !transcript->has_begun)
        return;
    write_delay(transcript, now_ns);
    transcript->awaits_busy = is_busy;
    if (!is_busy)
        write_wait(transcript, now_ns);
}

void transcript_end_busy(struct transcript *transcript, uint64_t now_ns)
{
    if (!transcript->awaits_busy)
        return;
    write_wait(transcript, MIN(transcript->idle_since_ns, now_ns));
    transcript->awaits_busy = false;
    transcript->idle_ns = 0;
    transcript->idle_since_ns = MAX(transcript->idle_since_ns, now_ns);
}

static void add_line(struct transcript *transcript, const struct wire_event *event)
{
    static const enum control_pin pins[] = {
        [LINE_RESET] = PIN_RESET,
        [LINE_STANDBY] = PIN_STANDBY,
        [LINE_CONVERTER_RESET] = PIN_CONVERTER_RESET,
        [LINE_OTP_VOLTAGE] = PIN_OTP_VOLTAGE,
    };
    struct script *script = &transcript->script;
    if (event->line >= LINE_RAIL_0)
        script_rail(script, transcript->wiring->rails[event->line - LINE_RAIL_0].name,
                    event->level);
    else if (event->line == LINE_BACKLIGHT)
        script_backlight(script, event->level);
    else
        script_pin(script, pins[event->line], event->level);
    struct op *op = add_op(transcript, OP_SET_LINE, event->time_ns);
    op->line = event->line;
    op->level = event->level;
}

static void follow_selects(struct transcript *transcript)
{
    const uint8_t *targets = transcript->wiring->targets;
    for (enum chip_select chips = CHIP_0; targets[CHIP_1] && chips <= CHIP_BOTH; chips++) {
        if (targets[chips] == transcript->target && chips != transcript->chips) {
            script_select(&transcript->script, chips);
            transcript->chips = chips;
            return;
        }
    }
}

/* The command that further data or a read can join, or NULL. */
static struct command *open_command(struct script *script, const struct wire_event *event)
{
    struct step *last = script->count ? &script->items[script->count - 1] : NULL;
    if (!last || last->kind != STEP_COMMAND || (last->command.read_size && event->write_size))
        return NULL;
    return &last->command;
}

/* Returns whether the bytes have joined the step before. */
static bool add_to_script(struct transcript *transcript, const struct wire_event *event)
{
    const struct wiring *wiring = transcript->wiring;
    struct script *script = &transcript->script;
    bool marks_commands = wiring->bus.kind == BUS_SPI_9BIT || wiring->bus.has_dc;
    bool is_flash = wiring->flash_target && transcript->target == wiring->flash_target;
    bool is_command = marks_commands && !is_flash
                          ? event->command_size
                          : transcript->starts_transfer && event->write_size;
    const struct command *open = is_command ? NULL : open_command(script, event);
    /* In a command stream, data is never a command's parameter. */
    bool joins = open && (wiring->framing != &command_stream_framing || open->kind == COMMAND_DATA);
    if (!joins)
        script_command(script,
                       !is_command ? COMMAND_DATA
                       : is_flash  ? COMMAND_FLASH
                                   : COMMAND_PANEL,
                       NULL, 0);
    struct command *command = &script->items[script->count - 1].command;
    if (event->quad && !command->quad) {
        command->quad = true;
        command->quad_from = command->size;
    }
    if (event->write_size)
        script_add_bytes(script, event->write, event->write_size);
    command->read_size += event->read_size;
    return joins;
}

/* Data that follows its command with no delay is one op, however often the chip was selected. */
static void add_bytes(struct transcript *transcript, const struct wire_event *event)
{
    struct program *program = &transcript->program;
    follow_selects(transcript);
    bool joins = add_to_script(transcript, event);
    struct op *op = joins ? &program->items[program->count - 1]
                          : add_op(transcript, OP_TRANSFER, event->time_ns);
    if (!joins) {
        op->target = transcript->target;
        op->offset = program->bytes.size;
        op->command_size = event->command_size;
    }
    if (event->quad && !op->quad) {
        op->quad = true;
        op->quad_from = op->size;
    }
    if (event->write_size)
        buffer_append(&program->bytes, event->write, event->write_size);
    if (event->read_size)
        buffer_append(&transcript->result.replies, event->read, event->read_size);
    op->size += event->write_size;
    op->read_size += event->read_size;
    transcript->starts_transfer = false;
}

/* A transfer that gives no step, such as a converter's choice of register, is left out. */
static void end_framed_transfer(struct transcript *transcript)
{
    struct buffer *written = &transcript->written, *read = &transcript->read;
    size_t first_step = transcript->script.count;
    if (written->size || read->size)
        unframe(&transcript->unframing, transcript->wiring, written, read->size,
                &transcript->script);
    if (transcript->script.count > first_step) {
        struct op *op = add_op(transcript, OP_TRANSFER, transcript->began_ns);
        op->target = transcript->target;
        op->offset = transcript->program.bytes.size;
        op->size = written->size;
        op->read_size = read->size;
        buffer_append(&transcript->program.bytes, buffer_text(written), written->size);
        buffer_append(&transcript->result.replies, buffer_text(read), read->size);
    }
    buffer_clear(written);
    buffer_clear(read);
}

static void add_framed_bytes(struct transcript *transcript, const struct wire_event *event)
{
    if (event->write_size && transcript->starts_transfer)
        end_framed_transfer(transcript);
    if (!transcript->written.size)
        transcript->began_ns = event->time_ns;
    if (event->write_size)
        buffer_append(&transcript->written, event->write, event->write_size);
    if (event->read_size)
        buffer_append(&transcript->read, event->read, event->read_size);
    transcript->starts_transfer = false;
}

void transcript_add(struct transcript *transcript, const struct wire_event *event)
{
    if (transcript->is_off)
        return;
    if (event->kind == WIRE_SELECT) {
        transcript->target = event->target;
        transcript->starts_transfer = true;
    } else if (event->kind == WIRE_DESELECT) {
        end_framed_transfer(transcript);
    } else if (event->kind == WIRE_LINE || event->write_size || event->read_size) {
        transcript->awaits_busy = false;
        write_delay(transcript, event->time_ns);
        if (event->kind == WIRE_LINE)
            add_line(transcript, event);
        else if (unframing_is_needed(transcript->wiring))
            add_framed_bytes(transcript, event);
        else
            add_bytes(transcript, event);
    }
}

void transcript_end_part(struct transcript *transcript, uint64_t now_ns, bool is_last)
{
    if (is_last) {
        transcript_reach(transcript, now_ns, now_ns);
        write_delay(transcript, now_ns);
    }
    transcript->result.finished_us = MIN(transcript->idle_since_ns, now_ns) / NS_PER_US;
}
