/* A refresh: which waveform it runs, the rules that it must keep, and what it does to the glass. */
#include <math.h>
#include <string.h>

#include "families/uc81xx/model/state.h"

#define FALLBACK_FRAME_RATE_HZ 50
/* How much of its levels a booster reaches on a sagging supply. */
#define SAGGING_SHARE 0.25

static double source_volts(uint8_t code)
{
    return EPD_SOURCE_BASE_V + EPD_SOURCE_STEP_V * (code & PWR_LEVEL_MASK);
}

static void set_levels(struct ink_drive *drive, uint8_t osc, uint8_t vsh, uint8_t vsl, uint8_t vshr)
{
    uint8_t rate_hz = epd_frame_rates_hz[osc % COUNT_OF(epd_frame_rates_hz)];
    drive->frame_rate_hz = rate_hz ? rate_hz : FALLBACK_FRAME_RATE_HZ;
    drive->vsh_v = source_volts(vsh);
    drive->vsl_v = -source_volts(vsl);
    drive->vshr_v = EPD_SOURCE_BASE_V + EPD_VSHR_STEP_V * (vshr & PWR_VSHR_MASK);
}

static void load_from_slot(struct ink_drive *drive, const uint8_t *slot)
{
    const uint8_t *lut = slot + SLOT_LUTS;
    set_levels(drive, slot[SLOT_OSC], slot[SLOT_VSH], slot[SLOT_VSL], slot[SLOT_VSHR]);
    for (size_t i = 0; i < EPD_LUTS; i++) {
        size_t size = epd_register(EPD_LUTC + i)->size;
        memcpy(drive->luts[i], lut, size);
        lut += size;
    }
}

static void drop_unused_groups(const struct die *die, struct ink_drive *drive)
{
    size_t groups[EPD_LUTS];
    for (size_t i = 0; i < EPD_LUTS; i++)
        groups[i] = EPD_SHORT_LUT_GROUPS;
    if (!(die_register(die, EPD_PSR) & PSR_BLACK_WHITE)) {
        groups[0] += die_register(die, EPD_SET_STG) >> STG_VCOM_SHIFT & 3;
        groups[EPD_LUTWW - EPD_LUTC] = 0;
        groups[EPD_LUTBW - EPD_LUTC] += die_register(die, EPD_SET_STG) & 3;
    }
    for (size_t i = 0; i < EPD_LUTS; i++) {
        size_t used = groups[i] * EPD_GROUP_BYTES;
        memset(drive->luts[i] + used, 0, LONGEST_LUT_BYTES - used);
    }
}

/* Returns the waveform's length in frames. */
static uint32_t load_drive(const struct epd_model *epd, const struct die *die,
                           struct ink_drive *drive)
{
    const uint8_t *pwr = die->core.registers.at[EPD_PWR];
    *drive = (struct ink_drive){.film_has_red = epd->film_has_red};
    if (die_register(die, EPD_PSR) & PSR_REG_EN) {
        set_levels(drive, die_register(die, EPD_OSC), pwr[PWR_VSH], pwr[PWR_VSL], pwr[PWR_VSHR]);
        memcpy(drive->luts, die->core.luts, sizeof drive->luts);
        for (size_t i = 0; die->core.b.is_unlocked && i < EPD_LUTS; i++)
            convert_b_table(drive->luts[i]);
    } else {
        const uint8_t *slot = die_otp_slot(epd, die);
        if (slot)
            load_from_slot(drive, slot);
    }
    if (model_has_fault(&epd->model, FAULT_SUPPLY_SAG)) {
        drive->vsh_v *= SAGGING_SHARE;
        drive->vsl_v *= SAGGING_SHARE;
        drive->vshr_v *= SAGGING_SHARE;
    }
    drop_unused_groups(die, drive);
    uint32_t frames = 0;
    for (size_t i = 0; i < EPD_LUTS; i++)
        frames = MAX(frames, ink_lut_frames(drive->luts[i]));
    return frames;
}

/* Every table that a pixel can choose counts, so that the answer is the same for any picture. */
void die_check_dose(struct epd_model *epd, const struct die *die)
{
    struct ink_drive drive;
    uint32_t frames = load_drive(epd, die, &drive);
    if (!frames)
        return;
    struct epd_dose dose = {.seconds = (frames + EPD_CLOSING_FRAMES) / drive.frame_rate_hz};
    for (unsigned bits = 0; bits < 4; bits++) {
        struct ink_effect effect =
            ink_effect_of(&drive, die_lut_of(die, bits >> 1, bits & 1), frames);
        if (fabs(effect.volt_seconds) > fabs(dose.volt_seconds))
            dose.volt_seconds = effect.volt_seconds;
    }
    epd_check_dose(dose, epd->imbalance_limit_volt_seconds, epd->model.findings,
                   epd->model.source_line);
}

