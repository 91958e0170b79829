/* Parts of a trace as a script, or as the levels of the pins. */
#pragma once

#include "lab/trace.h"
#include "wiring/wiring.h"

struct trace_filter {
    uint64_t after_sequence;
    uint64_t operation_id; /* 0 for all */
    bool include_background;
};

bool trace_filter_admits(const struct trace_filter *filter, const struct trace_record *record);

/* Oldest first. The list holds a reference to each. */
struct trace_records {
    const struct trace_record **items;
    size_t count;
    size_t capacity;
};

struct trace_records trace_select(struct trace *trace, const struct trace_filter *filter);
void trace_records_clear(struct trace_records *records);

size_t trace_record_steps_done(const struct trace_record *record);
/* A probe that times out as it should has not. */
bool trace_record_has_failed(const struct trace_record *record);
/* On the bridge's clock. For an op that was not done, it is when the record ended. */
uint64_t trace_record_op_started_us(const struct trace_record *record, size_t op);

/* Appends every step that was completed. */
void trace_to_script(const struct trace_records *records, struct script *script,
                     struct findings *findings);

/* The name of a line in a trace; a rail's comes from the wiring. */
const char *trace_line_name(const struct wiring *wiring, enum line line);

/* Appends a value change dump of the newest records that fit its limit. There must be one. */
bool trace_to_vcd(const struct trace_records *records, struct buffer *output,
                  struct findings *findings, struct error *error);
