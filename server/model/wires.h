/*
 * The one way into a model: what happens on its pins and its bus, and when. The twin, the virtual
 * board, the emulator and a user's own driver all come through here, so they all meet the same
 * faults of the wiring.
 */
#pragma once

#include "model/model.h"

enum wire_event_kind {
    WIRE_LINE,     /* an output takes a level */
    WIRE_SELECT,   /* a chip select falls; on I2C, a start or a repeated start with an address */
    WIRE_BYTES,    /* some of the transfer's bytes: those that are written, then those read */
    WIRE_DESELECT, /* the chip select rises; on I2C, a stop */
};

/* Each kind has its own group of members. */
struct wire_event {
    enum wire_event_kind kind;
    uint64_t time_ns; /* a time in the past, such as 0, means now */

    enum line line;
    uint32_t level;

    struct bus_use bus;
    uint8_t target; /* SELECT_ bits, or a 7-bit I2C address */

    const uint8_t *write;
    size_t write_size;
    size_t command_size; /* leading bytes that go out with the D/C line or bit low */
    bool quad;           /* bytes from `quad_from` on, and the reply, use four data lines */
    size_t quad_from;
    uint8_t *read; /* always filled; on I2C a read after a write makes its own repeated start */
    size_t read_size;
    const uint8_t *seen; /* what a real panel answered, for a twin to learn; or NULL */
};

/* Only I2C can tell the host that something is wrong. */
enum wire_answer {
    WIRE_OK,
    WIRE_NACK,
    WIRE_STUCK,
};

/* Returns how the transfer that is under way has fared so far. */
enum wire_answer model_feed(struct model *model, const struct wire_event *event);

/* model_feed() with a WIRE_LINE event, now. */
void model_set_line(struct model *model, enum line line, uint32_t level);

/* The level that the host drives, or for BUSY and the tearing signal the level that it sees. */
uint32_t model_line_level(const struct model *model, enum line line);

/* The outputs that the host has left above 0, as a set of BIT(enum line). */
uint32_t model_raised_lines(const struct model *model);

void model_set_conditions(struct model *model, struct conditions conditions);
