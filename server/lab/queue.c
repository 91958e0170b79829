#include "lab/queue.h"

#include <stdio.h>

#include "base/memory.h"

enum {
    SPARE_PLACES = 8 /* in a full queue, for powering off */
};

struct queue {
    const char *panel_id;
    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    struct job *first;
    uint32_t count;
    struct job *running; /* never one of the server's own */
    bool is_closed;
};

struct queue *queue_create(const char *panel_id)
{
    struct queue *queue = memory_zeroed(1, sizeof *queue);
    queue->panel_id = panel_id;
    pthread_mutex_init(&queue->lock, NULL);
    clock_condition_init(&queue->changed);
    return queue;
}

void queue_destroy(struct queue *queue)
{
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
    free(queue);
}

bool job_is_wanted(const struct job *job, struct error *error)
{
    enum error_code reason = stop_reason(&job->stop);
    if (reason == ERROR_NONE)
        return true;
    if (reason == ERROR_CANCELED)
        return error_set(error, reason, "%s was cancelled", job->operation);
    if (job->must_give_way)
        return error_set(
            error, ERROR_ABORTED,
            "the dry run was stopped, because it held up a power-off or the holder of "
            "the lease; try again, or check the script on a model, which needs no panel");
    return error_set(error, reason, "%s passed the caller's deadline; allow it more time",
                     job->operation);
}

static bool outranks(const struct job *job, const struct job *other)
{
    if (other->rank == JOB_GUEST_DRY_RUN)
        return job->rank == JOB_USUAL || job->rank == JOB_POWER_OFF;
    return other->rank == JOB_DRY_RUN && job->rank == JOB_POWER_OFF;
}

static void hurry(struct job *ahead, const struct job *job)
{
    if (!ahead || !outranks(job, ahead))
        return;
    uint64_t deadline_us = clock_monotonic_us() + GIVE_WAY_US;
    if (!ahead->stop.deadline_us || deadline_us < ahead->stop.deadline_us) {
        ahead->must_give_way = true;
        ahead->stop.deadline_us = deadline_us;
    }
}

static bool append(struct queue *queue, struct job *job, struct error *error)
{
    if (queue->is_closed)
        return error_set(error, ERROR_UNAVAILABLE, PANEL_STOPPED);
    hurry(queue->running, job);
    struct job **end = &queue->first;
    for (; *end; end = &(*end)->next)
        hurry(*end, job);
    if (queue->count >= MAX_QUEUED_JOBS + (job->rank == JOB_POWER_OFF ? SPARE_PLACES : 0u))
        return error_set(error, ERROR_RESOURCE_EXHAUSTED,
                         "the queue of \"%s\" is at its limit of %d calls; wait for some to finish",
                         queue->panel_id, MAX_QUEUED_JOBS);
    job->next = NULL;
    *end = job;
    queue->count++;
    return true;
}

bool queue_add(struct queue *queue, struct job *job, struct error *error)
{
    pthread_mutex_lock(&queue->lock);
    bool is_added = append(queue, job, error);
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_signal(&queue->changed);
    return is_added;
}

bool queue_take(struct queue *queue, uint64_t until_us, struct job **job)
{
    pthread_mutex_lock(&queue->lock);
    if (!queue->first && !queue->is_closed)
        clock_wait_until(&queue->changed, &queue->lock, until_us);
    *job = queue->running = queue->first;
    if (*job) {
        queue->first = (*job)->next;
        queue->count--;
    }
    bool goes_on = *job || !queue->is_closed;
    pthread_mutex_unlock(&queue->lock);
    return goes_on;
}

void queue_finish(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->running = NULL;
    pthread_mutex_unlock(&queue->lock);
}

size_t queue_cancel(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    if (queue->running)
        queue->running->stop.canceled = true;
    for (struct job *job = queue->first; job; job = job->next)
        job->stop.canceled = true;
    size_t count = queue->count + (queue->running != NULL);
    pthread_mutex_unlock(&queue->lock);
    return count;
}

void queue_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    pthread_mutex_unlock(&queue->lock);
    queue_cancel(queue);
    pthread_cond_signal(&queue->changed);
}

void queue_drop_abandoned(struct queue *queue)
{
    struct job *dropped = NULL;
    pthread_mutex_lock(&queue->lock);
    for (struct job **place = &queue->first; *place;) {
        struct job *job = *place;
        if (job_is_wanted(job, &job->error)) {
            place = &job->next;
            continue;
        }
        *place = job->next;
        queue->count--;
        job->next = dropped;
        dropped = job;
    }
    pthread_mutex_unlock(&queue->lock);
    while (dropped) {
        struct job *job = dropped;
        dropped = job->next;
        job->done(job);
    }
}

void queue_describe(struct queue *queue, struct panel_status *status)
{
    pthread_mutex_lock(&queue->lock);
    snprintf(status->operation, sizeof status->operation, "%s",
             queue->running ? queue->running->operation : "");
    status->queued = queue->count;
    pthread_mutex_unlock(&queue->lock);
}
