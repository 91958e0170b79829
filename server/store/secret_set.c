#include "store/secret_set.h"

#include <string.h>

#include "base/memory.h"

static uint64_t fingerprint_of(const struct secret *secret)
{
    uint64_t fingerprint;
    struct secret_hash hash = secret_hash(secret->text);
    memcpy(&fingerprint, hash.bytes, sizeof fingerprint);
    return fingerprint;
}

void secret_set_add(struct secret_set *set, const struct secret *secret)
{
    set->secret_length = strlen(secret->text);
    if (set->count < MAX_SET_SECRETS)
        *LIST_PUSH(set) = fingerprint_of(secret);
    else
        set->items[set->oldest++ % MAX_SET_SECRETS] = fingerprint_of(secret);
}

bool secret_set_has(const struct secret_set *set, const char *text, size_t length)
{
    if (length != set->secret_length)
        return false;
    struct secret secret = {0};
    memcpy(secret.text, text, length);
    uint64_t fingerprint = fingerprint_of(&secret);
    for (size_t i = 0; i < set->count; i++) {
        if (set->items[i] == fingerprint)
            return true;
    }
    return false;
}

void secret_set_clear(struct secret_set *set)
{
    free(set->items);
    *set = (struct secret_set){0};
}