/* The output that a column or row of frame memory drives. `start` is two bytes of TSGS. */
static uint32_t output_of(uint32_t at, uint32_t count, bool is_forward, const uint8_t *start)
{
    return coordinate_at(start) + (is_forward ? at : count - 1 - at);
}

/* Returns the strongest imbalance that any pixel got, in volt-seconds. */
static double drive_glass(const struct epd_model *epd, const struct die *die, uint32_t frames,
                          struct glass *glass)
{
    const struct refresh_run *run = &die->run;
    struct window whole = die_resolution(die), window = run->window;
    const uint8_t *start = die->core.registers.at[EPD_TSGS];
    uint8_t psr = die_register(die, EPD_PSR);
    struct ink_effect effects[4];
    bool is_used[4] = {0};
    for (unsigned bits = 0; bits < 4; bits++) {
        bool is_spared = run->spares_unchanged && psr & PSR_BLACK_WHITE && bits >> 1 == (bits & 1);
        effects[bits] = ink_effect_of(&run->drive,
                                      is_spared ? 0 : die_lut_of(die, bits >> 1, bits & 1), frames);
    }
    /* A crack cuts the gate lines of the lower half. */
    uint32_t live_rows =
        epd->glass_height / (model_has_fault(&epd->model, FAULT_CRACKED_PANEL) ? 2 : 1);
    uint32_t right = MIN(window.x + window.width, whole.width),
             bottom = MIN(window.y + window.height, whole.height);
    for (uint32_t y = window.y; y < bottom; y++) {
        uint32_t gate = output_of(y, whole.height, psr & PSR_UD, start + 2) - epd->first_gate;
        const uint8_t *first = die->memory->planes[0][y], *second = die->memory->planes[1][y];
        for (uint32_t x = window.x; x < right && gate < live_rows; x++) {
            uint32_t source = output_of(x, whole.width, psr & PSR_SHL, start) - epd->first_source;
            unsigned shift = 7 - x % 8,
                     bits = (first[x / 8] >> shift & 1) << 1 | (second[x / 8] >> shift & 1);
            if (source < epd->glass_width) {
                ink_apply(&glass->pixels[gate * epd->glass_width + source], &effects[bits]);
                is_used[bits] = true;
            }
        }
    }
    double strongest = 0;
    for (unsigned bits = 0; bits < 4; bits++) {
        if (is_used[bits] && fabs(effects[bits].volt_seconds) > fabs(strongest))
            strongest = effects[bits].volt_seconds;
    }
    return strongest;
}

/* The caller releases it. */
static struct glass *glass_after(const struct epd_model *epd, const struct die *die,
                                 uint32_t frames, double *imbalance)
{
    struct glass *glass = shared_block_for_writing(shared_block_retain(die->glass));
    *imbalance = drive_glass(epd, die, frames, glass);
    if (*imbalance != 0)
        glass_add_up_charge(glass);
    return glass;
}

struct glass *die_glass_now(const struct epd_model *epd, const struct die *die)
{
    if (!die->run.outcome)
        return shared_block_retain(die->glass);
    double frames = (double)(epd->model.now_ns - die->core.task_start_ns) *
                    die->run.drive.frame_rate_hz / NS_PER_S;
    if (frames >= die->run.frames || epd->model.now_ns >= die->core.task_end_ns)
        return shared_block_retain(die->run.outcome);
    return glass_after(epd, die, (uint32_t)frames, &(double){0});
}

static void check_set_up(struct epd_model *epd, const struct die *die)
{
    struct model *model = &epd->model;
    struct window whole = die_resolution(die);
    bool has_red = !(die_register(die, EPD_PSR) & PSR_BLACK_WHITE);
    if (whole.width != epd->glass_width || whole.height != epd->glass_height)
        model_report(model, &epd_rule_resolution,
                     "The chip is set to %ux%u, and its glass is %ux%u. Send command 61 with one "
                     "chip's size.",
                     whole.width, whole.height, epd->glass_width, epd->glass_height);
    if (has_red != epd->film_has_red)
        model_report(
            model, &epd_rule_inks,
            "The chip is set up for ink %s red, and the panel's has %s. %s bit 4 of command 00.",
            has_red ? "with" : "without", has_red ? "none" : "red", has_red ? "Set" : "Clear");
    if (!die->core.has_plane[0] || !die->core.has_plane[1])
        model_report(model, &epd_rule_plane_missing,
                     "The plane of command %s has not been sent since the reset, so what it holds "
                     "is not known. Send both planes.",
                     die->core.has_plane[0] ? "13" : "10");
    if (die->core.vendor[TDY_KEY] != EPD_KEY)
        model_report(model, &epd_rule_vendor_missing,
                     "No vendor (F8) commands were sent since the reset; even a programmed "
                     "JD79686A needs them. Drivers for the JD79686B leave them out.");
}

