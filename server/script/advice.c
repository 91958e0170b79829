#include "script/advice.h"

#include <string.h>

#include "script/export.h"
#include "script/text_form.h"

/* Each of these spells a command on one line, which can be typed into any file of that format. */
static const char one_line_formats[] =
    "linux rockchip qualcomm esp-idf esphome circuitpython panel-mipi-dbi regw";

/* What an export of the script has beyond that of an empty one, if that is a single line. */
static bool put_as_code(const struct script *script, const char *format, struct buffer *text)
{
    struct export_options options = {.format = format, .name = ""};
    struct buffer empty = {0}, full = {0};
    struct findings findings = {0};
    struct error error;
    struct span added = {0};
    size_t added_lines = 0;
    script_export(&(struct script){0}, &options, &empty, &findings, &error);
    findings_clear(&findings);
    if (script_export(script, &options, &full, &findings, &error) && !findings.count) {
        for (struct span rest = span_of(buffer_text(&full)); rest.size;) {
            struct span line = span_trim(span_split(&rest, '\n'));
            if (!line.size || memmem(buffer_text(&empty), empty.size, line.text, line.size))
                continue;
            added = line;
            added_lines++;
        }
    }
    if (added_lines == 1)
        buffer_printf(text, "`%.*s`", (int)added.size, added.text);
    findings_clear(&findings);
    buffer_clear(&empty);
    buffer_clear(&full);
    return added_lines == 1;
}

static void put_command(struct span step, const char *format, struct buffer *text)
{
    struct script script = {0};
    struct error error;
    bool is_code = span_is_any(span_of(format), one_line_formats) &&
                   script_parse_line(step, &script, &error) && put_as_code(&script, format, text);
    script_clear(&script);
    if (is_code)
        return;
    span_word(&step, " ");
    struct span opcode = span_word(&step, " "), data = span_trim(step);
    buffer_printf(text, "the command %.*sh", SPAN_SHOWN(opcode));
    if (data.size)
        buffer_printf(text, " with the data %.*s", SPAN_SHOWN(data));
}

static bool is_step(struct span quoted)
{
    struct script script = {0};
    struct error error;
    bool is = script_parse_line(quoted, &script, &error) && script.count;
    script_clear(&script);
    return is;
}

void advice_reword(const char *message, const char *format, struct buffer *reworded)
{
    bool needs_text_form = false;
    for (const char *open, *close; strcmp(format, "text") != 0 && (open = strchr(message, '"')) &&
                                   (close = strchr(open + 1, '"'));
         message = close + 1) {
        struct span quoted = {open + 1, (size_t)(close - open - 1)};
        buffer_append(reworded, message, (size_t)(open - message));
        if (span_starts(quoted, "cmd ") && !span_has_any(quoted, "read quad")) {
            put_command(quoted, format, reworded);
            continue;
        }
        buffer_append(reworded, open, quoted.size + 2);
        needs_text_form |= is_step(quoted);
    }
    buffer_append_text(reworded, message);
    if (needs_text_form)
        buffer_append_text(reworded, " To add such a step, convert the file to the text form.");
}
