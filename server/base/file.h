#pragma once

#include "base/buffer.h"
#include "base/error.h"

enum {
    MAX_FILE_BYTES = 16 << 20
};

/* Appends a whole file of at most MAX_FILE_BYTES. */
bool file_read(const char *path, struct buffer *content, struct error *error);
