/* One or two chips behind the pins that they share. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "chips/setup.h"
#include "families/uc81xx/model/state.h"
#include "families/uc81xx/otp_image.h"

/* How often the glass is said to change during a refresh. */
#define GLASS_STEP_NS (200 * NS_PER_MS)

static struct epd_model *state_of(const struct model *model)
{
    return (struct epd_model *)model;
}

static struct model *clone_model(const struct model *model)
{
    struct epd_model *copy = memory_copy(model, sizeof *copy);
    for (struct die *die = copy->dies; die < copy->dies + copy->die_count; die++) {
        shared_block_retain(die->memory);
        shared_block_retain(die->otp);
        shared_block_retain(die->glass);
        shared_block_retain(die->run.outcome);
    }
    return &copy->model;
}

static void destroy(struct model *model)
{
    struct epd_model *epd = state_of(model);
    for (struct die *die = epd->dies; die < epd->dies + epd->die_count; die++) {
        shared_block_release(die->memory);
        shared_block_release(die->otp);
        shared_block_release(die->glass);
        shared_block_release(die->run.outcome);
    }
    free(epd);
}

/* The slave goes first, so that an automatic sequence finds the master's booster still on. */
static void advance(struct model *model)
{
    struct epd_model *epd = state_of(model);
    for (size_t i = epd->die_count; i-- > 0;)
        die_advance(epd, &epd->dies[i]);
}

static uint64_t next_change_ns(const struct model *model)
{
    const struct epd_model *epd = state_of(model);
    uint64_t next_ns = MODEL_NEVER;
    for (const struct die *die = epd->dies; die < epd->dies + epd->die_count; die++) {
        if (die->core.task != TASK_NONE)
            next_ns = MIN(next_ns, die->core.task_end_ns);
        if (die->core.task == TASK_REFRESH)
            next_ns = MIN(next_ns, (model->now_ns / GLASS_STEP_NS + 1) * GLASS_STEP_NS);
        if (die->core.task == TASK_BURN)
            next_ns = MIN(next_ns, die_burn_edge_ns(epd, die));
    }
    return next_ns;
}

static bool is_running(const struct epd_model *epd)
{
    return epd->has_supply && epd->reset_is_high;
}

static void stop(struct epd_model *epd)
{
    for (size_t i = 0; i < epd->die_count; i++)
        die_stop(epd, &epd->dies[i]);
}

static void start(struct epd_model *epd)
{
    for (size_t i = 0; i < epd->die_count; i++)
        die_begin_task(epd, &epd->dies[i], TASK_RESET, EPD_RESET_BUSY_US * NS_PER_US);
}

static void set_supply(struct epd_model *epd, bool is_on)
{
    epd->has_supply = is_on;
    epd->has_been_reset = false;
    epd->reset_low_since_ns = epd->model.now_ns;
    if (!is_on)
        stop(epd);
    else if (epd->reset_is_high)
        start(epd);
}

static void set_reset(struct epd_model *epd, bool is_high)
{
    uint64_t low_ns = epd->model.now_ns - epd->reset_low_since_ns;
    epd->reset_is_high = is_high;
    epd->reset_low_since_ns = epd->model.now_ns;
    if (!is_high)
        stop(epd);
    if (!is_high || !epd->has_supply)
        return;
    if (low_ns < EPD_RESET_LOW_US * NS_PER_US)
        model_report(&epd->model, &epd_rule_reset_timing,
                     "Reset was low for %s with the supply up, and must be for at least 500 us. "
                     "Lengthen the pulse.",
                     text_duration(low_ns).text);
    epd->has_been_reset = true;
    start(epd);
}

static void set_line(struct model *model, enum line line, uint32_t level)
{
    struct epd_model *epd = state_of(model);
    bool is_high = level != 0;
    if (line == LINE_RAIL_0 && is_high != epd->has_supply)
        set_supply(epd, is_high);
    if (line == LINE_RESET && is_high != epd->reset_is_high)
        set_reset(epd, is_high);
    if (line != LINE_OTP_VOLTAGE)
        return;
    epd->has_otp_voltage = is_high;
    if (is_high)
        model_report(model, &epd_rule_otp_programming,
                     "The programming voltage is for burning the OTP, which cannot be undone. Use "
                     "PrepareOtpBurn and BurnOtp.");
}

/* Only the master's BUSY is wired. */
static bool line_level(const struct model *model, enum line line)
{
    const struct epd_model *epd = state_of(model);
    if (line != LINE_BUSY || !is_running(epd))
        return false;
    return epd->dies[0].core.is_asleep ? epd->busy_is_high_in_sleep
                                       : die_is_ready(epd, &epd->dies[0]);
}

