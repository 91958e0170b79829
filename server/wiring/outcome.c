/* What a Program did, put back into the terms of its Script. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "wiring/framing.h"

enum {
    QUOTED_BYTES = 4
};

void wiring_collect(const struct wiring *wiring, const struct script *script,
                    const struct program *program, const struct program_result *result,
                    struct replies *replies)
{
    size_t offset = 0;
    for (size_t first = 0, end; first < program->count; first = end) {
        size_t index = program->items[first].step;
        size_t size = 0;
        for (end = first; end < program->count && program->items[end].step == index; end++)
            size += program->items[end].read_size;
        if (end > result->ops_done || offset + size > result->replies.size)
            return;
        const struct step *step = &script->items[index];
        if (size && step->kind == STEP_COMMAND && step->command.read_size) {
            struct reply *reply = LIST_PUSH(replies);
            *reply = (struct reply){.step = index, .line = step->line};
            buffer_append(&reply->bytes, result->replies.data + offset, size);
            if (wiring->framing->decode_reply)
                wiring->framing->decode_reply(step, &reply->bytes);
        }
        offset += size;
    }
}

/* Names the step if it is a command, and otherwise the last command before it. */
static void name_command(const struct script *script, size_t index, struct buffer *text)
{
    for (size_t i = index + 1; i-- > 0;) {
        const struct step *step = &script->items[i];
        if ((step->kind == STEP_PIN && step->pin == PIN_RESET) ||
            (step->kind == STEP_POWER && i == index)) {
            buffer_append_text(text, step->kind == STEP_PIN ? "the reset" : "power-on");
            return;
        }
        if (step->kind == STEP_COMMAND && step->command.kind != COMMAND_DATA &&
            step->command.size) {
            buffer_append_text(text, "command ");
            buffer_append_hex(text, script_step_bytes(script, step),
                              MIN(step->command.size, QUOTED_BYTES));
            buffer_append_text(text, step->command.size > QUOTED_BYTES ? " ..." : "");
            return;
        }
    }
    buffer_append_text(text, "the start of the script");
}

static void explain_wait(const struct op *op, const char *command, struct buffer *text)
{
    const char *line = op->line == LINE_BUSY ? "BUSY" : "the tearing signal";
    buffer_printf(text, "%s was still %s %s after %s. ", line, op->level ? "low" : "high",
                  text_duration(op->duration_us * NS_PER_US).text, command);
    if (op->failure)
        buffer_printf(text, "%s.", op->failure);
    else
        buffer_printf(text,
                      "Check the wire for %s, the panel's connector, its supplies and its reset "
                      "line; the diagnosis narrows it down.",
                      line);
}

/* Appends a reply, or a match for it, as the script sees it. */
static void quote_reply(const struct op *op, const struct step *step, const uint8_t *bytes,
                        struct buffer *text)
{
    uint8_t ordered[MATCH_BYTES];
    size_t size = MIN(MIN(op->read_size, step->command.read_size), MATCH_BYTES);
    for (size_t i = 0; i < size; i++)
        ordered[i] = bytes[op->is_reversed ? op->read_size - 1 - i : i];
    buffer_append_hex(text, ordered, size);
}

static void explain_poll(const struct op *op, const struct step *step,
                         const struct program_result *result, const char *command,
                         struct buffer *text)
{
    if (op->failure) {
        buffer_printf(text, "%s", op->failure);
        if (op->duration_us)
            buffer_printf(text, " (timed out %s after %s).",
                          text_duration(op->duration_us * NS_PER_US).text, command);
        else
            buffer_printf(text, " (at %s).", command);
        return;
    }
    buffer_printf(text, "%s", command);
    if (result->replies.size >= op->read_size) {
        buffer_append_text(text, " answered ");
        quote_reply(op, step, result->replies.data + result->replies.size - op->read_size, text);
        buffer_append_text(text, " and");
    }
    buffer_append_text(text, " did not give ");
    quote_reply(op, step, op->match.value, text);
    buffer_append_text(text, " (mask ");
    quote_reply(op, step, op->match.mask, text);
    buffer_append_text(text, ")");
    if (op->duration_us)
        buffer_printf(text, " within %s", text_duration(op->duration_us * NS_PER_US).text);
    buffer_append_text(text,
                       ". Check the data line and the panel's supplies, or run the diagnosis.");
}

static enum error_code explain_fault(const struct op *op, const struct step *step,
                                     const struct program_result *result, const char *command,
                                     struct buffer *text)
{
    switch (result->fault) {
    case PROGRAM_TIMED_OUT:
        if (op->kind == OP_WAIT_LINE)
            explain_wait(op, command, text);
        else
            explain_poll(op, step, result, command, text);
        return op->duration_us ? ERROR_DEADLINE_EXCEEDED : ERROR_FAILED_PRECONDITION;
    case PROGRAM_NACK:
        buffer_printf(text,
                      "nothing acknowledged I2C address 0x%02X for %s. Check the address straps, "
                      "the pull-ups, the panel's supplies and its reset line.",
                      op->target, command);
        return ERROR_UNAVAILABLE;
    case PROGRAM_BUS_STUCK:
        buffer_printf(text,
                      "the bus was held low at %s. Check for a short, missing pull-ups or a "
                      "panel with no power.",
                      command);
        return ERROR_UNAVAILABLE;
    case PROGRAM_CANCELED:
        buffer_printf(text, "the operation was cancelled after %s.", command);
        return ERROR_CANCELED;
    case PROGRAM_REFUSED:
        buffer_printf(text, "the bridge refused to go on after %s.", command);
        return ERROR_FAILED_PRECONDITION;
    default:
        buffer_printf(text, "the link to the bridge was lost at or after %s.", command);
        return ERROR_UNAVAILABLE;
    }
}

bool wiring_explain(const struct script *script, const struct program *program,
                    const struct program_result *result, struct error *error)
{
    const struct op *op = &program->items[MIN(result->ops_done, program->count - 1)];
    struct buffer command = {0};
    struct buffer text = {0};
    name_command(script, op->step, &command);
    if (op->source_line)
        buffer_printf(&text, "line %u: ", op->source_line);
    enum error_code code =
        explain_fault(op, &script->items[op->step], result, buffer_text(&command), &text);
    error_set(error, code, "%s%s", buffer_text(&text),
              result->powered_down ? " The panel has been powered down." : "");
    buffer_clear(&command);
    buffer_clear(&text);
    return false;
}
