/* Threads for work that computes or waits for the disk, behind a bounded queue. */
#pragma once

#include "base/error.h"

enum {
    MAX_POOL_TASKS = 256
};

/* Its submitter keeps it until run() is called. */
struct task {
    void (*run)(void *context);
    void *context;
    struct task *next;
};

struct pool;

struct pool *pool_create(size_t thread_count);

/* Finishes what is queued, and refuses tasks from then on. */
void pool_stop(struct pool *pool);
void pool_destroy(struct pool *pool);

bool pool_submit(struct pool *pool, struct task *task, struct error *error);
