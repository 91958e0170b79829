/* Values that a chip file writes as text: bytes, pages, times, names and scripts. */
#include <string.h>

#include "base/clock.h"
#include "chips/file/builder.h"
#include "script/text_form.h"

#define MAX_DURATION_US (600 * US_PER_S)

bool builder_has_hook(const struct builder *builder, const char *name)
{
    for (size_t i = 0; i < builder->file->n_hooks; i++) {
        if (strcmp(builder->file->hooks[i], name) == 0)
            return true;
    }
    return false;
}

static size_t read_bytes(struct builder *builder, char *const *text, uint8_t *bytes,
                         size_t capacity, uint16_t *wildcards)
{
    struct span rest = span_of(*text);
    size_t size = 0;
    for (struct span word; (word = span_word(&rest, " ,\t\n")).size; size++) {
        uint64_t value = 0;
        if (size == capacity) {
            builder_refuse(builder, text, "\"%.60s\" is too long; the limit here is %zu %s", *text,
                           capacity, capacity == 1 ? "byte" : "bytes");
            break;
        }
        if (wildcards && size && span_is(word, "xx"))
            *wildcards |= BIT(size);
        else if (!span_hex(word, &value) || value > UINT8_MAX)
            builder_refuse(builder, text,
                           "\"%.*s\" is not a byte; write bytes in hexadecimal with spaces between "
                           "them, such as \"B1 00 3F\"",
                           SPAN_SHOWN(word));
        bytes[size] = value;
    }
    return size;
}

size_t builder_bytes(struct builder *builder, char *const *text, uint8_t *bytes, size_t capacity)
{
    return read_bytes(builder, text, bytes, capacity, NULL);
}

uint8_t builder_byte(struct builder *builder, char *const *text, uint8_t fallback)
{
    builder_bytes(builder, text, &fallback, 1);
    return fallback;
}

uint16_t builder_page(struct builder *builder, char *const *text, uint16_t fallback)
{
    if (!**text)
        return fallback;
    if (span_is(span_of(*text), "any"))
        return ANY_PAGE;
    if (!datasheet_has_pages(&builder->chip->sheet))
        builder_refuse(builder, text,
                       "a page is given, but the file does not say how pages are "
                       "selected; add \"pages\" with its \"select\"");
    return builder_byte(builder, text, 0);
}

struct command_pattern builder_pattern(struct builder *builder, char *const *text)
{
    struct command_pattern pattern = {0};
    pattern.size = read_bytes(builder, text, pattern.bytes, MAX_PATTERN_BYTES, &pattern.wildcards);
    if (!pattern.size)
        builder_refuse(builder, text, "a command's bytes are missing here, such as \"F0 C3\"");
    return pattern;
}

uint64_t builder_duration_us(struct builder *builder, char *const *text)
{
    struct span number = span_trim(span_of(*text));
    if (!number.size)
        return 0;
    uint64_t unit_us = span_time_unit_us(span_trim(span_split_unit(&number)));
    uint64_t duration_us = 0;
    if (unit_us && span_scaled(number, unit_us, &duration_us) && duration_us <= MAX_DURATION_US)
        return duration_us;
    builder_refuse(builder, text,
                   "\"%.60s\" is not a time of up to 600s; write it with its unit, such as "
                   "\"120ms\"",
                   *text);
    return 0;
}

struct script builder_script(struct builder *builder, char *const *text)
{
    struct arena *arena = builder->source->arena;
    struct script script = {0};
    struct error why;
    if (!**text)
        return script;
    if (!script_parse_lines(span_of(*text), 1, &script, &why)) {
        /* The parser counts from the script's own start, and stops on the line that is wrong. */
        const char *colon = script.line ? strstr(why.message, ": ") : NULL;
        const char *cause = colon ? colon + strlen(": ") : why.message;
        source_refuse_line(builder->source,
                           source_line_of(builder->source, text) + MAX(script.line, 1) - 1, "%s",
                           cause);
    }
    struct script kept = {arena_alloc(arena, script.count, sizeof *script.items), script.count};
    kept.bytes.data = arena_copy(arena, buffer_text(&script.bytes), script.bytes.size + 1);
    kept.bytes.size = script.bytes.size;
    for (size_t i = 0; i < script.count; i++) {
        kept.items[i] = script.items[i];
        kept.items[i].line = 0;
    }
    script_clear(&script);
    return kept;
}

const char *const *builder_words(struct builder *builder, char *const *words, size_t count)
{
    const char **copy = count ? arena_alloc(builder->source->arena, count + 1, sizeof *copy) : NULL;
    for (size_t i = 0; i < count; i++)
        copy[i] = words[i];
    return copy;
}

void builder_check_name(struct builder *builder, char *const *name, char separator,
                        size_t max_length)
{
    bool is_valid = **name && **name != separator && strlen(*name) <= max_length;
    for (const char *letter = *name; *letter; letter++)
        is_valid &= *letter == separator || strchr("abcdefghijklmnopqrstuvwxyz0123456789", *letter);
    if (!is_valid)
        builder_refuse(builder, name,
                       "\"%.60s\" cannot be a name here; use up to %zu lower-case letters, digits "
                       "and '%c'",
                       *name, max_length, separator);
}
