#pragma once

#include <stddef.h>

/*
 * A request in a line for the audit log, such as `name="a" script=(52 bytes) force=true`. It
 * leaves out the panel, the content of files, and any field that could be a secret.
 */
void summarise_request(const void *request, char *text, size_t size);
