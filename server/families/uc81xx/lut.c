#include "families/uc81xx/lut.h"

#include <math.h>
#include <string.h>

enum {
    LEVEL_BITS = 2,
    LEVEL_MASK = 3
};

uint8_t epd_lut_opcode(enum lut_kind kind)
{
    static const uint8_t opcodes[LUT_KINDS] = {
        [LUT_VCOM] = EPD_LUTC,
        [LUT_WHITE_TO_WHITE] = EPD_LUTWW,
        [LUT_BLACK_TO_WHITE] = EPD_LUTBW,
        [LUT_WHITE_TO_BLACK] = EPD_LUTWB,
        [LUT_BLACK_TO_BLACK] = EPD_LUTBB,
        [LUT_TO_RED] = EPD_LUTBW,
        [LUT_TO_WHITE] = EPD_LUTWB,
        [LUT_TO_BLACK] = EPD_LUTBB,
    };
    return opcodes[kind];
}

static size_t register_bytes(enum lut_kind kind)
{
    return epd_register(epd_lut_opcode(kind))->size;
}

static size_t groups_run(const struct waveform *waveform, enum lut_kind kind)
{
    return waveform->has_red ? register_bytes(kind) / EPD_GROUP_BYTES : EPD_SHORT_LUT_GROUPS;
}

bool epd_waveform_check(const struct waveform *waveform, struct error *error)
{
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        size_t count = lut_group_count(&waveform->luts[kind]);
        if (waveform_uses(waveform, kind) && count > groups_run(waveform, kind)) {
            return error_set(error, ERROR_INVALID_ARGUMENT,
                             "the %s table has %zu groups, and the JD79686A runs at most %zu",
                             lut_kind_name(kind), count, groups_run(waveform, kind));
        }
    }
    return true;
}

static unsigned level_shift(size_t phase)
{
    return (GROUP_PHASES - 1 - phase) * LEVEL_BITS;
}

size_t epd_lut_encode(enum lut_kind kind, const struct lut *lut, uint8_t *bytes)
{
    size_t size = register_bytes(kind);
    for (size_t g = 0; g < size / EPD_GROUP_BYTES; g++, bytes += EPD_GROUP_BYTES) {
        bytes[0] = 0;
        for (size_t phase = 0; phase < GROUP_PHASES; phase++)
            bytes[0] |= lut->groups[g].levels[phase] << level_shift(phase);
        memcpy(bytes + 1, lut->groups[g].frames, GROUP_PHASES);
        bytes[1 + GROUP_PHASES] = lut->groups[g].repeats;
    }
    return size;
}

bool epd_lut_decode(enum lut_kind kind, const uint8_t *bytes, size_t size, struct lut *lut,
                    struct error *error)
{
    size_t most = register_bytes(kind);
    while (size > most && bytes[size - 1] == 0)
        size--;
    if (size > most || size % EPD_GROUP_BYTES) {
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "the %s table has %zu bytes, and must be whole groups of 6, at most %zu "
                         "bytes in all (groups of 7 are for the JD79686B)",
                         lut_kind_name(kind), size, most);
    }
    *lut = (struct lut){0};
    for (size_t g = 0; g < size / EPD_GROUP_BYTES; g++, bytes += EPD_GROUP_BYTES) {
        for (size_t phase = 0; phase < GROUP_PHASES; phase++)
            lut->groups[g].levels[phase] = bytes[0] >> level_shift(phase) & LEVEL_MASK;
        memcpy(lut->groups[g].frames, bytes + 1, GROUP_PHASES);
        lut->groups[g].repeats = bytes[1 + GROUP_PHASES];
    }
    return true;
}

static const uint8_t supply_opcodes[] = {EPD_PWR, EPD_OSC, EPD_VDCS};

static void write_supply(const struct drive_supply *supply, struct script *script)
{
    struct epd_registers registers;
    epd_registers_reset(&registers);
    epd_supply_encode(supply, &registers);
    for (size_t i = 0; i < COUNT_OF(supply_opcodes); i++) {
        SCRIPT_CMD(script, supply_opcodes[i]);
        script_add_bytes(script, registers.at[supply_opcodes[i]],
                         epd_register(supply_opcodes[i])->size);
    }
}

void epd_waveform_to_script(const struct waveform *waveform, const struct drive_supply *supply,
                            struct script *script)
{
    if (supply)
        write_supply(supply, script);
    if (waveform->has_red)
        SCRIPT_CMD(script, EPD_SET_STG, STG_TEN_GROUPS);
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        if (!waveform_uses(waveform, kind))
            continue;
        uint8_t bytes[MAX_LUT_BYTES];
        epd_lut_encode(kind, &waveform->luts[kind], bytes);
        SCRIPT_CMD(script, epd_lut_opcode(kind));
        script_add_bytes(script, bytes, groups_run(waveform, kind) * EPD_GROUP_BYTES);
    }
}

