#include "base/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool file_read(const char *path, struct buffer *content, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    uint8_t block[BUFSIZ];
    for (size_t size;
         file && content->size <= MAX_FILE_BYTES && (size = fread(block, 1, sizeof block, file));)
        buffer_append(content, block, size);
    bool is_read = (file && !ferror(file)) ||
                   error_set(error, ERROR_NOT_FOUND, "cannot read %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return is_read && (content->size <= MAX_FILE_BYTES ||
                       error_set(error, ERROR_RESOURCE_EXHAUSTED,
                                 "%s is larger than the limit of %d bytes", path, MAX_FILE_BYTES));
}
