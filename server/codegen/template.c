#include "codegen/template.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "script/span.h"

struct value {
    const char *key;
    const char *text;
    struct value *older;
};

static void put(struct values *values, const char *key, const char *text)
{
    struct value value = {key, text, values->newest};
    values->newest = arena_copy(values->arena, &value, sizeof value);
}

void values_set(struct values *values, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(values->arena, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    put(values, key, text);
}

void values_set_flag(struct values *values, const char *key, bool is_set)
{
    put(values, key, is_set ? "yes" : "");
}

void values_take(struct values *values, const char *key, struct buffer *text)
{
    put(values, key, arena_string(values->arena, buffer_text(text)));
    buffer_clear(text);
}

static const char *find(const struct values *values, struct span key)
{
    for (const struct value *value = values->newest; value; value = value->older) {
        if (strlen(value->key) == key.size && memcmp(value->key, key.text, key.size) == 0)
            return value->text;
    }
    return NULL;
}

const char *values_get(const struct values *values, const char *key)
{
    return find(values, span_of(key));
}

static bool holds(const struct values *values, struct span condition)
{
    bool is_negated = condition.text[0] == '!';
    const char *text = find(values, span_from(condition, is_negated));
    return (text && *text) != is_negated;
}

static void put_block(struct span indent, const char *text, struct buffer *output)
{
    for (struct span rest = span_of(text); rest.size;) {
        struct span line = span_split(&rest, '\n');
        buffer_append(output, indent.text, line.size ? indent.size : 0);
        buffer_append(output, line.text, line.size);
        buffer_append_byte(output, '\n');
    }
}

static void fill_line(struct span line, const struct values *values, struct buffer *output)
{
    const char *at = line.text, *end = line.text + line.size;
    struct span indent = {line.text, strspn(line.text, " \t")};
    for (const char *open; (open = memmem(at, end - at, "{{", 2));) {
        open += strspn(open, "{") - 2;
        const char *close = memmem(open, end - open, "}}", 2);
        assert(close);
        const char *text = find(values, (struct span){open + 2, close - open - 2});
        assert(text);
        if (open == line.text + indent.size && close + 2 == end) {
            put_block(indent, text, output);
            return;
        }
        buffer_append(output, at, open - at);
        buffer_append_text(output, text);
        at = close + 2;
    }
    buffer_append(output, at, end - at);
    buffer_append_byte(output, '\n');
}

static void fill(struct span name, const struct values *values, struct buffer *output)
{
    const struct template *template = templates;
    while (template->name && !span_is(name, template->name))
        template ++;
    assert(template->name);
    /* A bit for each open "@if", the innermost lowest, which is set while its lines are dropped. */
    uint32_t dropping = 0;
    for (struct span rest = span_of(template->text); rest.size;) {
        struct span line = span_split(&rest, '\n'), argument = line;
        struct span word = span_split(&argument, ' ');
        if (span_is(word, "@if"))
            dropping = dropping << 1 | !holds(values, argument);
        else if (span_is(word, "@else"))
            dropping ^= 1;
        else if (span_is(word, "@end"))
            dropping >>= 1;
        else if (!dropping && span_is(word, "@include"))
            fill(argument, values, output);
        else if (!dropping)
            fill_line(line, values, output);
    }
}

void template_fill(const char *name, const struct values *values, struct buffer *output)
{
    fill(span_of(name), values, output);
}
