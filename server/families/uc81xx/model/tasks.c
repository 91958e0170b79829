/* What keeps a chip busy, and its power states. */
#include <string.h>

#include "base/text.h"
#include "families/uc81xx/model/state.h"

/* Not documented for this chip: with the guide's soft start, these give about what a JD79686B
 * takes. */
#define BOOSTER_SETTLE_NS (60 * NS_PER_MS)
#define BOOSTER_OFF_NS (60 * NS_PER_MS)
#define SOFT_START_STEP_NS (10 * NS_PER_MS)
#define IN_STEP_NS NS_PER_MS

/* Drivers send a command to the master, then to the slave, and wait for the master's BUSY alone. */
static void keep_in_step(const struct core *master, struct core *core)
{
    if (master->task == core->task && core->task_end_ns - master->task_end_ns <= IN_STEP_NS)
        core->task_end_ns = master->task_end_ns;
}

void die_begin_task(struct epd_model *epd, struct die *die, enum task task, uint64_t duration_ns)
{
    struct core *core = &die->core;
    bool follows_on = core->sequence && core->task != TASK_NONE;
    core->task_start_ns = follows_on ? core->task_end_ns : epd->model.now_ns;
    core->task_end_ns = core->task_start_ns + duration_ns;
    core->task = task;
    core->task_opcode = core->command.opcode;
    if (task != TASK_BURN)
        keep_in_step(&epd->dies[0].core, core);
    if (task != TASK_WAIT) {
        core->booster_used_ns = core->task_end_ns;
        epd->idle_is_reported = false;
    }
}

bool die_is_ready(const struct epd_model *epd, const struct die *die)
{
    return die->core.task == TASK_NONE || die_is_between_burn_pulses(epd, die);
}

void die_check_levels(struct epd_model *epd, const uint8_t *pwr)
{
    unsigned vsh_steps = 2 * (pwr[PWR_VSH] & PWR_LEVEL_MASK),
             vshr_steps = pwr[PWR_VSHR] & PWR_VSHR_MASK;
    if (vshr_steps >= vsh_steps)
        model_report(&epd->model, &epd_rule_vshr,
                     "VSHR is %.1f V and must be below VSH, which is %.1f V. Lower the fifth "
                     "parameter of command 01.",
                     EPD_SOURCE_BASE_V + EPD_VSHR_STEP_V * vshr_steps,
                     EPD_SOURCE_BASE_V + EPD_VSHR_STEP_V * vsh_steps);
}

static void check_cold_rest(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    if (epd->model.now_ns < core->rest_end_ns)
        model_report(&epd->model, &epd_rule_cold_flow,
                     "Below 10 C the chip must rest for 5 s after command 02, or red fades; %s "
                     "were left. Add a delay.",
                     text_duration(core->rest_end_ns - epd->model.now_ns).text);
    core->rest_end_ns = 0;
}

void die_booster_on(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    const uint8_t *soft_start = core->registers.at[EPD_BTST];
    check_cold_rest(epd, die);
    die_check_levels(epd, core->registers.at[EPD_PWR]);
    if (die != epd->dies && die_register(die, EPD_PWR) & PWR_INTERNAL_SUPPLIES)
        model_report(&epd->model, &epd_rule_slave_rails,
                     "The slave is set to make its own rails, which the master supplies. Give the "
                     "slave command 01 with 00 as its first parameter.");
    core->booster_is_on = core->sensors_are_on = die_register(die, EPD_PSR) & PSR_SHD_N;
    unsigned steps =
        2 + (soft_start[0] >> BTST_PERIOD_SHIFT) + (soft_start[1] >> BTST_PERIOD_SHIFT);
    die_begin_task(epd, die, TASK_BOOSTER_ON, steps * SOFT_START_STEP_NS + BOOSTER_SETTLE_NS);
}

void die_booster_off(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    core->booster_is_on = core->sensors_are_on = false;
    die_begin_task(epd, die, TASK_BOOSTER_OFF, BOOSTER_OFF_NS);
    if (core->needs_cold_rest)
        core->rest_end_ns = core->task_start_ns + EPD_COLD_REST_MS * NS_PER_MS;
    core->needs_cold_rest = false;
}

void die_sleep(struct epd_model *epd, struct die *die)
{
    if (die->core.needs_cold_rest)
        die->core.rest_end_ns = epd->model.now_ns + EPD_COLD_REST_MS * NS_PER_MS;
    check_cold_rest(epd, die);
    die->core.booster_is_on = die->core.sensors_are_on = false;
    die->core.is_asleep = true;
}

static void end_refresh(struct epd_model *epd, struct die *die)
{
    struct glass *glass = die_glass_now(epd, die);
    shared_block_release(die->glass);
    shared_block_release(die->run.outcome);
    die->glass = glass;
    die->run.outcome = NULL;
}

static void finish_task(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    enum task done = core->task;
    if (done == TASK_REFRESH)
        end_refresh(epd, die);
    if (core->sequence && done == TASK_BOOSTER_ON)
        die_refresh(epd, die, die_resolution(die), false);
    if (core->task != done)
        return;
    if (core->sequence && done != TASK_BOOSTER_OFF) {
        die_booster_off(epd, die);
        return;
    }
    if (core->sequence == AUTO_REFRESH_AND_SLEEP)
        die_sleep(epd, die);
    core->sequence = 0;
    core->task = TASK_NONE;
}

void die_advance(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    uint64_t now_ns = epd->model.now_ns;
    if (core->task == TASK_BURN)
        die_advance_burn(epd, die);
    while (core->task != TASK_NONE && now_ns >= core->task_end_ns)
        finish_task(epd, die);
    if (die == epd->dies && !epd->idle_is_reported &&
        epd_model_booster_idle_ns(&epd->model) > epd->idle_limit_ns) {
        epd->idle_is_reported = true;
        model_report(&epd->model, &epd_rule_booster_idle,
                     "The booster stayed on for more than %s with nothing to do, which darkens and "
                     "ages the panel. Send command 02 after each refresh.",
                     text_duration(epd->idle_limit_ns).text);
    }
}

void die_stop(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    die_close_command(epd, die);
    check_cold_rest(epd, die);
    if (core->booster_is_on)
        model_report(
            &epd->model, &epd_rule_abrupt_stop,
            "The chip was reset or lost its supply %s. Wait for BUSY and send command 02 first.",
            core->task == TASK_REFRESH ? "in mid-refresh, which leaves the ink half driven"
                                       : "with its booster on");
    if (core->task == TASK_BURN)
        model_report(&epd->model, &epd_rule_otp_sequence,
                     "The chip was reset or lost its supply while it was programming. Wait 20 ms "
                     "after command A1, then for BUSY.");
    if (core->task == TASK_REFRESH)
        end_refresh(epd, die);
    if (core->has_plane[0] || core->has_plane[1]) {
        shared_block_release(die->memory);
        die->memory = shared_block_create(sizeof *die->memory);
    }
    *core = (struct core){0};
    die_load_defaults(die);
}

void die_load_defaults(struct die *die)
{
    memset(die->core.luts, 0, sizeof die->core.luts);
    die->core.b = (struct variant_b){0};
    die_load_registers(die);
}
