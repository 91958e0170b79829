/*
 * The memory that large pictures share while they are decoded. A small file can unpack to hundreds
 * of megabytes, so a decoder claims its memory first, and waits while others have it.
 */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum {
    BUDGET_BYTES = 256 << 20,
    /* A picture that needs more claims only this, so it is never decoded beside another such. */
    MAX_CLAIM_BYTES = 192 << 20,
    /* A smaller need is met at once, outside the budget, so that frames of video never wait. */
    MIN_CLAIM_BYTES = 16 << 20,
};

struct budget;

struct budget *budget_create(void);
void budget_destroy(struct budget *budget);

/* One picture's share. It starts with only `budget` set, which may be NULL for no limit. */
struct claim {
    struct budget *budget;
    size_t size_bytes;
};

/* Does nothing if the claim is already made. Fails after a long wait, or when the stop is due. */
bool claim_make(struct claim *claim, size_t size_bytes, struct error *error);
void claim_release(struct claim *claim);