/* Gathers the parameters of the last command with an opcode. Returns whether there is one. */
static bool last_parameters(const struct script *script, uint8_t opcode, struct buffer *found)
{
    bool is_found = false, is_open = false;
    buffer_clear(found);
    for (size_t i = 0; i < script->count; i++) {
        const struct step *step = &script->items[i];
        if (step->kind != STEP_COMMAND || !step->command.size)
            continue;
        const uint8_t *bytes = script_step_bytes(script, step);
        size_t skipped = step->command.kind != COMMAND_DATA;
        if (skipped)
            is_open = bytes[0] == opcode;
        if (skipped && is_open)
            buffer_clear(found);
        if (is_open)
            buffer_append(found, bytes + skipped, step->command.size - skipped);
        is_found |= is_open;
    }
    return is_found;
}

static void take_supply(const struct script *script, struct drive_supply *supply)
{
    struct epd_registers registers = {0};
    struct buffer bytes = {0};
    epd_supply_encode(supply, &registers);
    for (size_t i = 0; i < COUNT_OF(supply_opcodes); i++) {
        if (last_parameters(script, supply_opcodes[i], &bytes) && bytes.size)
            memcpy(registers.at[supply_opcodes[i]], bytes.data,
                   MIN(bytes.size, EPD_MOST_VALUE_BYTES));
    }
    *supply = epd_supply_decode(&registers);
    buffer_clear(&bytes);
}

/* Without PSR, the tables tell: only black and white ink has a white-to-white one. */
static bool is_for_red(const struct script *script)
{
    struct buffer bytes = {0};
    bool has_red = last_parameters(script, EPD_PSR, &bytes) && bytes.size
                       ? !(bytes.data[0] & PSR_BLACK_WHITE)
                       : !last_parameters(script, EPD_LUTWW, &bytes);
    buffer_clear(&bytes);
    return has_red;
}

bool epd_waveform_from_script(const struct script *script, struct waveform *waveform,
                              struct drive_supply *supply, struct error *error)
{
    *waveform = (struct waveform){.has_red = is_for_red(script)};
    struct buffer bytes = {0};
    bool ok = true;
    for (enum lut_kind kind = 0; ok && kind < LUT_KINDS; kind++) {
        if (!waveform_uses(waveform, kind))
            continue;
        if (last_parameters(script, epd_lut_opcode(kind), &bytes)) {
            ok = epd_lut_decode(kind, bytes.data, bytes.size, &waveform->luts[kind], error);
        } else {
            ok = error_set(error, ERROR_INVALID_ARGUMENT,
                           "there is no command %02X, the %s table; a waveform is commands 20 to "
                           "24, without 21 where the ink has red",
                           epd_lut_opcode(kind), lut_kind_name(kind));
        }
    }
    buffer_clear(&bytes);
    take_supply(script, supply);
    return ok && epd_waveform_check(waveform, error);
}

static bool runs(const struct lut *lut, size_t phase)
{
    const struct lut_group *group = &lut->groups[phase / GROUP_PHASES];
    return group->repeats && group->frames[phase % GROUP_PHASES];
}

/* The number of the phase after the last one that runs. */
static size_t end_phase(const struct lut *lut)
{
    size_t end = (size_t)MAX_GROUPS * GROUP_PHASES;
    while (end && !runs(lut, end - 1))
        end--;
    return end;
}

/* Returns false when the table has no room left. A group that repeats cannot take a phase. */
static bool append_frames(struct waveform *waveform, enum lut_kind kind, enum drive_level level,
                          uint32_t frames)
{
    struct lut *lut = &waveform->luts[kind];
    while (frames) {
        size_t end = end_phase(lut), group = end / GROUP_PHASES, phase = end % GROUP_PHASES;
        if (phase && lut->groups[group].repeats > 1) {
            group++;
            phase = 0;
        }
        if (group >= groups_run(waveform, kind))
            return false;
        if (!phase)
            lut->groups[group] = (struct lut_group){.repeats = 1};
        lut->groups[group].levels[phase] = level;
        lut->groups[group].frames[phase] = MIN(frames, UINT8_MAX);
        frames -= lut->groups[group].frames[phase];
    }
    return true;
}

bool epd_waveform_ends_floating(const struct waveform *waveform)
{
    const struct lut *vcom = &waveform->luts[LUT_VCOM];
    size_t end = end_phase(vcom);
    return end && vcom->groups[(end - 1) / GROUP_PHASES].levels[(end - 1) % GROUP_PHASES] ==
                      DRIVE_FLOATING;
}

