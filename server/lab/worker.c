/* A panel's thread: its queue of jobs, and its polls between them. */
#include <stdio.h>

#include "base/log.h"
#include "base/thread.h"
#include "lab/panel.h"

#define IDLE_PICTURE_INTERVAL_US (250 * US_PER_MS)

enum {
    SPARE_PLACES = 8 /* in a full queue, for powering off */
};

bool job_is_wanted(const struct job *job, struct error *error)
{
    enum error_code reason = stop_reason(&job->stop);
    if (reason == ERROR_NONE)
        return true;
    if (reason == ERROR_CANCELED)
        return error_set(error, reason, "%s was cancelled", job->operation);
    if (job->must_give_way)
        return error_set(error, ERROR_ABORTED,
                         "the dry run was stopped, because it held up a PowerOff or the holder of "
                         "the lease; try again, or use CheckScript, which needs no panel");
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

static bool enqueue(struct panel *panel, struct job *job, struct error *error)
{
    if (panel->is_stopping)
        return error_set(error, ERROR_UNAVAILABLE, "the server is shutting down");
    hurry(panel->current, job);
    struct job **end = &panel->queue;
    for (; *end; end = &(*end)->next)
        hurry(*end, job);
    if (panel->status.queued >= MOST_QUEUED_JOBS + (job->rank == JOB_POWER_OFF ? SPARE_PLACES : 0u))
        return error_set(error, ERROR_RESOURCE_EXHAUSTED,
                         "the queue of \"%s\" is at its limit of %d calls; wait for some to finish",
                         panel->id, MOST_QUEUED_JOBS);
    job->panel = panel;
    job->next = NULL;
    *end = job;
    panel->status.queued++;
    return true;
}

bool panel_submit(struct panel *panel, struct job *job, struct error *error)
{
    pthread_mutex_lock(&panel->lock);
    bool queued = enqueue(panel, job, error);
    pthread_mutex_unlock(&panel->lock);
    pthread_cond_signal(&panel->wake);
    return queued;
}

/* The caller holds `lock`. */
static size_t cancel_all(struct panel *panel)
{
    if (panel->current)
        panel->current->stop.canceled = true;
    for (struct job *job = panel->queue; job; job = job->next)
        job->stop.canceled = true;
    return panel->status.queued + (panel->current != NULL);
}

size_t panel_cancel(struct panel *panel)
{
    panel_note_takeover(panel);
    pthread_mutex_lock(&panel->lock);
    size_t count = cancel_all(panel);
    pthread_mutex_unlock(&panel->lock);
    return count;
}

void worker_drop_abandoned_jobs(struct panel *panel)
{
    struct job *dropped = NULL;
    pthread_mutex_lock(&panel->lock);
    for (struct job **place = &panel->queue; *place;) {
        struct job *job = *place;
        if (job_is_wanted(job, &job->error)) {
            place = &job->next;
            continue;
        }
        *place = job->next;
        panel->status.queued--;
        job->next = dropped;
        dropped = job;
    }
    pthread_mutex_unlock(&panel->lock);
    while (dropped) {
        struct job *job = dropped;
        dropped = job->next;
        job->done(job);
    }
}

/* The caller holds `lock`. */
static void set_current(struct panel *panel, struct job *job)
{
    panel->current = job;
    snprintf(panel->status.operation, sizeof panel->status.operation, "%s",
             job ? job->operation : "");
}

static void perform(struct panel *panel, struct job *job, bool is_background)
{
    panel->running = (struct job_state){.job = job, .is_background = is_background, .stage_to = 1};
    panel->runner.findings = &job->findings;
    job->stats.id = ++panel->operation_count;
    status_progress(panel, EVENT_STARTED, 0);
    sending_take_news(panel, &(struct error){0});
    twin_catch_up(panel);

    stop_watch(&job->stop);
    bool succeeded = job_is_wanted(job, &job->error) && job->run(job, &job->error);
    stop_watch(NULL);
    if (succeeded)
        job->error.code = ERROR_NONE;
    else if (job->must_give_way && job->error.code == ERROR_DEADLINE_EXCEEDED)
        job_is_wanted(job, &job->error);
    else if (!job->error.code)
        error_set(&job->error, ERROR_INTERNAL, "%s failed and gave no reason", job->operation);

    panel->runner.findings = NULL;
    pthread_mutex_lock(&panel->lock);
    set_current(panel, NULL);
    pthread_mutex_unlock(&panel->lock);
    status_findings(panel, &job->findings, !panel->running.is_trial);
    status_refresh(panel);
    if (panel->running.has_driven)
        status_picture_changed(panel);
    status_progress(panel, EVENT_FINISHED, 1);
    panel->running = (struct job_state){0};
}

static enum error_code perform_own(struct panel *panel, const char *operation,
                                   bool (*run)(struct job *job, struct error *error),
                                   enum error_code already_logged)
{
    struct job job = {.operation = operation, .run = run, .panel = panel};
    perform(panel, &job, true);
    if (job.error.code && job.error.code != already_logged)
        log_line(LOG_LEVEL_WARNING, "%s: %s: %s", panel->id, operation, job.error.message);
    findings_clear(&job.findings);
    return job.error.code;
}

static bool poll_chip(struct job *job, struct error *error)
{
    struct panel *panel = job->panel;
    if (twin_power(panel) == POWER_OFF)
        return true;
    struct driver *driver = job_driver(job, NEEDS_NOTHING, error);
    bool is_well = driver->chip->tend(driver, panel->is_raw, error);
    if (twin_power(panel) == POWER_OFF)
        panel_note_takeover(panel);
    return is_well;
}

static void poll_if_due(struct panel *panel)
{
    uint64_t now_us = clock_monotonic_us();
    if (now_us < panel->next_poll_us || !panel->setup->chip->tend)
        return;
    uint64_t interval_us = settings_number(&panel->setup->settings, "poll_interval_ms") * US_PER_MS;
    bool is_first = panel->next_poll_us == 0;
    bool is_powered = twin_power(panel) != POWER_OFF;
    if (is_powered && interval_us && !is_first)
        panel->last_poll_error = perform_own(panel, "Poll", poll_chip, panel->last_poll_error);
    panel->next_poll_us = is_powered ? clock_monotonic_us() + interval_us : 0;
}

/* A glass can change with no call running, as in a refresh that a script did not wait for. */
static void idle(struct panel *panel)
{
    panel->glass_may_change |= !sending_take_news(panel, &(struct error){0});
    twin_catch_up(panel);
    status_refresh(panel);
    uint64_t now_us = clock_monotonic_us();
    if (panel->glass_may_change && now_us >= panel->next_idle_picture_us) {
        panel->glass_may_change = false;
        panel->next_idle_picture_us = now_us + IDLE_PICTURE_INTERVAL_US;
        status_picture_changed(panel);
    }
}

/* Returns false once the panel is stopping and its queue is empty. `job` is NULL after a wait. */
static bool next_job(struct panel *panel, struct job **job)
{
    uint64_t now_us = clock_monotonic_us();
    uint64_t until_us = now_us + LINK_TEND_US;
    if (panel->next_poll_us > now_us)
        until_us = MIN(until_us, panel->next_poll_us);
    pthread_mutex_lock(&panel->lock);
    if (!panel->queue && !panel->is_stopping)
        clock_wait_until(&panel->wake, &panel->lock, until_us);
    *job = panel->queue;
    if (*job) {
        panel->queue = (*job)->next;
        panel->status.queued--;
        set_current(panel, *job);
    }
    bool goes_on = *job || !panel->is_stopping;
    pthread_mutex_unlock(&panel->lock);
    return goes_on;
}

static void *work(void *context)
{
    struct panel *panel = context;
    idle(panel);
    for (struct job *job; next_job(panel, &job); poll_if_due(panel)) {
        if (job) {
            perform(panel, job, false);
            job->done(job);
        } else {
            idle(panel);
        }
    }
    if (!twin_is_at_rest(panel)) {
        perform_own(panel, "PowerOff", job_power_off, ERROR_NONE);
        log_line(LOG_LEVEL_INFO, "%s: powered off", panel->id);
    }
    return NULL;
}

bool worker_start(struct panel *panel, struct error *error)
{
    return thread_start(&panel->worker, work, panel, error);
}

void worker_ask_to_stop(struct panel *panel)
{
    pthread_mutex_lock(&panel->lock);
    panel->is_stopping = true;
    cancel_all(panel);
    pthread_mutex_unlock(&panel->lock);
    pthread_cond_signal(&panel->wake);
}

void worker_join(struct panel *panel)
{
    pthread_join(panel->worker, NULL);
}
