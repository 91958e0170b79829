/* The init_sequence of ESPHome's MIPI displays: lists of bytes, and `delay 120ms`. Its own models
 * are in Python. */
#include <inttypes.h>

#include "base/clock.h"
#include "script/code/constants.h"
#include "script/formats/formats.h"

enum {
    MOST_BYTES = 254
};

static bool is_list(const struct token *token)
{
    return token_is(token, "[") || token_is(token, "(");
}

static bool is_key(const struct token *token)
{
    if (token_is(token, "initsequence"))
        return token_is(token + 1, "=") && is_list(token + 2);
    return token_is(token, "init_sequence") && token_is(token + 1, ":") &&
           (token_is(token + 2, "-") || token_is(token + 2, "["));
}

bool esphome_is(struct range source)
{
    if (token_is(source.at, "-") && token_is(source.at + 1, "["))
        return true;
    while (!range_is_empty(source) && !is_key(source.at))
        source.at++;
    return !range_is_empty(source);
}

static void read_command(struct importer *importer, struct range list)
{
    struct buffer bytes = {0};
    struct range all = list;
    bool is_whole = !range_is_empty(list);
    while (is_whole && !range_is_empty(list)) {
        struct range item = range_split(&list, ",");
        int64_t value = item.end - item.at == 1 ? number_value(token_span(item.at)) : UNKNOWN;
        is_whole = value >= 0 && value <= UINT8_MAX;
        buffer_append_byte(&bytes, (uint8_t)value);
    }
    if (is_whole)
        import_command(importer, COMMAND_PANEL, bytes.data, bytes.size);
    else
        import_note(importer, &import_command_lost,
                    "\"%s\" is neither a list of bytes nor a delay with its unit, and is left out. "
                    "Mend it.",
                    range_text(all).text);
    buffer_clear(&bytes);
}

static bool read_delay(struct importer *importer, struct range item)
{
    if (token_is(item.at, "delay") && token_is_call(item.at) && item.end - item.at == 4) {
        int64_t delay_ms = number_value(token_span(item.at + 2));
        import_delay(importer, MAX(delay_ms, 0), US_PER_MS);
        return delay_ms >= 0;
    }
    struct range_text text = range_text(item);
    struct span rest = span_of(text.text);
    if (!span_is(span_word(&rest, " :'\""), "delay"))
        return false;
    struct span number = span_word(&rest, " :'\"");
    struct span unit = span_split_unit(&number);
    uint64_t unit_us = span_time_unit_us(unit.size ? unit : span_word(&rest, " '\""));
    uint64_t duration_us;
    if (!unit_us || !span_scaled(number, unit_us, &duration_us))
        return false;
    if (duration_us % US_PER_MS)
        import_delay(importer, duration_us, 1);
    else
        import_delay_piece(importer, duration_us / US_PER_MS);
    return true;
}

static void read_item(struct importer *importer, struct range item)
{
    if (range_is_empty(item))
        return;
    import_at(importer, item.at->line);
    if (is_list(item.at) && item.at->to_close && range_step(item) == item.end)
        read_command(importer, range_inside(item.at));
    else if (!read_delay(importer, item))
        read_command(importer, item);
}

/* Items run until a line that is no dash, or that starts a mapping, as `- platform:` does. */
static const struct token *read_items(struct importer *importer, struct range rest)
{
    import_dialect(importer, "esphome");
    if (is_list(rest.at)) {
        for (struct range list = range_inside(rest.at); !range_is_empty(list);)
            read_item(importer, range_split(&list, ","));
        return range_step(rest);
    }
    while (!range_is_empty(rest) && token_is(rest.at, "-") &&
           (!token_is(rest.at + 2, ":") || token_is(rest.at + 1, "delay"))) {
        const struct token *start = ++rest.at;
        while (!range_is_empty(rest) && !rest.at->starts_line)
            rest.at = range_step(rest);
        read_item(importer, (struct range){start, rest.at});
    }
    return rest.at;
}

void esphome_read(struct importer *importer, struct range source)
{
    if (token_is(source.at, "-"))
        source.at = read_items(importer, source);
    while (!range_is_empty(source) && !importer_failed(importer)) {
        const struct token *token = source.at++;
        if (is_key(token)) {
            import_begin(importer, token_span(token), token->line);
            source.at = read_items(importer, (struct range){token + 2, source.end});
            import_end(importer);
        } else if (token->starts_line && token_is(token, "-") && token_is(token + 1, "[")) {
            import_at(importer, token->line);
            import_note_unread(
                importer, span_of(range_text(range_line((struct range){token, source.end})).text));
        }
    }
}

static void write_command(struct exporter *exporter, const struct write *write)
{
    buffer_append_text(exporter->output, "  - [");
    export_list(exporter, write->bytes, write->size, ", ", "     ");
    buffer_append_text(exporter->output, "]\n");
}

static void write_delay(struct exporter *exporter, uint64_t duration_us)
{
    buffer_printf(exporter->output, "  - delay %" PRIu64 "ms\n", duration_us / US_PER_MS);
}

void esphome_write(struct exporter *exporter)
{
    static const struct dialect dialect = {
        .comment = "  # ",
        .most_bytes = MOST_BYTES,
        .most_delay_ms = UINT8_MAX,
        .write = write_command,
        .delay = write_delay,
    };
    buffer_append_text(exporter->output, "# Goes under the display, beside \"model: CUSTOM\".\n"
                                         "init_sequence:\n");
    export_steps(exporter, &dialect);
}
