/*
 * A span is a run of bytes that one command writes; it may wrap over rows. Unchanged bytes between
 * two changes are sent along when that takes less time than starting another span.
 */
#include "families/jbd/spans.h"

#include <string.h>

#include "base/clock.h"

enum {
    LINK_BYTE_NS = 1000, /* USB full speed */
    /* A span's own header on the link, and the time that a bridge takes to start a transfer. */
    SPAN_NS = 8 * LINK_BYTE_NS + 24000,
    QUAD_TAIL_BYTES = 2,
    SKIP_BYTES = 32,
};

static size_t tail_size(bool quad)
{
    return quad ? QUAD_TAIL_BYTES : 1;
}

struct step *jbd_write_cache_header(struct script *script, uint8_t opcode, size_t first_byte)
{
    uint32_t row = first_byte / JBD_ROW_BYTES;
    uint32_t address = row << JBD_ADDRESS_ROW_SHIFT | first_byte % JBD_ROW_BYTES * 2;
    return SCRIPT_CMD(script, opcode, address >> 16, address >> 8 & 0xFF, address & 0xFF,
                      JBD_DUMMY);
}

static void begin_write(struct script *script, size_t first_byte, bool quad)
{
    struct step *step =
        jbd_write_cache_header(script, quad ? JBD_WRITE_CACHE_QUAD : JBD_WRITE_CACHE, first_byte);
    step->command.quad = quad;
    step->command.quad_from = quad ? JBD_CACHE_HEADER_BYTES : 0;
}

void jbd_write_black(struct script *script, bool quad)
{
    begin_write(script, 0, quad);
    script_add_repeated(script, 0, JBD_CACHE_BYTES + tail_size(quad));
}

/* The chip may store part of the tail, so the tail holds the pixels that belong there. */
static void write_span(struct script *script, const uint8_t *frame, size_t first, size_t end,
                       bool quad)
{
    size_t tail_end = end + tail_size(quad);
    begin_write(script, first, quad);
    script_add_bytes(script, frame + first, MIN(tail_end, JBD_CACHE_BYTES) - first);
    if (tail_end >= JBD_CACHE_BYTES)
        script_add_repeated(script, 0, tail_size(quad));
}

/* The first byte from `at` on that differs, or JBD_CACHE_BYTES. */
static size_t next_change(const uint8_t *old, const uint8_t *frame, size_t at)
{
    while (at + SKIP_BYTES <= JBD_CACHE_BYTES && memcmp(old + at, frame + at, SKIP_BYTES) == 0)
        at += SKIP_BYTES;
    while (at < JBD_CACHE_BYTES && old[at] == frame[at])
        at++;
    return at;
}

/* A byte that repeats the one before is compressed to nothing, and costs only its bus time. */
static bool is_worth_bridging(const uint8_t *frame, size_t first, size_t end,
                              const struct bus_config *bus)
{
    if (end - first <= JBD_CACHE_HEADER_BYTES + tail_size(bus->quad))
        return true;
    uint64_t clock_ns = DIVIDE_ROUNDING_UP(NS_PER_S, bus->write_hz);
    uint64_t span_ns = SPAN_NS + bus->gap_ns + clock_ns * 8 * JBD_CACHE_HEADER_BYTES;
    uint64_t gap_ns = (end - first) * clock_ns * (bus->quad ? 2 : 8);
    for (size_t i = first; i < end && gap_ns <= span_ns; i++)
        gap_ns += frame[i] != frame[i - 1] ? LINK_BYTE_NS : 0;
    return gap_ns <= span_ns;
}

static struct window changed_window(const uint8_t *old, const uint8_t *frame)
{
    size_t left = JBD_WIDTH, right = 0, top = JBD_HEIGHT, bottom = 0;
    for (size_t y = 0; y < JBD_HEIGHT; y++, old += JBD_ROW_BYTES, frame += JBD_ROW_BYTES) {
        if (memcmp(old, frame, JBD_ROW_BYTES) == 0)
            continue;
        size_t first = 0, last = JBD_ROW_BYTES - 1;
        while (old[first] == frame[first])
            first++;
        while (old[last] == frame[last])
            last--;
        left = MIN(left, 2 * first + ((old[first] ^ frame[first]) & 0xF0 ? 0 : 1));
        right = MAX(right, 2 * last + ((old[last] ^ frame[last]) & 0x0F ? 2 : 1));
        top = MIN(top, y);
        bottom = y + 1;
    }
    return bottom ? (struct window){left, top, right - left, bottom - top} : (struct window){0};
}

struct window jbd_write_frame(struct script *script, const uint8_t *old, const uint8_t *frame,
                              const struct bus_config *bus)
{
    if (!old) {
        write_span(script, frame, 0, JBD_CACHE_BYTES, bus->quad);
        return (struct window){0, 0, JBD_WIDTH, JBD_HEIGHT};
    }
    size_t next = next_change(old, frame, 0);
    while (next < JBD_CACHE_BYTES) {
        size_t first = next, end = next;
        do {
            for (end = next + 1; end < JBD_CACHE_BYTES && old[end] != frame[end];)
                end++;
            next = next_change(old, frame, end);
        } while (next < JBD_CACHE_BYTES && is_worth_bridging(frame, end, next, bus));
        write_span(script, frame, first, end, bus->quad);
    }
    return changed_window(old, frame);
}
