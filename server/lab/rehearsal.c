#include "lab/rehearsal.h"

#include "base/clock.h"
#include "boards/bridge.h"
#include "chips/annotation.h"
#include "chips/runner.h"

#define SETTLING_NS (60 * NS_PER_S)

static const struct rule stopped = {"script.stopped", SEVERITY_ERROR, "", false};

/* Keeps what a driver does before its first command to the chip, and stops it there. */
struct preamble {
    struct runner runner;
    struct script script;
};

static bool keep_preamble(struct runner *runner, struct script *script, struct replies *replies,
                          struct error *error)
{
    (void)replies;
    struct preamble *preamble = (struct preamble *)runner;
    for (size_t i = 0; i < script->count && !runner->last_failure.code; i++) {
        const struct step *step = &script->items[i];
        if (step_is_for_registers(step))
            error_set(&runner->last_failure, ERROR_CANCELED, "the chip is ready for commands");
        else
            script_append_step(&preamble->script, script, step);
    }
    bool has_read = false;
    for (size_t i = 0; i < script->count; i++)
        has_read |= script->items[i].kind == STEP_COMMAND && script->items[i].command.read_size;
    /* There is no reply to give, so the driver cannot go on after a read either. */
    return (!runner->last_failure.code && !(has_read && replies)) ||
           error_set(error, ERROR_CANCELED, "only the start of power-on is wanted");
}

static bool ignore_video(struct runner *runner, const struct video_mode *mode,
                         const struct image *frame, struct error *error)
{
    (void)runner, (void)mode, (void)frame, (void)error;
    return true;
}

/* The supplies and the reset are the driver's own, since only it knows their order and timing. */
static bool power_and_reset(struct simulation *simulation, const struct setup *setup,
                            struct error *error)
{
    static const struct runner_ops ops = {.run = keep_preamble, .show_video = ignore_video};
    struct findings unwanted = {0};
    struct preamble preamble = {.runner = {&ops, simulation_model(simulation), &unwanted}};
    struct driver *driver = driver_create(setup, &preamble.runner);
    setup->chip->power_on(driver, error);
    driver_destroy(driver);
    bool ran = simulation_run(simulation, &preamble.script, NULL, error);
    script_clear(&preamble.script);
    findings_clear(&unwanted);
    return ran;
}

static bool powers_itself(const struct script *script)
{
    for (size_t i = 0; i < script->count && !step_is_for_registers(&script->items[i]); i++) {
        const struct step *step = &script->items[i];
        if ((step->kind == STEP_POWER || step->kind == STEP_RAIL) && step->on)
            return true;
    }
    return false;
}

struct simulation *rehearse(const struct setup *setup, enum script_start start,
                            const struct script *script, struct replies *replies,
                            uint64_t *duration_us, struct error *error)
{
    struct simulation *simulation = simulation_create(setup);
    struct error failure = {0};
    if (start == START_AS_SCRIPT_NEEDS)
        start = powers_itself(script) ? START_OFF : START_RESET;
    bool is_ready =
        start == START_OFF ||
        (start == START_RESET ? power_and_reset(simulation, setup, &failure)
                              : setup->chip->power_on(simulation_driver(simulation), &failure));
    findings_clear(simulation_findings(simulation));
    uint64_t started_ns = simulation_model(simulation)->now_ns;
    bool ran = is_ready && simulation_run(simulation, script, replies, &failure);
    if (!is_ready || (!ran && failure.code == ERROR_INVALID_ARGUMENT)) {
        simulation_destroy(simulation);
        *error = failure;
        return NULL;
    }
    const struct model *model = simulation_model(simulation);
    if (!ran)
        findings_add(simulation_findings(simulation), &stopped, simulation_stopped_line(simulation),
                     "The script stops before its end: %s", failure.message);
    if (duration_us)
        *duration_us = (model->now_ns - started_ns) / NS_PER_US;
    return simulation;
}

const struct setup *rehearsal_follow_lanes(const struct setup *setup, const struct script *script)
{
    struct error ignored;
    struct simulation *simulation = setup->chip->match_link ? rehearse(setup, START_AS_SCRIPT_NEEDS,
                                                                       script, NULL, NULL, &ignored)
                                                            : NULL;
    if (!simulation)
        return setup_retain(setup);
    struct settings settings = {0};
    settings_merge(&settings, &setup->settings);
    setup->chip->match_link(simulation_driver(simulation), &settings);
    simulation_destroy(simulation);
    const struct setup *changed = setup_create(&settings, bridge_settings, &ignored);
    settings_clear(&settings);
    return changed ? changed : setup_retain(setup);
}

static bool sets_backlight(const struct script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        if (script->items[i].kind == STEP_BACKLIGHT)
            return true;
    }
    return false;
}

/* Not through the driver's show(), which would first mend whatever keeps the panel dark. */
static void send_test_card(struct simulation *simulation)
{
    struct driver *driver = simulation_driver(simulation);
    const struct panel_spec *spec = driver->spec;
    struct pattern pattern = {.kind = PATTERN_TEST_CARD};
    struct image card = pattern_draw(&pattern, spec->width, spec->height, spec->colours);
    struct error error;
    if (!driver->chip->send_video(driver, &card, &error))
        findings_add(simulation_findings(simulation), &stopped, 0,
                     "No video could be shown after the script: %s", error.message);
    image_clear(&card);
}

void rehearsal_settle(struct simulation *simulation, const struct script *script)
{
    const struct driver *driver = simulation_driver(simulation);
    struct model *model = simulation_model(simulation);
    bool is_powered = model->ops->power(model) != POWER_OFF;
    if (is_powered && driver->chip->send_video)
        send_test_card(simulation);
    /* What idling, or the board's own part, would break is no fault of the script's. */
    model->findings = NULL;
    if (is_powered && driver->spec->wiring.bus.lines & BIT(LINE_BACKLIGHT) &&
        !sets_backlight(script))
        model_set_line(model, LINE_BACKLIGHT, BACKLIGHT_FULL);
    model_advance_to(model, model->now_ns + SETTLING_NS);
}
