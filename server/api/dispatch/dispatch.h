/* Takes a decoded request to its handler, on the right thread, if the caller may make it. */
#pragma once

#include "api/dispatch/methods.h"
#include "api/dispatch/pool.h"
#include "api/storage/recorder.h"
#include "image/budget.h"

/* What all calls share. */
struct api {
    struct lab *lab;
    struct store *store;
    struct recorder *recorder;
    struct budget *picture_budget;
    struct pool *pools[LANE_COUNT];
    struct methods methods;
};

/* One call. The transport zeroes it and fills the first part, with the request, the lease ids and
 * wake() of `call`. */
struct exchange {
    struct api *api;
    const struct method *method;
    struct caller caller;
    const char *address;
    bool outlives_caller; /* a hang-up does not cancel its work on a panel */
    void (*done)(struct exchange *exchange);
    struct call call;

    struct job job; /* holds the stop, the findings and the error of every kind of call */
    struct task task;
    bool has_run;
    struct event_listener removal; /* ends a stream whose panel is removed */
};

/* Whether the caller's role allows the method. It needs no request, so it can come first. */
bool exchange_authorise(const struct exchange *exchange, struct error *error);
/* For a call that has failed that check. `panel_id` is what its body names, or "". */
void exchange_audit_denial(struct exchange *exchange, const char *panel_id);

/*
 * Returns true when the handler has run or the call has failed, and never waits. Otherwise done()
 * follows on another thread, and until then only exchange_cancel() may touch the exchange.
 */
bool exchange_run(struct exchange *exchange);
void exchange_cancel(struct exchange *exchange, enum error_code why);

struct pool *exchange_pool(const struct exchange *exchange);

/* For a stream with no message ready: whether it has ended, with `error` if that was set. */
bool exchange_has_ended(struct exchange *exchange, struct error *error);

/* Closes a stream and releases everything. */
void exchange_clear(struct exchange *exchange);

/* Writes a call that waited, and has now ended with `code`, to the audit log. */
void exchange_audit(struct exchange *exchange, enum error_code code);
