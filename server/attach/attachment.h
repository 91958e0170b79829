/*
 * A host that is attached to a model: it turns what the host does on its GPIO lines, SPI and I2C
 * into the model's events. The host's clock is the model's, and starts at 0. It does no I/O.
 */
#pragma once

#include "attach/pinout.h"
#include "attach/transcript.h"
#include "chips/setup.h"

struct attachment;

/* What a host must know so as to ask the model seldom; see AttachResponse. */
struct attachment_facts {
    uint64_t panel_lines;
    uint64_t timed_lines;
    uint64_t dc_lines;
    uint8_t questions[UINT8_MAX + 1];
    size_t question_count;
};

/* See SendHostEventsResponse. A zeroed one is empty and ready; the caller clears `replies`. */
struct attachment_answer {
    struct buffer replies;
    enum wire_answer i2c;
    struct panel_levels changes[MAX_LEVEL_CHANGES];
    size_t change_count;
    uint64_t next_change_ns;
};

/* The pinout is of the setup's wiring, and is copied. */
struct attachment *attachment_create(const struct setup *setup, const struct pinout *pinout);
void attachment_destroy(struct attachment *attachment);

struct attachment_facts attachment_facts(const struct attachment *attachment);
struct transcript *attachment_transcript(struct attachment *attachment);

/* Each of the rest takes the same model. This one brings it to the state of a breakout board. */
void attachment_begin(struct attachment *attachment, struct model *model);

/* The events are in order, end by `until_ns`, and name lines below MAX_HOST_LINES. */
void attachment_play(struct attachment *attachment, struct model *model,
                     const struct host_event *events, size_t count, uint64_t until_ns,
                     struct attachment_answer *answer, struct findings *findings);

/* Judges the wiring, and lets the panel finish what it is doing. */
void attachment_end(struct attachment *attachment, struct model *model, struct findings *findings);

/* Adds the reasons if the whole glass has one colour. */
void attachment_explain_blank(const struct model *model, struct causes *causes);
