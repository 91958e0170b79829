/* Cache writes. A frame is JBD_CACHE_BYTES of packed pixels. */
#pragma once

#include "chips/chip.h"
#include "families/jbd/registers.h"

/* Starts a cache command at a byte of the frame: opcode, address and dummy byte. */
struct step *jbd_write_cache_header(struct script *script, uint8_t opcode, size_t first_byte);

void jbd_write_black(struct script *script, bool quad);

/*
 * Writes the spans that turn `old` into `frame`, or all of it when `old` is NULL, and returns the
 * rectangle of the pixels that differ. Equal frames add nothing.
 */
struct window jbd_write_frame(struct script *script, const uint8_t *old, const uint8_t *frame,
                              const struct bus_config *bus);
