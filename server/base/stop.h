/*
 * Stops a computation that nobody wants any more.
 *
 * The thread that runs a call watches that call's stop, and every loop whose length the user's
 * input decides asks stop_is_due() or stop_check(). The stop belongs to the thread instead of being
 * an argument, so that no route to a long loop can leave it out. A stop that is due stays due.
 */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

#include "base/error.h"

/* A zeroed stop is not due. Any thread may cancel it, or bring its deadline forward. */
struct stop {
    atomic_bool canceled;
    _Atomic uint64_t deadline_us; /* monotonic; 0 for none */
};

/* ERROR_CANCELED, ERROR_DEADLINE_EXCEEDED, or ERROR_NONE while the work is wanted. */
enum error_code stop_reason(const struct stop *stop);

/*
 * Makes this thread watch `stop`, and returns the one to put back afterwards. Work that must run
 * to its end, such as a power-down, watches NULL.
 */
const struct stop *stop_watch(const struct stop *stop);

/* Whether this thread should give up. It is cheap enough to ask for each line, op or pixel row. */
bool stop_is_due(void);

/* Fails with the reason when this thread should give up. */
bool stop_check(struct error *error);
