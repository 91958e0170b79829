/* Power-on, pictures and controls, which succeed only if the panel answers. */
#include "chips/tuning.h"
#include "lab/panel.h"

#define FRAME_CHECK_INTERVAL_US US_PER_S

static const struct rule restarted = {"panel.restarted", SEVERITY_WARNING, "", false};
static const struct rule in_doubt = {"panel.picture-in-doubt", SEVERITY_WARNING, "", false};

void panel_doubt_picture(struct panel *panel)
{
    atomic_store(&panel->picture_is_in_doubt, true);
}

static void forget_picture_in_doubt(struct panel *panel)
{
    if (atomic_exchange(&panel->picture_is_in_doubt, false) &&
        !settings_switch(&panel->setup->settings, "remember_picture"))
        panel->driver_is_stale = true;
}

static bool can_check(const struct driver *driver)
{
    return driver->chip->answers && driver_can_read(driver);
}

/* Each bus meets silence in its own way. A line of the user's script that fails is not silence. */
static bool met_silence(const struct driver *driver)
{
    enum program_fault fault = driver_last_fault(driver);
    return !driver_last_op(driver)->source_line &&
           (fault == PROGRAM_TIMED_OUT || fault == PROGRAM_NACK || fault == PROGRAM_BUS_STUCK);
}

static bool blame_silence(struct error *error)
{
    error->code = ERROR_UNAVAILABLE;
    return error_prefix(error, "the panel does not answer as it should");
}

enum answer {
    ANSWER_GOOD, /* or none can be had, which has been reported */
    ANSWER_BAD,
    ANSWER_FAILED, /* for another reason, such as a lost link or a guard */
};

static enum answer ask(struct panel *panel, struct error *error)
{
    struct driver *driver = panel->driver;
    panel->running.is_checking = true;
    bool answers = !can_check(driver) || driver->chip->answers(driver, error);
    panel->running.is_checking = false;
    if (!can_check(driver))
        driver_report_unchecked(driver, "its wiring cannot read");
    if (!answers) {
        bool is_wrong = error->code == ERROR_UNAVAILABLE && twin_power(panel) != POWER_OFF;
        panel->driver_is_stale = true;
        panel->next_frame_check_us = 0;
        return is_wrong || met_silence(driver) ? ANSWER_BAD : ANSWER_FAILED;
    }
    panel->running.has_checked = true;
    panel->next_frame_check_us = clock_monotonic_us() + FRAME_CHECK_INTERVAL_US;
    return ANSWER_GOOD;
}

/* A panel that gives a wrong answer keeps its power, so that it can be probed. */
bool showing_power_on(struct job *job, struct error *error)
{
    struct panel *panel = job->panel;
    forget_picture_in_doubt(panel);
    struct driver *driver = job_driver(job, NEEDS_NOTHING, error);
    panel->runner.last_fault = PROGRAM_DONE;
    panel->tables.has_gamma = false;
    if (!driver->chip->power_on(driver, error))
        return met_silence(driver) && blame_silence(error);
    enum answer answer = ask(panel, error);
    if (answer != ANSWER_BAD)
        return answer == ANSWER_GOOD && tuning_apply(driver, panel->chosen_controls, error);
    if (!met_silence(driver)) {
        struct error read = *error;
        error_set(
            error, ERROR_UNAVAILABLE,
            "%s. Check its connector and supplies, or run the diagnosis. If its wiring cannot "
            "read, set can_read = off",
            read.message);
    }
    return blame_silence(error);
}

/* A panel that was on may have reset or been swapped, so it gets one fresh start. */
static bool check_or_restart(struct job *job, struct error *error)
{
    enum answer answer = ask(job->panel, error);
    if (answer != ANSWER_BAD)
        return answer == ANSWER_GOOD;
    struct error why = *error;
    if (!job_power_on(job, error))
        return false;
    findings_add(&job->findings, &restarted, 0,
                 "The panel was started afresh, and what a script had set up is lost. If the "
                 "module was not swapped, check its supplies. The reason: %s",
                 why.message);
    return true;
}

static struct driver *ready_driver(struct job *job, bool checks, struct error *error)
{
    struct panel *panel = job->panel;
    forget_picture_in_doubt(panel);
    bool is_ready = job_driver(job, NEEDS_AWAKE, error) &&
                    (!checks || panel->running.has_checked || check_or_restart(job, error));
    panel_note_takeover(panel);
    return is_ready ? job_driver(job, NEEDS_NOTHING, error) : NULL;
}

/* A panel that sleeps is not asked, because some chips would have to be woken for that. */
struct driver *job_answering_driver(struct job *job, struct error *error)
{
    struct panel *panel = job->panel;
    if (!job_driver(job, NEEDS_RAILS, error))
        return NULL;
    bool checks = twin_power(panel) == POWER_ON && !panel->running.has_checked;
    return !checks || check_or_restart(job, error) ? job_driver(job, NEEDS_NOTHING, error) : NULL;
}

/* These signs are indirect and differ between modules, so they warn and do not fail the call. */
static bool examine_picture(struct job *job, struct error *error)
{
    struct driver *driver = job->panel->driver;
    struct causes causes = {0};
    if (!driver->chip->examine_picture || !can_check(driver) || twin_power(job->panel) != POWER_ON)
        return true;
    job->panel->running.is_checking = true;
    driver->chip->examine_picture(driver, &causes);
    job->panel->running.is_checking = false;
    if (causes.count)
        findings_add(&job->findings, &in_doubt, 0,
                     "The picture was sent, but may not be on the glass. %s Run the diagnosis.",
                     causes.items[0].evidence);
    job->panel->driver_is_stale |= causes.count > 0;
    causes_clear(&causes);
    /* The link may have been lost, or the call cancelled, in the meantime. */
    if (twin_power(job->panel) != POWER_OFF)
        return true;
    *error = job->panel->runner.last_failure;
    return false;
}

static bool show(struct job *job, const struct image *picture, enum refresh refresh, bool checks,
                 struct show_report *report, struct error *error)
{
    struct driver *driver = ready_driver(job, checks, error);
    *report = (struct show_report){0};
    if (!driver || !driver->chip->show(driver, picture, refresh, report, error))
        return false;
    if (!report->window.width)
        report->refresh = REFRESH_AUTO;
    return !checks || examine_picture(job, error);
}

bool job_show(struct job *job, const struct image *picture, enum refresh refresh,
              struct show_report *report, struct error *error)
{
    return show(job, picture, refresh, true, report, error);
}

bool job_show_frame(struct job *job, const struct image *picture, enum refresh refresh,
                    struct error *error)
{
    struct panel *panel = job->panel;
    bool is_due = can_check(panel->driver) && clock_monotonic_us() >= panel->next_frame_check_us;
    return show(job, picture, refresh, is_due, &(struct show_report){0}, error);
}

bool job_show_builtin(struct job *job, const struct pattern *pattern, struct error *error)
{
    struct driver *driver = ready_driver(job, true, error);
    return driver && driver->chip->show_builtin(driver, pattern, error);
}
