#include "api/dispatch/pool.h"

#include "base/memory.h"
#include "base/thread.h"

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct task *first, *last;
    size_t queued;
    bool is_stopped;
    pthread_t *threads;
    size_t thread_count;
};

/* NULL once the pool has stopped and is empty. */
static struct task *take(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    while (!pool->first && !pool->is_stopped)
        pthread_cond_wait(&pool->changed, &pool->lock);
    struct task *task = pool->first;
    if (task) {
        pool->first = task->next;
        pool->queued--;
    }
    pthread_mutex_unlock(&pool->lock);
    return task;
}

static void *work(void *pool)
{
    for (struct task *task = take(pool); task; task = take(pool))
        task->run(task->context);
    return NULL;
}

struct pool *pool_create(size_t thread_count)
{
    struct pool *pool = memory_zeroed(1, sizeof *pool);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    pool->threads = memory_zeroed(thread_count, sizeof *pool->threads);
    pool->thread_count = thread_count;
    for (size_t i = 0; i < thread_count; i++)
        thread_start_or_exit(&pool->threads[i], work, pool);
    return pool;
}

void pool_stop(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->is_stopped = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    for (; pool->thread_count; pool->thread_count--)
        pthread_join(pool->threads[pool->thread_count - 1], NULL);
}

void pool_destroy(struct pool *pool)
{
    pool_stop(pool);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    free(pool->threads);
    free(pool);
}

static bool enqueue(struct pool *pool, struct task *task, struct error *error)
{
    if (pool->is_stopped)
        return error_set(error, ERROR_UNAVAILABLE, "the server is stopping");
    if (pool->queued == MAX_POOL_TASKS)
        return error_set(error, ERROR_RESOURCE_EXHAUSTED,
                         "the server's queue is at its limit of %d calls; try again shortly",
                         MAX_POOL_TASKS);
    task->next = NULL;
    *(pool->first ? &pool->last->next : &pool->first) = task;
    pool->last = task;
    pool->queued++;
    pthread_cond_signal(&pool->changed);
    return true;
}

bool pool_submit(struct pool *pool, struct task *task, struct error *error)
{
    pthread_mutex_lock(&pool->lock);
    bool queued = enqueue(pool, task, error);
    pthread_mutex_unlock(&pool->lock);
    return queued;
}
