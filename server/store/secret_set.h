/* Secrets that have lost their right, kept only so that they can be recognised. */
#pragma once

#include "store/secret.h"

enum {
    MAX_SET_SECRETS = 100000 /* past this, each new one takes the place of the oldest */
};

/* A zeroed set is empty and ready. */
struct secret_set {
    uint64_t *items;
    size_t count;
    size_t capacity;
    size_t oldest;
    size_t secret_length;
};

/* All the secrets of a set have the same prefix. */
void secret_set_add(struct secret_set *set, const struct secret *secret);
bool secret_set_has(const struct secret_set *set, const char *text, size_t length);
void secret_set_clear(struct secret_set *set);
