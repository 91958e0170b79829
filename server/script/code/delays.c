/* Calls that wait. */
#include <inttypes.h>

#include "base/clock.h"
#include "script/code/walker.h"

/* Takes "120", "120ms" and "1.5 s". */
static bool delay_as_written(struct walker *walker, struct range time, uint64_t unit_us,
                             bool is_bare)
{
    struct span number = token_span(time.at);
    struct span unit = span_split_unit(&number);
    size_t words = time.end - time.at;
    if (words == 2 && !unit.size)
        unit = token_span(time.at + 1);
    else if (words != 1)
        return false;
    uint64_t duration_us;
    uint64_t scale = unit.size ? span_time_unit_us(unit) : unit_us;
    if (!scale || !span_scaled(number, scale, &duration_us))
        return false;
    if (duration_us % US_PER_MS == 0 && is_bare)
        import_delay_piece(walker->importer, duration_us / US_PER_MS);
    else
        import_delay(walker->importer, duration_us, 1);
    return true;
}

/* As in pdMS_TO_TICKS(120). A bare number of FreeRTOS ticks has no known unit. */
static bool converts_to_ticks(struct walker *walker, struct range time)
{
    walker->memory.fuel -= time.end - time.at;
    while (!range_is_empty(time) &&
           !span_has_any(token_span(time.at), "ms_to_ticks porttick_ k_msec"))
        time.at++;
    return !range_is_empty(time);
}

/* 0 if it is not known. */
static uint64_t unit_of(struct walker *walker, const struct call *call, const struct shape *shape)
{
    if (shape->value)
        return shape->value * (uint64_t)MAX(number_in_name(token_span(call->name)), 1);
    if (walker_reads(walker, LANGUAGE_PYTHON) && token_is(call->name, "sleep"))
        return US_PER_S;
    bool is_ms = call->node->is_bare
                     ? walker->habits.bare_delays_are_ms
                     : converts_to_ticks(walker, call->node->range) ||
                           (walker->habits.is_arduino && token_is_any(call->name, "delay"));
    return is_ms ? US_PER_MS : 0;
}

void walk_delay(struct walker *walker, const struct call *call, const struct shape *shape)
{
    uint64_t unit_us = unit_of(walker, call, shape);
    size_t index = shape->arguments[0] == ARGUMENT_IGNORED ||
                   (call->count > 1 && is_handle(walker, call->arguments[0]));
    if (index >= call->count) {
        if (unit_us > shape->value && shape->value)
            import_delay(walker->importer, 1, unit_us);
        else
            walker_note_unread(walker, call->node);
        return;
    }
    struct argument time = call->arguments[index];
    bool is_bare = call->node->is_bare;
    if ((is_bare || time.node->kind == NODE_UNREAD) &&
        delay_as_written(walker, time.node->range, unit_us, is_bare))
        return;
    int64_t count = value_number(time.value);
    uint64_t decimal;
    if (is_bare && count >= 0 && time.node->kind == NODE_NUMBER &&
        span_digits(token_span(time.node->token), 10, &decimal))
        count = (int64_t)decimal;
    if (time.value.kind == VALUE_REAL && unit_us && time.value.real >= 0 &&
        time.value.real < INT32_MAX) {
        import_delay(walker->importer, (uint64_t)(time.value.real * (double)unit_us + 0.5), 1);
        return;
    }
    if (count < 0) {
        walker_lack(walker, &import_unread_traffic, time, "a delay");
        return;
    }
    if (!unit_us && count)
        import_note(walker->importer, &import_delay_unit,
                    "The unit of this delay is unknown; it is taken as %" PRId64
                    " ms. Some jigs count other ticks, so check it against the datasheet.",
                    count);
    import_delay(walker->importer, count, unit_us ? unit_us : US_PER_MS);
}
