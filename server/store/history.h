/* Telemetry and the audit log. What is read lives in the arena. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "store/store.h"

struct sample {
    const char *panel;
    uint64_t unix_us;
    double temperature_c; /* or NAN */
    int power;            /* as the API numbers it */
    uint64_t retransmits;
    uint64_t bad_frames;
};

struct audit_entry {
    uint64_t id;
    uint64_t unix_us;
    const char *caller;
    const char *address;
    const char *action;
    const char *panel;
    const char *detail;
    const char *outcome;
    uint32_t count;
};

struct samples {
    struct sample *items;
    size_t count;
    size_t capacity;
};

struct audit_entries {
    struct audit_entry *items;
    size_t count;
    size_t capacity;
};

struct retention {
    double telemetry_days;
    double audit_days;
};

/* How long a write waits for another program's lock before it fails with ERROR_UNAVAILABLE. */
enum lock_wait {
    WAIT_FOR_LOCK,
    WAIT_BRIEFLY,
};

bool store_add_history(struct store *store, const struct samples *samples,
                       const struct audit_entries *entries, enum lock_wait wait,
                       struct error *error);

/* Drops what is too old, and the oldest rows of a table that has too many. */
bool store_trim_history(struct store *store, struct retention retention, struct error *error);

struct history_filter {
    const char *panel;  /* for the audit log, "" is any */
    const char *caller; /* likewise */
    uint64_t since;     /* a time; only for samples */
    uint64_t before;    /* a time for samples, an id for entries; 0 for no bound */
    uint32_t limit;     /* the latest are kept */
};

/* The oldest first. */
bool store_list_samples(struct store *store, const struct history_filter *filter,
                        struct arena *arena, struct samples *samples, struct error *error);

/* The newest first. */
bool store_list_audit(struct store *store, const struct history_filter *filter, struct arena *arena,
                      struct audit_entries *entries, struct error *error);
