#include "store/history.h"

#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "store/session.h"

#define US_PER_DAY (86400.0 * US_PER_S)

enum {
    MAX_SAMPLES = 2000000,
    MAX_AUDIT_ENTRIES = 1000000,
};

bool store_add_history(struct store *store, const struct samples *samples,
                       const struct audit_entries *entries, enum lock_wait wait,
                       struct error *error)
{
    struct session session;
    session_begin(&session, store, wait == WAIT_FOR_LOCK ? WRITING : WRITING_IF_FREE);
    for (size_t i = 0; i < samples->count; i++) {
        const struct sample *sample = &samples->items[i];
        session_change(&session, "INSERT INTO telemetry VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                       SQL_VALUES(SQL_TEXT(sample->panel), SQL_INTEGER(sample->unix_us),
                                  SQL_REAL(sample->temperature_c), SQL_INTEGER(sample->power),
                                  SQL_INTEGER(sample->retransmits),
                                  SQL_INTEGER(sample->bad_frames)));
    }
    for (size_t i = 0; i < entries->count; i++) {
        const struct audit_entry *entry = &entries->items[i];
        session_change(&session, "INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
                       SQL_VALUES(SQL_INTEGER(entry->unix_us), SQL_TEXT(entry->caller),
                                  SQL_TEXT(entry->address), SQL_TEXT(entry->action),
                                  SQL_TEXT(entry->panel), SQL_TEXT(entry->detail),
                                  SQL_TEXT(entry->outcome), SQL_INTEGER(entry->count)));
    }
    return session_end(&session, error);
}

/* Rows are in order of time, so the search stops at the first that is young enough. */
#define TRIM(table)                                                                                \
    "DELETE FROM " table " WHERE id < max((SELECT max(id) + 1 FROM " table ") - ?, coalesce("      \
    "(SELECT id FROM " table " WHERE unix_us >= ? ORDER BY id LIMIT 1), 9223372036854775807))"

bool store_trim_history(struct store *store, struct retention retention, struct error *error)
{
    double now_us = (double)clock_unix_us();
    struct session session;
    session_begin(&session, store, WRITING_IF_FREE);
    session_change(&session, TRIM("telemetry"),
                   SQL_VALUES(SQL_INTEGER(MAX_SAMPLES),
                              SQL_INTEGER(now_us - retention.telemetry_days * US_PER_DAY)));
    session_change(&session, TRIM("audit"),
                   SQL_VALUES(SQL_INTEGER(MAX_AUDIT_ENTRIES),
                              SQL_INTEGER(now_us - retention.audit_days * US_PER_DAY)));
    return session_end(&session, error);
}

static int64_t upper_bound(const struct history_filter *filter)
{
    return filter->before && filter->before < INT64_MAX ? (int64_t)filter->before : INT64_MAX;
}

bool store_list_samples(struct store *store, const struct history_filter *filter,
                        struct arena *arena, struct samples *samples, struct error *error)
{
    *samples = (struct samples){0};
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session,
                  "SELECT unix_us, temperature_c, power, retransmits, bad_frames FROM"
                  " (SELECT * FROM telemetry WHERE panel = ? AND unix_us >= ? AND unix_us < ?"
                  " ORDER BY unix_us DESC LIMIT ?) ORDER BY unix_us, id",
                  SQL_VALUES(SQL_TEXT(filter->panel), SQL_INTEGER(MIN(filter->since, INT64_MAX)),
                             SQL_INTEGER(upper_bound(filter)), SQL_INTEGER(filter->limit)));
    while (session_next_row(&session)) {
        bool has_temperature = sqlite3_column_type(session.statement, 1) != SQLITE_NULL;
        *LIST_PUSH(samples) = (struct sample){
            .panel = filter->panel,
            .unix_us = session_integer(&session, 0),
            .temperature_c = has_temperature ? sqlite3_column_double(session.statement, 1) : NAN,
            .power = (int)session_integer(&session, 2),
            .retransmits = session_integer(&session, 3),
            .bad_frames = session_integer(&session, 4),
        };
    }
    samples->items =
        session_keep_rows(arena, samples->items, samples->count, sizeof *samples->items);
    return session_end(&session, error);
}

bool store_list_audit(struct store *store, const struct history_filter *filter, struct arena *arena,
                      struct audit_entries *entries, struct error *error)
{
    *entries = (struct audit_entries){0};
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session,
                  "SELECT id, unix_us, caller, address, action, panel, detail, outcome, count"
                  " FROM audit WHERE ? IN ('', panel) AND ? IN ('', caller) AND id < ?"
                  " ORDER BY id DESC LIMIT ?",
                  SQL_VALUES(SQL_TEXT(filter->panel), SQL_TEXT(filter->caller),
                             SQL_INTEGER(upper_bound(filter)), SQL_INTEGER(filter->limit)));
    while (session_next_row(&session)) {
        *LIST_PUSH(entries) = (struct audit_entry){
            .id = session_integer(&session, 0),
            .unix_us = session_integer(&session, 1),
            .caller = session_text(&session, 2, arena),
            .address = session_text(&session, 3, arena),
            .action = session_text(&session, 4, arena),
            .panel = session_text(&session, 5, arena),
            .detail = session_text(&session, 6, arena),
            .outcome = session_text(&session, 7, arena),
            .count = session_integer(&session, 8),
        };
    }
    entries->items =
        session_keep_rows(arena, entries->items, entries->count, sizeof *entries->items);
    return session_end(&session, error);
}
