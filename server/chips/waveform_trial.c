#include "chips/waveform_trial.h"

#include <math.h>

#include "base/clock.h"
#include "chips/runner.h"
#include "chips/tuning.h"
#include "model/player.h"

/* Plays scripts on a model, and keeps what it takes to replay the longest wait: the refresh. */
struct recorder {
    struct runner runner;
    const struct wiring *wiring;
    struct model *start; /* the model before the program */
    struct program program;
    uint64_t wait_from_ns, wait_ns;
};

static void drop_recording(struct recorder *recorder)
{
    model_destroy(recorder->start);
    program_clear(&recorder->program);
    recorder->start = NULL;
    recorder->wait_ns = 0;
}

static void keep_if_longest(struct recorder *recorder, struct model **start,
                            struct program *program, const struct program_result *result)
{
    uint64_t longest_ns = 0, from_us = 0;
    for (size_t i = 0; i < result->ops_done; i++) {
        uint64_t end_us =
            i + 1 < result->ops_done ? result->started_us[i + 1] : result->finished_us;
        uint64_t wait_ns = (end_us - result->started_us[i]) * NS_PER_US;
        if (program->items[i].kind == OP_WAIT_LINE && wait_ns > longest_ns) {
            longest_ns = wait_ns;
            from_us = result->started_us[i];
        }
    }
    if (longest_ns <= recorder->wait_ns)
        return;
    drop_recording(recorder);
    recorder->wait_from_ns = from_us * NS_PER_US - (*start)->now_ns;
    recorder->wait_ns = longest_ns;
    recorder->start = *start;
    recorder->program = *program;
    *start = NULL;
    *program = (struct program){0};
}

static bool run(struct runner *runner, struct script *script, struct replies *replies,
                struct error *error)
{
    struct recorder *recorder = (struct recorder *)runner;
    struct program program = {0};
    struct program_result result = {0};
    struct model *start = model_clone(runner->twin);
    bool ran = wiring_lower(recorder->wiring, script, &program, runner->findings, error);
    if (ran) {
        model_play(runner->twin, &program,
                   &(struct playing){&recorder->wiring->bus, runner->findings}, &result);
        if (replies)
            wiring_collect(recorder->wiring, script, &program, &result, replies);
        ran = result.fault == PROGRAM_DONE || wiring_explain(script, &program, &result, error);
        keep_if_longest(recorder, &start, &program, &result);
    }
    model_destroy(start);
    program_result_clear(&result);
    program_clear(&program);
    return ran;
}

static void take_picture(const struct waveform_trial *trial, const struct model *model,
                         uint64_t time_ns)
{
    struct image glass = model->ops->render(model, VIEW_GLASS);
    trial->take_picture(trial->context, (double)time_ns / NS_PER_S, &glass);
    image_clear(&glass);
}

static void take_pictures(const struct recorder *recorder, const struct waveform_trial *trial)
{
    for (size_t i = 1; i < trial->picture_count && recorder->start; i++) {
        uint64_t time_ns = recorder->wait_ns * i / trial->picture_count;
        struct model *model = model_clone(recorder->start);
        struct playing playing = {.bus = &recorder->wiring->bus,
                                  .stop_after_ns = recorder->wait_from_ns + time_ns};
        struct program_result result = {0};
        model_play(model, &recorder->program, &playing, &result);
        take_picture(trial, model, time_ns);
        program_result_clear(&result);
        model_destroy(model);
    }
    take_picture(trial, recorder->runner.twin, recorder->wait_ns);
}

bool waveform_try(const struct setup *setup, const struct waveform_trial *trial,
                  struct findings *findings, struct error *error)
{
    static const struct runner_ops ops = {.run = run};
    const struct chip *chip = setup->chip;
    double seconds = waveform_seconds(&trial->waveform->waveform, &trial->waveform->supply);
    if (seconds > MAX_REFRESH_S)
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "the waveform would drive the glass for %.0f s, and the limit is %d s; "
                         "check its repeat counts and the frame rate",
                         ceil(seconds), MAX_REFRESH_S);
    struct recorder recorder = {{&ops, setup_create_model(setup, true)}, &setup->spec.wiring};
    struct driver *driver = driver_create(setup, &recorder.runner);
    struct show_report report;
    bool ran = tuning_power_on(driver, error) &&
               chip->show(driver, trial->before, REFRESH_FULL, &report, error) &&
               chip->waveforms->write(driver, trial->refresh, &trial->waveform->waveform, error) &&
               chip->waveforms->set_supply(driver, &trial->waveform->supply, error);
    drop_recording(&recorder);
    recorder.runner.findings = findings;
    ran = ran && chip->show(driver, trial->after, trial->refresh, &report, error);
    if (ran)
        take_pictures(&recorder, trial);
    drop_recording(&recorder);
    driver_destroy(driver);
    model_destroy(recorder.runner.twin);
    return ran;
}
