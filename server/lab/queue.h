/* The jobs of one panel: those that wait their turn, and the one that runs. For any thread. */
#pragma once

#include "lab/job.h"

struct queue;

/* The id is for messages, and must outlive the queue. */
struct queue *queue_create(const char *panel_id);
void queue_destroy(struct queue *queue);

bool queue_add(struct queue *queue, struct job *job, struct error *error);

/*
 * Waits until `until_us` for a job, which is the running one until queue_finish(). `job` is NULL if
 * none came. Returns false once the queue is closed and empty.
 */
bool queue_take(struct queue *queue, uint64_t until_us, struct job **job);
void queue_finish(struct queue *queue);

/* Cancels the running job and all that wait, and returns how many there were. */
size_t queue_cancel(struct queue *queue);

/* Cancels them too, and refuses jobs from then on. */
void queue_close(struct queue *queue);

/* Ends the waiting jobs that nobody wants any more. */
void queue_drop_abandoned(struct queue *queue);

/* Fills in `operation` and `queued`. */
void queue_describe(struct queue *queue, struct panel_status *status);