static bool begin(struct model *model, uint8_t target, uint32_t clock_hz)
{
    state_of(model)->selects = target;
    state_of(model)->clock_hz = clock_hz;
    return true;
}

static void check_clock(struct epd_model *epd, const char *what, uint32_t most_hz)
{
    if (epd->clock_hz > most_hz)
        model_report(&epd->model, &epd_rule_clock,
                     "The clock for %s is %.1f MHz, and modules with this chip allow %.1f MHz. "
                     "Slow it down.",
                     what, epd->clock_hz / 1e6, most_hz / 1e6);
}

/* A real chip's state may differ from the model's, so these are hazards even when unheard. */
static void check_programming(struct model *model, const uint8_t *opcodes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (opcodes[i] == EPD_PGM || opcodes[i] == EPD_APG || opcodes[i] == EPD_CHKSUM_PG)
            model_report(model, &epd_rule_otp_programming,
                         "Command %02X is part of programming the OTP, which cannot be undone. Use "
                         "PrepareOtpBurn and BurnOtp.",
                         opcodes[i]);
    }
}

static void write_bytes(struct model *model, const uint8_t *bytes, size_t size,
                        enum byte_phase phase)
{
    struct epd_model *epd = state_of(model);
    if (phase == PHASE_COMMAND)
        check_programming(model, bytes, size);
    if (!is_running(epd)) {
        if (phase == PHASE_COMMAND && size)
            model_report(model, &epd_rule_not_powered,
                         "Command %02X is lost, because the chip %s. Start with power on, reset "
                         "high and a wait for BUSY.",
                         bytes[0], epd->has_supply ? "is held in reset" : "has no supply");
        return;
    }
    if (!epd->has_been_reset)
        model_report(model, &epd_rule_reset_timing,
                     "The chip has had no hardware reset since its supply came up. Hold reset low "
                     "for 500 us, then wait for BUSY.");
    check_clock(epd, "writes", EPD_MOST_WRITE_HZ);
    /* A rule that both chips of a cascade break with the same bytes counts twice. */
    for (size_t i = 0; i < epd->die_count; i++) {
        if (!(epd->selects & BIT(i)))
            continue;
        for (size_t n = 0; phase == PHASE_COMMAND && n < size; n++)
            die_take_command(epd, &epd->dies[i], bytes[n]);
        if (phase != PHASE_COMMAND)
            die_take_data(epd, &epd->dies[i], bytes, size);
    }
}

static void read_bytes(struct model *model, uint8_t *bytes, size_t size, enum byte_phase phase,
                       const uint8_t *seen)
{
    (void)phase;
    struct epd_model *epd = state_of(model);
    size_t index = epd->selects & SELECT_0 ? 0 : 1;
    memset(bytes, 0, size);
    check_clock(epd, "reads", EPD_MOST_READ_HZ);
    if (is_running(epd) && size && index < epd->die_count)
        die_reply(epd, &epd->dies[index], bytes, size, seen);
}

static void end(struct model *model)
{
    state_of(model)->selects = 0;
}

/* The glass outlasts a loss of supply. So does the OTP, but only a read can correct that. */
static void forget(struct model *model)
{
    struct epd_model *epd = state_of(model);
    for (struct die *die = epd->dies; die < epd->dies + epd->die_count; die++)
        die->glass = glass_forget(die->glass);
    epd->has_unshown_data = false;
}

static enum power_state power(const struct model *model)
{
    const struct epd_model *epd = state_of(model);
    if (!is_running(epd))
        return epd->has_supply ? POWER_STARTING : POWER_OFF;
    return epd->dies[0].core.is_asleep ? POWER_ASLEEP : POWER_ON;
}

static bool get_register(const struct model *model, const struct register_info *info,
                         enum chip_select chip, uint8_t *value)
{
    const struct epd_model *epd = state_of(model);
    const struct core *core = &epd->dies[chip == CHIP_1 && epd->die_count > 1].core;
    if (!is_running(epd) || core->is_asleep || info->access != ACCESS_WRITE)
        return false;
    if (info->indexed) {
        *value = core->vendor[info->index];
        return core->has_vendor[info->index];
    }
    bool is_lut = info->size > EPD_MOST_VALUE_BYTES;
    memcpy(value, is_lut ? core->luts[info->opcode - EPD_LUTC] : core->registers.at[info->opcode],
           info->size);
    return true;
}

static const struct model_ops ops = {
    .clone = clone_model,
    .destroy = destroy,
    .advance = advance,
    .next_change_ns = next_change_ns,
    .set_line = set_line,
    .line_level = line_level,
    .begin = begin,
    .write = write_bytes,
    .read = read_bytes,
    .end = end,
    .forget = forget,
    .power = power,
    .render = epd_model_render,
    .get_register = get_register,
    .explain_dark = epd_model_explain_dark,
};

