/* Decodes SPI and I2C from the levels of a capture's channels. */
#pragma once

#include "script/captures/channels.h"

enum {
    LEVEL_UNKNOWN = -1
};

struct levels;

/*
 * A file's reader names its channels, then reports their levels in order of time. It may be asked
 * to do all that several times, since the size and the start of a word show only by trying.
 */
typedef void levels_reader(struct importer *importer, struct levels *levels, const void *context);
void levels_decode(struct importer *importer, levels_reader *read, const void *context);

/* Returns the number to give to levels_set(), or -1 for a channel that is not needed. */
int levels_add_channel(struct levels *levels, struct span name);
/* Fails, naming the channels there are, when one that is needed is not among them. */
bool levels_begin(struct levels *levels);

void levels_set(struct levels *levels, int signal, int level);
/* Every level at this time has been set. */
void levels_settle(struct levels *levels, uint64_t time_ns, uint32_t line);
