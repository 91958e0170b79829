/* A piece of a longer text, and the numbers that people write in one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct span {
    const char *text; /* not ended by a NUL */
    size_t size;
};

/* For "%.*s" in a message: no more than a line's worth. */
#define SPAN_SHOWN(span) (int)((span).size < 60 ? (span).size : 60), (span).text

struct span span_of(const char *text);
struct span span_trim(struct span span);
struct span span_from(struct span span, size_t start);

bool span_same(struct span one, struct span other);

/* All of these ignore case. */
bool span_is(struct span span, const char *text);
bool span_starts(struct span span, const char *prefix);
bool span_ends(struct span span, const char *suffix);
bool span_has(struct span span, const char *part);
/* The same for any of the space-separated `words`. */
bool span_is_any(struct span span, const char *words);
bool span_has_any(struct span span, const char *words);

/* Takes from `rest` all that comes before a separator, and drops the separator. */
struct span span_split(struct span *rest, char separator);

/* Takes the next run of characters that are not in `separators`. It is empty at the end. */
struct span span_word(struct span *rest, const char *separators);

/* Digits alone, in base 2 to 16. Each fails on anything else, and past 64 bits. */
bool span_digits(struct span span, unsigned base, uint64_t *value);
/* "B1", "0xB1" or "B1h". */
bool span_hex(struct span span, uint64_t *value);
/* A decimal such as "1.5", times `scale`. Fails unless the result is whole. */
bool span_scaled(struct span span, uint64_t scale, uint64_t *value);

/* The microseconds in "us", "ms" or "s"; 0 for anything else. */
uint64_t span_time_unit_us(struct span unit);
/* Splits "120ms" after its number, and returns the rest. */
struct span span_split_unit(struct span *number);