static struct otp_memory *create_otp(const struct epd_profile *profile, enum chip_select chip)
{
    struct otp_memory *otp = shared_block_create(sizeof *otp);
    memset(otp, OTP_BLANK, sizeof *otp);
    if (profile->is_programmed)
        epd_otp_factory_image(profile, chip, otp->fuses);
    /* What the vendor keeps here is not known. It is not left blank, so that nothing relies on
     * that. */
    for (size_t bank = 0; bank < OTP_BANKS; bank++)
        memset(otp->fuses + bank * OTP_BANK_BYTES + OTP_VENDOR, 0, 4);
    return otp;
}

/* A real module's OTP is not known until it is read, so its twin starts with a virtual one's. */
struct model *epd_model_create(const struct setup *setup, bool is_virtual)
{
    const struct settings *settings = &setup->settings;
    const struct panel_spec *spec = &setup->spec;
    (void)spec;
    (void)is_virtual;
    struct epd_profile profile;
    epd_profile_load(settings, &profile);
    struct epd_model *epd = memory_zeroed(1, sizeof *epd);
    model_init(&epd->model, &ops);
    epd->die_count = profile.chip_count;
    epd->glass_width = profile.chip_width;
    epd->glass_height = profile.height;
    epd->first_source = coordinate_at(profile.init.values.at[EPD_TSGS]);
    epd->first_gate = coordinate_at(profile.init.values.at[EPD_TSGS] + 2);
    epd->quarter_turns = profile.quarter_turns;
    epd->film_has_red = profile.has_red;
    epd->busy_is_high_in_sleep = settings_is(settings, "busy_in_sleep", "high");
    epd->idle_limit_ns = settings_number(settings, "booster_idle_limit_s") * NS_PER_S;
    epd->imbalance_limit_volt_seconds = settings_number(settings, "imbalance_limit_v_s");
    for (size_t i = 0; i < epd->die_count; i++) {
        struct die *die = &epd->dies[i];
        die->memory = shared_block_create(sizeof *die->memory);
        die->otp = create_otp(&profile, i);
        die->glass = glass_create(profile.chip_width, profile.height);
        die_load_defaults(die);
    }
    return &epd->model;
}

bool epd_model_booster_is_on(const struct model *model, enum chip_select chips)
{
    const struct die *dies = state_of(model)->dies;
    return (chips != CHIP_1 && dies[0].core.booster_is_on) ||
           (chips != CHIP_0 && dies[1].core.booster_is_on);
}

uint64_t epd_model_booster_idle_ns(const struct model *model)
{
    const struct epd_model *epd = state_of(model);
    uint64_t idle_ns = 0;
    for (const struct die *die = epd->dies; die < epd->dies + epd->die_count; die++) {
        if (die->core.task != TASK_NONE)
            return 0;
        if (die->core.booster_is_on)
            idle_ns = MAX(idle_ns, model->now_ns - die->core.booster_used_ns);
    }
    return idle_ns;
}

uint64_t epd_model_cold_rest_ns(const struct model *model)
{
    const struct epd_model *epd = state_of(model);
    uint64_t end_ns = model->now_ns;
    for (const struct die *die = epd->dies; die < epd->dies + epd->die_count; die++) {
        if (die->core.needs_cold_rest)
            return EPD_COLD_REST_MS * NS_PER_MS;
        end_ns = MAX(end_ns, die->core.rest_end_ns);
    }
    return end_ns - model->now_ns;
}

bool epd_model_is_in_program_mode(const struct model *model)
{
    const struct die *dies = state_of(model)->dies;
    return dies[0].core.is_in_program_mode || dies[1].core.is_in_program_mode;
}

bool epd_model_refresh_is_too_long(const struct model *model)
{
    const struct epd_model *epd = state_of(model);
    for (const struct die *die = epd->dies; die < epd->dies + epd->die_count; die++) {
        uint64_t length_ns = die->core.task_end_ns - die->core.task_start_ns;
        if (die->core.task == TASK_REFRESH && length_ns > MAX_REFRESH_S * NS_PER_S)
            return true;
    }
    return false;
}

uint32_t epd_model_refresh_count(const struct model *model)
{
    return state_of(model)->refresh_count;
}

double epd_model_charge_volt_seconds(const struct model *model)
{
    const struct epd_model *epd = state_of(model);
    float worst = 0;
    for (const struct die *die = epd->dies; die < epd->dies + epd->die_count; die++) {
        if (fabsf(die->glass->worst_volt_seconds) > fabsf(worst))
            worst = die->glass->worst_volt_seconds;
    }
    return worst;
}
