/* The state of one export, and the walk that all but the lossless formats share. */
#pragma once

#include "script/export.h"

enum {
    STEM_BYTES = 48
};

struct exporter {
    const struct script *script;
    const char *format;
    char stem[STEM_BYTES]; /* a lower-case identifier: the only text of the user's in the output */
    struct buffer *output;
    struct findings *findings;
};

/* A write, with the `data` steps that follow it at once. */
struct write {
    enum command_kind kind;
    uint8_t data_type;
    const uint8_t *bytes;
    size_t size;
    uint32_t line;
    uint32_t delay_ms; /* afterwards, in a format whose delays belong to a write */
};

/* What a format can express, and how. */
struct dialect {
    const char *comment; /* what starts a comment line, with its indent; NULL for none */
    bool has_generic;
    bool has_data_types;
    size_t most_bytes;      /* of a write, with its opcode; 0 for no limit */
    uint32_t most_delay_ms; /* in one piece; 0 for no limit */
    bool has_microseconds;
    bool waits_while_busy; /* by itself, after each write */

    /* Optional: why a write cannot be expressed, or NULL. */
    const char *(*objection)(const struct write *write);
    /* Optional: the nearest delay that the format has; it must not be shorter unless none is. */
    uint32_t (*fit_delay_ms)(uint32_t delay_ms);

    void (*write)(struct exporter *exporter, const struct write *write);
    /* NULL where a delay can only belong to the write before it. */
    void (*delay)(struct exporter *exporter, uint64_t duration_us);
    /* Optional. */
    void (*reset)(struct exporter *exporter, bool high);
};

void export_steps(struct exporter *exporter, const struct dialect *dialect);

/* Appends bytes as "0xB1, 0x12". With an `indent`, a long list is folded onto lines that have it.
 */
void export_list(struct exporter *exporter, const uint8_t *bytes, size_t size,
                 const char *separator, const char *indent);
