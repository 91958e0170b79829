#include "codegen/words.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "script/span.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

enum {
    MAX_NAME_LENGTH = 40,
    MAX_LICENCE_BYTES = 200,
};

/* A Python module of such a name cannot be imported, or hides one that the driver needs. */
static const char reserved_names[] =
    "and as assert async await break class continue def del elif else except finally for from "
    "global if import in is lambda nonlocal not or pass raise return try while with yield "
    "gpiod smbus2 spidev struct sys time";

static char *identifier(struct arena *arena, const char *text, int (*change_case)(int))
{
    char *result = arena_string(arena, text);
    for (char *at = result; *at; at++)
        *at = strchr(LETTERS DIGITS, *at) ? (char)change_case(*at) : '_';
    return result;
}

char *words_lower_identifier(struct arena *arena, const char *text)
{
    return identifier(arena, text, tolower);
}

char *words_upper_identifier(struct arena *arena, const char *text)
{
    return identifier(arena, text, toupper);
}

/* Unicode's line separators and its controls of direction make an editor show other code. */
static size_t hidden_length(const char *text)
{
    const uint8_t *at = (const uint8_t *)text;
    bool is_hidden = at[0] == 0xE2 && ((at[1] == 0x80 && at[2] >= 0xA8 && at[2] <= 0xAE) ||
                                       (at[1] == 0x81 && at[2] >= 0xA6 && at[2] <= 0xA9));
    return is_hidden ? 3 : *text == '\t' || *text == '\n' ? 1 : text_control_length(text);
}

static bool starts_token(const char *text)
{
    return !strncmp(text, "*/", 2) || !strncmp(text, "/*", 2) || !strncmp(text, "??", 2);
}

char *words_comment(struct arena *arena, const char *text)
{
    struct buffer line = {0};
    for (const char *at = text ? text : ""; *at; at += MAX(hidden_length(at), 1)) {
        buffer_append_byte(&line, hidden_length(at) || *at == '\\' ? ' ' : *at);
        if (starts_token(at))
            buffer_append_byte(&line, ' ');
    }
    while (line.size && line.data[line.size - 1] == ' ')
        buffer_truncate(&line, line.size - 1);
    char *result = arena_string(arena, buffer_text(&line));
    buffer_clear(&line);
    return result;
}

static bool is_reserved(const char *name)
{
    for (struct span rest = span_of(reserved_names); rest.size;) {
        if (span_is(span_split(&rest, ' '), name))
            return true;
    }
    return false;
}

char *words_driver_name(struct arena *arena, const char *name, const char *profile,
                        struct error *error)
{
    char *result = words_lower_identifier(arena, *name ? name : profile);
    bool is_usable = strspn(result, LETTERS) && !is_reserved(result);
    if (!*name)
        return arena_format(arena, "%s%.*s", is_usable ? "" : "panel_", MAX_NAME_LENGTH, result);
    if (!strspn(name, LETTERS) || name[strspn(name, LETTERS DIGITS "-_")] ||
        strlen(name) > MAX_NAME_LENGTH)
        error_set(error, ERROR_INVALID_ARGUMENT,
                  "the name becomes part of file and function names, so it must be a letter "
                  "followed by up to %d letters, digits, hyphens and underscores",
                  MAX_NAME_LENGTH - 1);
    else if (!is_usable)
        error_set(error, ERROR_INVALID_ARGUMENT,
                  "the name \"%s\" already has a meaning in the code; choose another, such as "
                  "\"%s_panel\"",
                  result, result);
    else
        return result;
    return NULL;
}

/* Identifiers, with AND, OR or WITH between each two. */
static bool is_spdx_expression(const char *text)
{
    size_t count = 0;
    struct span rest = span_of(text);
    for (struct span word; (word = span_word(&rest, " ()")).size; count++) {
        if (count % 2 != (span_is(word, "AND") || span_is(word, "OR") || span_is(word, "WITH")))
            return false;
    }
    return count % 2 && !text[strspn(text, LETTERS DIGITS " ().+-")];
}

char *words_licence_line(struct arena *arena, const char *licence, struct error *error)
{
    struct span trimmed = span_trim(span_of(licence));
    char *given = arena_format(arena, "%.*s", (int)trimmed.size, trimmed.text);
    if (trimmed.size > MAX_LICENCE_BYTES || strcmp(words_comment(arena, given), given) != 0) {
        error_set(error, ERROR_INVALID_ARGUMENT,
                  "the licence goes into a comment, so it must be one line of up to %d bytes, with "
                  "no control character, backslash, \"/*\", \"*/\" or \"??\". Put a longer text "
                  "into a file of its own",
                  MAX_LICENCE_BYTES);
        return NULL;
    }
    return is_spdx_expression(given) ? arena_format(arena, "SPDX-License-Identifier: %s", given)
                                     : given;
}