bool epd_waveform_float_at_end(struct waveform *waveform, struct error *error)
{
    if (epd_waveform_ends_floating(waveform))
        return true;
    struct waveform longer = *waveform;
    uint32_t frames = waveform_frames(waveform);
    uint32_t vcom_lacks = frames - lut_frames(&waveform->luts[LUT_VCOM]);
    if (!append_frames(&longer, LUT_VCOM, DRIVE_GROUND, vcom_lacks) ||
        !append_frames(&longer, LUT_VCOM, DRIVE_FLOATING, 1))
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "below 10 C VCOM must end floating, and its table has no room for that "
                         "phase; leave one group free, or end the table with level 11 yourself");
    /* A source table with no room stays one frame short, in which VCOM floats. */
    for (enum lut_kind kind = LUT_VCOM + 1; kind < LUT_KINDS; kind++) {
        if (waveform_uses(waveform, kind) && lut_frames(&waveform->luts[kind]) == frames)
            append_frames(&longer, kind, DRIVE_GROUND, 1);
    }
    *waveform = longer;
    return true;
}

static uint8_t nearest_code(double volts, double base_v, double step_v, uint8_t most)
{
    return (uint8_t)CLAMP(round((volts - base_v) / step_v), 0, most);
}

static uint8_t nearest_frame_rate(double hz)
{
    size_t best = COUNT_OF(epd_frame_rates_hz) - 1;
    for (size_t code = best; code-- > 0;) {
        if (epd_frame_rates_hz[code] &&
            fabs(epd_frame_rates_hz[code] - hz) < fabs(epd_frame_rates_hz[best] - hz))
            best = code;
    }
    return best;
}

void epd_supply_encode(const struct drive_supply *supply, struct epd_registers *registers)
{
    uint8_t *pwr = registers->at[EPD_PWR];
    pwr[PWR_VSH] =
        nearest_code(supply->vsh_v, EPD_SOURCE_BASE_V, EPD_SOURCE_STEP_V, PWR_LEVEL_MASK);
    pwr[PWR_VSL] =
        nearest_code(-supply->vsl_v, EPD_SOURCE_BASE_V, EPD_SOURCE_STEP_V, PWR_LEVEL_MASK);
    pwr[PWR_VSHR] = nearest_code(supply->vshr_v, EPD_SOURCE_BASE_V, EPD_VSHR_STEP_V, PWR_VSHR_MOST);
    registers->at[EPD_VDCS][0] =
        nearest_code(supply->vcom_v, EPD_VCOM_BASE_V, EPD_VCOM_STEP_V, VCOM_MOST);
    registers->at[EPD_OSC][0] = nearest_frame_rate(supply->frame_rate_hz);
}

static double volts_of(uint8_t code, double base_v, double step_v)
{
    return round((base_v + step_v * code) * 100) / 100;
}

double epd_vcom_volts(uint8_t code)
{
    return volts_of(code & VCOM_MASK, EPD_VCOM_BASE_V, EPD_VCOM_STEP_V);
}

struct drive_supply epd_supply_decode(const struct epd_registers *registers)
{
    const uint8_t *pwr = registers->at[EPD_PWR];
    return (struct drive_supply){
        .vsh_v = volts_of(pwr[PWR_VSH] & PWR_LEVEL_MASK, EPD_SOURCE_BASE_V, EPD_SOURCE_STEP_V),
        .vsl_v = -volts_of(pwr[PWR_VSL] & PWR_LEVEL_MASK, EPD_SOURCE_BASE_V, EPD_SOURCE_STEP_V),
        .vshr_v = volts_of(pwr[PWR_VSHR] & PWR_VSHR_MASK, EPD_SOURCE_BASE_V, EPD_VSHR_STEP_V),
        .vcom_v = epd_vcom_volts(registers->at[EPD_VDCS][0]),
        .frame_rate_hz =
            epd_frame_rates_hz[registers->at[EPD_OSC][0] % COUNT_OF(epd_frame_rates_hz)],
    };
}

static bool is_within(const char *name, double value, double least, double most,
                      struct error *error)
{
    return (value >= least && value <= most) ||
           error_set(error, ERROR_INVALID_ARGUMENT, "%s is %g, and must be from %g to %g", name,
                     value, least, most);
}

bool epd_supply_fit(struct drive_supply *supply, struct error *error)
{
    if (!is_within("vsh_v", supply->vsh_v, 2.4, 15, error) ||
        !is_within("vsl_v", supply->vsl_v, -15, -2.4, error) ||
        !is_within("vshr_v", supply->vshr_v, 2.4, 11, error) ||
        !is_within("vcom_v", supply->vcom_v, -3, -0.1, error) ||
        !is_within("frame_rate_hz", supply->frame_rate_hz, 4, 200, error))
        return false;
    struct epd_registers registers = {0};
    epd_supply_encode(supply, &registers);
    *supply = epd_supply_decode(&registers);
    return supply->vshr_v < supply->vsh_v ||
           error_set(error, ERROR_INVALID_ARGUMENT,
                     "vshr_v is %g V, and must be below vsh_v, which is %g V", supply->vshr_v,
                     supply->vsh_v);
}
