#include "script/span.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/macros.h"

struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

struct span span_from(struct span span, size_t start)
{
    start = MIN(start, span.size);
    return start ? (struct span){span.text + start, span.size - start} : span;
}

struct span span_trim(struct span span)
{
    while (span.size && isspace((unsigned char)span.text[0]))
        span = span_from(span, 1);
    while (span.size && isspace((unsigned char)span.text[span.size - 1]))
        span.size--;
    return span;
}

bool span_same(struct span one, struct span other)
{
    return one.size == other.size && (!one.size || memcmp(one.text, other.text, one.size) == 0);
}

bool span_starts(struct span span, const char *prefix)
{
    for (size_t i = 0; prefix[i]; i++) {
        if (i == span.size ||
            tolower((unsigned char)span.text[i]) != tolower((unsigned char)prefix[i]))
            return false;
    }
    return true;
}

bool span_is(struct span span, const char *text)
{
    return span_starts(span, text) && span.size == strlen(text);
}

bool span_ends(struct span span, const char *suffix)
{
    size_t size = strlen(suffix);
    return span.size >= size && span_starts(span_from(span, span.size - size), suffix);
}

bool span_has(struct span span, const char *part)
{
    for (; span.size; span = span_from(span, 1)) {
        if (span_starts(span, part))
            return true;
    }
    return false;
}

static bool starts_with_span(struct span span, struct span prefix)
{
    return span.size >= prefix.size && strncasecmp(span.text, prefix.text, prefix.size) == 0;
}

bool span_is_any(struct span span, const char *words)
{
    for (struct span rest = span_of(words); rest.size;) {
        struct span word = span_split(&rest, ' ');
        if (word.size == span.size && starts_with_span(span, word))
            return true;
    }
    return false;
}

bool span_has_any(struct span span, const char *words)
{
    for (struct span rest = span_of(words); rest.size;) {
        struct span word = span_split(&rest, ' ');
        for (size_t i = 0; i + word.size <= span.size; i++) {
            if (tolower((unsigned char)span.text[i]) == tolower((unsigned char)word.text[0]) &&
                starts_with_span(span_from(span, i), word))
                return true;
        }
    }
    return false;
}

struct span span_split(struct span *rest, char separator)
{
    const char *found = rest->size ? memchr(rest->text, separator, rest->size) : NULL;
    struct span part = {rest->text, found ? (size_t)(found - rest->text) : rest->size};
    *rest = span_from(*rest, part.size + 1);
    return part;
}

static bool is_one_of(char character, const char *set)
{
    while (*set && *set != character)
        set++;
    return *set;
}

struct span span_word(struct span *rest, const char *separators)
{
    size_t start = 0;
    while (start < rest->size && is_one_of(rest->text[start], separators))
        start++;
    size_t end = start;
    while (end < rest->size && !is_one_of(rest->text[end], separators))
        end++;
    struct span word = {span_from(*rest, start).text, end - start};
    *rest = span_from(*rest, end);
    return word;
}

bool span_digits(struct span span, unsigned base, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < span.size; i++) {
        int character = tolower((unsigned char)span.text[i]);
        unsigned digit = isdigit(character) ? character - '0' : character - 'a' + 10;
        if (!isxdigit(character) || digit >= base || __builtin_mul_overflow(sum, base, &sum) ||
            __builtin_add_overflow(sum, digit, &sum))
            return false;
    }
    *value = sum;
    return span.size;
}

bool span_hex(struct span span, uint64_t *value)
{
    if (span_starts(span, "0x"))
        span = span_from(span, 2);
    else if (span_ends(span, "h"))
        span.size--;
    return span_digits(span, 16, value);
}

bool span_scaled(struct span span, uint64_t scale, uint64_t *value)
{
    struct span whole = span_split(&span, '.');
    whole = !whole.size && span.size ? span_of("0") : whole;
    if (!span_digits(whole, 10, value) || __builtin_mul_overflow(*value, scale, value))
        return false;
    for (size_t i = 0; i < span.size; i++) {
        uint64_t digit = (uint64_t)(span.text[i] - '0');
        scale /= 10;
        if (digit > 9 || (digit && !scale) || __builtin_add_overflow(*value, digit * scale, value))
            return false;
    }
    return true;
}

uint64_t span_time_unit_us(struct span unit)
{
    return span_is(unit, "us")   ? 1
           : span_is(unit, "ms") ? US_PER_MS
           : span_is(unit, "s")  ? US_PER_S
                                 : 0;
}

struct span span_split_unit(struct span *number)
{
    size_t end = 0;
    while (end < number->size &&
           (isdigit((unsigned char)number->text[end]) || number->text[end] == '.'))
        end++;
    struct span unit = span_from(*number, end);
    number->size = end;
    return unit;
}
