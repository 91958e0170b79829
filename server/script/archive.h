/* A zip archive in memory, as sigrok sessions and Excel workbooks are. Nothing goes to disk. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"
#include "script/span.h"

enum {
    MAX_ARCHIVE_FILES = 20000,
    MAX_ARCHIVE_BYTES = 1 << 30, /* unpacked */
    MAX_LOADED_BYTES = 64 << 20
};

struct archive;

/* The bytes must outlive the archive. Fails if it is damaged or over a limit. */
struct archive *archive_open(struct span bytes, struct error *error);
void archive_close(struct archive *archive);

size_t archive_count(const struct archive *archive);
const char *archive_name(const struct archive *archive, size_t index);
bool archive_has(const struct archive *archive, const char *name);

/* Takes the next piece of a file. To stop, it sets the error and returns false. */
typedef bool archive_taker(void *context, const uint8_t *bytes, size_t size, struct error *error);

bool archive_stream(const struct archive *archive, const char *name, archive_taker *take,
                    void *context, struct error *error);
/* Appends a whole file, up to MAX_LOADED_BYTES in the buffer. */
bool archive_load(const struct archive *archive, const char *name, struct buffer *bytes,
                  struct error *error);