/* The chip's sensor stops at these ends, so a reading there may stand for any value beyond. */
static void check_temperature(struct epd_model *epd, const struct die *die)
{
    int celsius = die_temperature_c(epd, die);
    bool picks_b_waveform = die->core.b.is_unlocked && die_register(die, EPD_CCSET) & CCSET_TSFIX;
    if ((celsius <= COLDEST_READING_C || celsius >= HOTTEST_READING_C) && !picks_b_waveform)
        model_report(&epd->model, &epd_rule_temperature,
                     "The chip's temperature reads %d C, which is at or beyond the end of its "
                     "range of %d to %d C. The waveform may not suit the ink. Refresh within the "
                     "module's rated temperatures.",
                     celsius, COLDEST_READING_C, HOTTEST_READING_C);
}

static void check_cold_flow(struct epd_model *epd, struct die *die)
{
    struct core *core = &die->core;
    int celsius = die_temperature_c(epd, die);
    if (celsius >= EPD_COLD_BELOW_C)
        return;
    core->needs_cold_rest = true;
    if (!core->has_vendor[TDY_VGL_OFF] || core->vendor[TDY_VGL_OFF] != TDY_VGL_OFF_FLOATING)
        model_report(&epd->model, &epd_rule_cold_flow,
                     "At %d C, below 10 C, VGL must float at power-off. Send F8 92 00 with the "
                     "vendor commands.",
                     celsius);
    if (!ink_vcom_ends_floating(&die->run.drive))
        model_report(
            &epd->model, &epd_rule_cold_flow,
            "At %d C, below 10 C, VCOM must end floating. End the table of %s with level 11.",
            celsius, die_register(die, EPD_PSR) & PSR_REG_EN ? "command 20" : "VCOM in the OTP");
}

static bool can_refresh(struct epd_model *epd, struct die *die)
{
    struct model *model = &epd->model;
    if (!die->core.booster_is_on || !epd->dies[0].core.booster_is_on) {
        epd->refresh_failure = &epd_cause_no_booster;
        model_report(model, &epd_rule_no_booster,
                     "A refresh does nothing while the booster is off. Send command 04, to both "
                     "chips of a cascade, and wait for BUSY first.");
        return false;
    }
    if (die != epd->dies && !(die_register(epd->dies, EPD_CCSET) & CCSET_CCEIN)) {
        model_report(model, &epd_rule_cascade_clock,
                     "The slave cannot refresh, because the master gives it no clock. Send E0 01 "
                     "to both chips.");
        return false;
    }
    if (!(die_register(die, EPD_PSR) & PSR_REG_EN))
        die_check_otp_banks(epd, die);
    die->run.frames = load_drive(epd, die, &die->run.drive);
    if (die->run.frames)
        return true;
    epd->refresh_failure = &epd_cause_no_waveform;
    if (die_register(die, EPD_PSR) & PSR_REG_EN)
        model_report(model, &epd_rule_no_waveform,
                     "The refresh has no waveform: the table registers are empty. Send commands 20 "
                     "to 24 after every reset.");
    else
        model_report(
            model, &epd_rule_no_waveform,
            "The refresh has no waveform: the OTP holds none for %d C. Set bit 5 of command 00 and "
            "send commands 20 to 24, as the driver does with otp_waveform off; or, if the module "
            "is programmed, say so in its profile.",
            die_temperature_c(epd, die));
    return false;
}

void die_refresh(struct epd_model *epd, struct die *die, struct window window,
                 bool spares_unchanged)
{
    struct refresh_run *run = &die->run;
    if (!can_refresh(epd, die))
        return;
    check_set_up(epd, die);
    check_temperature(epd, die);
    check_cold_flow(epd, die);
    run->window = window;
    run->spares_unchanged = spares_unchanged;
    double imbalance;
    run->outcome = glass_after(epd, die, run->frames, &imbalance);
    if (imbalance != 0)
        model_report(&epd->model, &epd_rule_imbalance,
                     "This refresh is not DC balanced: it leaves %+.0f volt-frames (%+.1f V s) on "
                     "some pixels, and the worst pixel now has %+.1f V s in all. Balance the "
                     "waveform, or use it sparingly.",
                     imbalance * run->drive.frame_rate_hz, imbalance,
                     run->outcome->worst_volt_seconds);
    uint32_t frames = run->frames + (ink_vcom_ends_floating(&run->drive) ? 0 : EPD_CLOSING_FRAMES);
    die_begin_task(epd, die, TASK_REFRESH,
                   (uint64_t)((double)frames * NS_PER_S / run->drive.frame_rate_hz));
    epd->refresh_count += die == epd->dies;
    epd->refresh_failure = NULL;
    epd->has_unshown_data = false;
}
