/*
 * The files in templates/, filled in with named values.
 *
 * {{key}} stands for a value, which is never read as a template itself. A value that is alone on
 * its line may have several lines or none, and each gets that line's indent. The lines "@if key",
 * "@if !key", "@else" and "@end" keep or drop what is between them; a key is true unless its value
 * is empty or was never set. "@include NAME" stands for another template.
 */
#pragma once

#include <stdbool.h>

#include "base/arena.h"
#include "base/buffer.h"

struct template
{
    const char *name; /* of its file, without ".in" */
    const char *text;
};

/* Ends with a zeroed row. */
extern const struct template templates[];

/* The values live in the arena. The keys must last as long. */
struct values {
    struct arena *arena;
    struct value *newest;
};

void values_set(struct values *values, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);
void values_set_flag(struct values *values, const char *key, bool is_set);
/* Takes the buffer's text, and clears the buffer. */
void values_take(struct values *values, const char *key, struct buffer *text);
/* NULL for a key that was never set. */
const char *values_get(const struct values *values, const char *key);

/* The template, and each value that it prints, must exist. */
void template_fill(const char *name, const struct values *values, struct buffer *output);
