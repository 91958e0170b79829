/* Undoes a framing that wraps its commands, so that a whole transfer becomes steps of a Script. */
#pragma once

#include "wiring/wiring.h"

/* A zeroed one has seen nothing. */
struct unframing {
    uint8_t opcode;     /* or a converter's register */
    size_t next_index;  /* of the parameter that would go on with that command; 0 for none */
    bool has_lost_some; /* a transfer had no form as a step */
};

/* Whether the wiring needs this. Otherwise a transfer's bytes are its command's. */
bool unframing_is_needed(const struct wiring *wiring);

/* Appends the steps of a transfer, of which there may be none. */
void unframe(struct unframing *state, const struct wiring *wiring, const struct buffer *written,
             size_t read_size, struct script *script);

/* In an I2C transfer of a command stream: whether the byte at `index` is a command's. */
bool unframing_is_stream_command(const uint8_t *bytes, size_t index);
