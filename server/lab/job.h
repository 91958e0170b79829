/* Work for a panel. Each panel has one worker, which runs its jobs in order from a bounded queue.
 */
#pragma once

#include "base/clock.h"
#include "base/stop.h"
#include "lab/lab.h"

enum {
    MAX_QUEUED_JOBS = 64
};

struct gamma_codes;

struct job_stats {
    uint64_t link_bytes;
    uint64_t bus_us; /* on the bridge's clock */
    uint32_t round_trips;
    uint64_t id; /* of the operation, in the panel's trace and events */
};

/* A dry run that has not ended this long after a job that outranks it was submitted is stopped. */
#define GIVE_WAY_US (1 * US_PER_S)

/* Jobs run in order whatever their rank, but a dry run cannot hold the others up for long. */
enum job_rank {
    JOB_USUAL,
    JOB_POWER_OFF, /* outranks every dry run, and finds a place in a full queue */
    JOB_DRY_RUN,
    JOB_GUEST_DRY_RUN, /* by someone without the lease; all but dry runs outrank it */
};

/* Its submitter owns it, zeroes it, fills the first part and keeps it until done() is called. */
struct job {
    const char *operation; /* static, such as "ShowImage" */
    bool (*run)(struct job *job, struct error *error);
    void (*done)(struct job *job); /* on any thread; `error.code` says how it went */
    void *context;
    enum job_rank rank;
    struct stop stop; /* the worker watches it during run() */

    /* For run() to set. */
    bool force;              /* send in spite of hazards */
    const char *waived_rule; /* or in spite of this one only */

    struct panel *panel;
    struct findings findings; /* the submitter clears it */
    struct job_stats stats;
    struct error error;
    atomic_bool must_give_way;
    struct job *next;
};

/* Fails, without calling done(), when the queue is full or the lab has stopped. */
bool panel_submit(struct panel *panel, struct job *job, struct error *error);

/* Cancels the running job and all that are queued, and returns how many there were. */
size_t panel_cancel(struct panel *panel);

/* Grows with each job that changes the picture or the power, and with each panel_cancel(). */
uint64_t panel_takeover_count(struct panel *panel);

/* The module may have been swapped, so the next picture is sent whole. For any thread. */
void panel_doubt_picture(struct panel *panel);

/* Fails when the job was cancelled, or its deadline has passed. */
bool job_is_wanted(const struct job *job, struct error *error);

/* The rest is for run(). */

/* Valid until the job applies a profile. */
const struct setup *job_setup(const struct job *job);

/* Fails with the reason why the bridge is not connected. */
bool job_has_bridge(const struct job *job, struct error *error);

enum job_needs {
    NEEDS_NOTHING,
    NEEDS_RAILS, /* fails when the user has not powered the panel on */
    NEEDS_AWAKE, /* powers the panel on if need be */
};

/* A panel that was on when a failure powered it down is first reset, unless nothing is needed. */
struct driver *job_driver(struct job *job, enum job_needs needs, struct error *error);

bool job_power_on(struct job *job, struct error *error);
bool job_power_off(struct job *job, struct error *error);

/*
 * The picture has the size and colours of the panel's spec. Like job_power_on(), it fails with
 * ERROR_UNAVAILABLE when the panel does not answer.
 */
bool job_show(struct job *job, const struct image *picture, enum refresh refresh,
              struct show_report *report, struct error *error);
/* The same for one of many frames: the panel is checked only about once a second. */
bool job_show_frame(struct job *job, const struct image *picture, enum refresh refresh,
                    struct error *error);

/* As job_driver() with NEEDS_RAILS, but a panel that is awake must answer, as for a picture. */
struct driver *job_answering_driver(struct job *job, struct error *error);

/* For a chip that has the operation. */
bool job_show_builtin(struct job *job, const struct pattern *pattern, struct error *error);
bool job_read_temperature(struct job *job, double *celsius, struct error *error);

/* A user's own script. A dry run changes nothing, and its replies are the twin's. */
bool job_run_script(struct job *job, const struct script *script, bool dry_run,
                    struct replies *replies, struct error *error);

/* Both note what was set, so that it can be kept. The value is within the control's range. */
bool job_set_control(struct job *job, const struct control *control, double value,
                     struct error *error);
bool job_write_gamma(struct job *job, const struct gamma_codes *codes, struct error *error);

/* Says that the job has changed the panel in a way that its driver did not choose. */
void job_mark_raw(struct job *job);

/* Says that the job's findings come from probing, and are not the panel's to keep. */
void job_mark_trial(struct job *job);

void job_diagnose(struct job *job, struct causes *causes);

/* Powers the panel off and gives it other settings, unless they cannot work. */
bool job_load_settings(struct job *job, const struct settings *settings, struct error *error);
