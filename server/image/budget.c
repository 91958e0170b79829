#include "image/budget.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/stop.h"

#define MAX_WAIT_US (30 * US_PER_S)
#define STOP_CHECK_US (20 * US_PER_MS)

struct budget {
    pthread_mutex_t lock;
    pthread_cond_t released;
    size_t free_bytes;
};

struct budget *budget_create(void)
{
    struct budget *budget = memory_zeroed(1, sizeof *budget);
    pthread_mutex_init(&budget->lock, NULL);
    clock_condition_init(&budget->released);
    budget->free_bytes = BUDGET_BYTES;
    return budget;
}

void budget_destroy(struct budget *budget)
{
    pthread_cond_destroy(&budget->released);
    pthread_mutex_destroy(&budget->lock);
    free(budget);
}

/* The caller holds the lock. */
static bool wait_for_room(struct budget *budget, size_t size_bytes, struct error *error)
{
    uint64_t until_us = clock_monotonic_us() + MAX_WAIT_US;
    while (budget->free_bytes < size_bytes) {
        if (!stop_check(error))
            return false;
        if (clock_monotonic_us() >= until_us)
            return error_set(error, ERROR_RESOURCE_EXHAUSTED,
                             "other pictures are using the server's limit of %d MiB for decoding; "
                             "try again, scale this one down, or stop a large animation",
                             BUDGET_BYTES >> 20);
        clock_wait_until(&budget->released, &budget->lock, clock_monotonic_us() + STOP_CHECK_US);
    }
    return true;
}

bool claim_make(struct claim *claim, size_t size_bytes, struct error *error)
{
    struct budget *budget = claim->budget;
    if (!budget || claim->size_bytes || size_bytes < MIN_CLAIM_BYTES)
        return true;
    size_bytes = MIN(size_bytes, MAX_CLAIM_BYTES);
    pthread_mutex_lock(&budget->lock);
    bool has_room = wait_for_room(budget, size_bytes, error);
    claim->size_bytes = has_room ? size_bytes : 0;
    budget->free_bytes -= claim->size_bytes;
    pthread_mutex_unlock(&budget->lock);
    return has_room;
}

void claim_release(struct claim *claim)
{
    if (!claim->size_bytes)
        return;
    pthread_mutex_lock(&claim->budget->lock);
    claim->budget->free_bytes += claim->size_bytes;
    pthread_cond_broadcast(&claim->budget->released);
    pthread_mutex_unlock(&claim->budget->lock);
    claim->size_bytes = 0;
}
