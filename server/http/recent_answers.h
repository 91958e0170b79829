/*
 * Encoded answers that still hold. Many clients poll the same status, and encoding it costs more
 * than all the rest of such a call. Any thread may use them.
 */
#pragma once

#include "api/dispatch/methods.h"
#include "base/buffer.h"

struct question {
    const struct method *method;
    bool is_json;
    uint64_t event_sequence; /* the lab's latest, read before the answer was made */
    size_t size;
    uint8_t body[96]; /* enough for any panel's id */
};

struct recent_answers;

struct recent_answers *recent_answers_create(void);
void recent_answers_destroy(struct recent_answers *recent);

/* Appends the answer, if it is there. */
bool recent_answers_find(struct recent_answers *recent, const struct question *question,
                         struct buffer *answer);
/* It may take the place of the answer to another question. */
void recent_answers_keep(struct recent_answers *recent, const struct question *question,
                         const struct buffer *answer);
