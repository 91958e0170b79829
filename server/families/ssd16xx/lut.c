/*
 * The LUT register has two layouts. The shared one (SSD1680, 6.7) is the levels of five tables,
 * then one timing for them all, then frame rates and gate options. The separate one (SSD1683) is
 * whole tables, then one frame rate and gate options.
 */
#include "families/ssd16xx/lut.h"

#include <string.h>

enum {
    LEVEL_MASK = 3,
    GROUP_BYTES = 7,

    SHARED_GROUPS = 12,
    SHARED_VCOM_TABLE = 4,
    SHARED_TIMING = 60,
    SHARED_RATES = 144,
    SHARED_GATES = 150,
    SHARED_SIZE = 153,
    /* A group's timing: frames A and B, their repeats, the same for C and D, and its repeats. */
    SHARED_PAIR_BYTES = 3,
    SHARED_REPEATS = 6,

    SEPARATE_RED_GROUPS = 8,
    SEPARATE_BLACK_WHITE_GROUPS = 6,
    SEPARATE_RATE = 224,
    SEPARATE_GATES = 225,
    /* A group: its repeats, four phases of a level and frames, and the repeats of each pair. */
    SEPARATE_PHASES = 1,
    SEPARATE_PAIR_REPEATS = 5,
    SEPARATE_LEVEL_SHIFT = 6,
    SEPARATE_FRAMES_MASK = 0x3F,
};

enum lut_kind ssd16_lut_of_bits(bool has_red, bool red_bit, bool white_bit)
{
    if (has_red)
        return red_bit ? LUT_TO_RED : white_bit ? LUT_TO_WHITE : LUT_TO_BLACK;
    if (red_bit)
        return white_bit ? LUT_WHITE_TO_WHITE : LUT_WHITE_TO_BLACK;
    return white_bit ? LUT_BLACK_TO_WHITE : LUT_BLACK_TO_BLACK;
}

size_t ssd16_lut_size(const struct ssd16_traits *traits)
{
    return traits->has_separate_tables ? MAX_SSD16_LUT_BYTES : SHARED_SIZE;
}

size_t ssd16_lut_max_groups(const struct ssd16_traits *traits, bool has_red)
{
    if (!traits->has_separate_tables)
        return SHARED_GROUPS;
    return has_red ? SEPARATE_RED_GROUPS : SEPARATE_BLACK_WHITE_GROUPS;
}

size_t ssd16_table_size(const struct ssd16_traits *traits, bool has_red)
{
    return ssd16_lut_max_groups(traits, has_red) * (GROUP_BYTES + !traits->has_separate_tables);
}

static unsigned level_shift(size_t phase)
{
    return 2 * (GROUP_PHASES - 1 - phase);
}

/* Here a count of 0 means once, so a group that does not run has no frames. */
static void encode_shared(const struct lut *lut, uint8_t *levels, uint8_t *timing)
{
    for (size_t g = 0; g < SHARED_GROUPS; g++, timing += GROUP_BYTES) {
        const struct lut_group *group = &lut->groups[g];
        if (!lut_group_frames(group))
            continue;
        for (size_t phase = 0; phase < GROUP_PHASES; phase++) {
            uint8_t *pair = timing + phase / 2 * SHARED_PAIR_BYTES;
            levels[g] |= group->levels[phase] << level_shift(phase);
            pair[phase % 2] = group->frames[phase];
            pair[2] = MAX(group->pair_repeats[phase / 2], 1) - 1;
        }
        timing[SHARED_REPEATS] = group->repeats - 1;
    }
}

static void decode_shared(const uint8_t *levels, const uint8_t *timing, struct lut *lut)
{
    for (size_t g = 0; g < SHARED_GROUPS; g++, timing += GROUP_BYTES) {
        struct lut_group group = {.repeats = timing[SHARED_REPEATS] + 1};
        for (size_t phase = 0; phase < GROUP_PHASES; phase++) {
            const uint8_t *pair = timing + phase / 2 * SHARED_PAIR_BYTES;
            group.levels[phase] = levels[g] >> level_shift(phase) & LEVEL_MASK;
            group.frames[phase] = pair[phase % 2];
            group.pair_repeats[phase / 2] = pair[2] + 1;
        }
        lut->groups[g] = lut_group_frames(&group) ? group : (struct lut_group){0};
    }
}

static void encode_separate(const struct lut *lut, size_t group_count, uint8_t *bytes)
{
    for (size_t g = 0; g < MIN(group_count, lut_group_count(lut)); g++, bytes += GROUP_BYTES) {
        const struct lut_group *group = &lut->groups[g];
        bytes[0] = group->repeats;
        for (size_t phase = 0; phase < GROUP_PHASES; phase++)
            bytes[SEPARATE_PHASES + phase] =
                group->levels[phase] << SEPARATE_LEVEL_SHIFT | group->frames[phase];
        for (size_t pair = 0; pair < GROUP_PAIRS; pair++)
            bytes[SEPARATE_PAIR_REPEATS + pair] = MAX(group->pair_repeats[pair], 1);
    }
}

static void decode_separate(const uint8_t *bytes, size_t group_count, struct lut *lut)
{
    for (size_t g = 0; g < group_count; g++, bytes += GROUP_BYTES) {
        struct lut_group *group = &lut->groups[g];
        group->repeats = bytes[0];
        for (size_t phase = 0; phase < GROUP_PHASES; phase++) {
            group->levels[phase] = bytes[SEPARATE_PHASES + phase] >> SEPARATE_LEVEL_SHIFT;
            group->frames[phase] = bytes[SEPARATE_PHASES + phase] & SEPARATE_FRAMES_MASK;
        }
        for (size_t pair = 0; pair < GROUP_PAIRS; pair++)
            group->pair_repeats[pair] = bytes[SEPARATE_PAIR_REPEATS + pair];
    }
}

void ssd16_table_encode(const struct ssd16_traits *traits, bool has_red, const struct lut *lut,
                        uint8_t *bytes)
{
    memset(bytes, 0, ssd16_table_size(traits, has_red));
    if (traits->has_separate_tables)
        encode_separate(lut, ssd16_lut_max_groups(traits, has_red), bytes);
    else
        encode_shared(lut, bytes, bytes + SHARED_GROUPS);
}

void ssd16_table_decode(const struct ssd16_traits *traits, bool has_red, const uint8_t *bytes,
                        struct lut *lut)
{
    *lut = (struct lut){0};
    if (traits->has_separate_tables)
        decode_separate(bytes, ssd16_lut_max_groups(traits, has_red), lut);
    else
        decode_shared(bytes, bytes + SHARED_GROUPS, lut);
}

static enum lut_kind shared_kind(bool has_red, size_t table)
{
    return table == SHARED_VCOM_TABLE ? LUT_VCOM
                                      : ssd16_lut_of_bits(has_red, table >> 1, table & 1);
}

/* LUT2 and LUT3 are then the same (SSD1680, table 6-4), and use the level for red. */
bool ssd16_lut_drives_red(const uint8_t *bytes)
{
    const uint8_t *lut2 = bytes + (size_t)2 * SHARED_GROUPS;
    bool uses_red = false;
    for (size_t n = 0; n < (size_t)SHARED_GROUPS * GROUP_PHASES; n++)
        uses_red |=
            (lut2[n / GROUP_PHASES] >> level_shift(n % GROUP_PHASES) & LEVEL_MASK) == DRIVE_RED;
    return uses_red && memcmp(lut2, lut2 + SHARED_GROUPS, SHARED_GROUPS) == 0;
}

/* VCOM comes first, and the others follow from the highest pair of bits down. */
static enum lut_kind separate_kind(bool has_red, size_t table)
{
    size_t bits = (has_red ? 3 : 4) - table;
    return table ? ssd16_lut_of_bits(has_red, bits >> 1, bits & 1) : LUT_VCOM;
}

static size_t separate_table_count(bool has_red)
{
    return has_red ? 4 : 5;
}

static unsigned rate_shift(size_t group)
{
    return group % 2 ? 0 : 4;
}

void ssd16_lut_encode(const struct ssd16_traits *traits, const struct waveform *waveform,
                      double frame_rate_hz, uint8_t *bytes)
{
    bool has_red = waveform->has_red;
    uint8_t usual_code = (uint8_t)(frame_rate_hz / FRAME_RATE_STEP_HZ);
    memset(bytes, 0, ssd16_lut_size(traits));
    if (traits->has_separate_tables) {
        for (size_t table = 0; table < separate_table_count(has_red); table++)
            ssd16_table_encode(traits, has_red, &waveform->luts[separate_kind(has_red, table)],
                               bytes + table * ssd16_table_size(traits, has_red));
        bytes[SEPARATE_RATE] = usual_code;
        return;
    }
    for (size_t table = 0; table <= SHARED_VCOM_TABLE; table++)
        encode_shared(&waveform->luts[shared_kind(has_red, table)], bytes + table * SHARED_GROUPS,
                      bytes + SHARED_TIMING);
    for (size_t g = 0; g < SHARED_GROUPS; g++) {
        uint8_t code = waveform->luts[LUT_VCOM].groups[g].frame_rate_hz / FRAME_RATE_STEP_HZ;
        bytes[SHARED_RATES + g / 2] |= (code ? code : usual_code) << rate_shift(g);
    }
}

static uint16_t rate_of(uint8_t code, struct lut_remainder *remainder)
{
    bool is_reserved = !code || code > MAX_FRAME_RATE_CODE;
    remainder->has_reserved_rate |= is_reserved;
    return FRAME_RATE_STEP_HZ * (is_reserved ? 1 : code);
}

/* The first group that runs gives the supply its rate, and groups that differ have their own. */
static void decode_shared_rates(const uint8_t *bytes, struct waveform *waveform,
                                struct drive_supply *supply, struct lut_remainder *remainder)
{
    uint16_t usual_hz = 0;
    for (size_t g = 0; g < SHARED_GROUPS; g++) {
        if (!lut_group_frames(&waveform->luts[LUT_VCOM].groups[g]))
            continue;
        uint16_t hz = rate_of(bytes[SHARED_RATES + g / 2] >> rate_shift(g) & 0x0F, remainder);
        supply->frame_rate_hz = usual_hz = usual_hz ? usual_hz : hz;
        for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
            if (waveform_uses(waveform, kind) && hz != usual_hz)
                waveform->luts[kind].groups[g].frame_rate_hz = hz;
        }
    }
}

struct lut_remainder ssd16_lut_decode(const struct ssd16_traits *traits, const uint8_t *bytes,
                                      struct waveform *waveform, struct drive_supply *supply)
{
    bool has_red = waveform->has_red;
    struct lut_remainder remainder = {0};
    *waveform = (struct waveform){.has_red = has_red};
    for (size_t i = traits->has_separate_tables ? SEPARATE_GATES : SHARED_GATES;
         i < ssd16_lut_size(traits); i++)
        remainder.turns_all_gates_on |= bytes[i] != 0;
    if (traits->has_separate_tables) {
        for (size_t table = 0; table < separate_table_count(has_red); table++)
            ssd16_table_decode(traits, has_red, bytes + table * ssd16_table_size(traits, has_red),
                               &waveform->luts[separate_kind(has_red, table)]);
        supply->frame_rate_hz = rate_of(bytes[SEPARATE_RATE], &remainder);
        return remainder;
    }
    /* Backwards, so that LUT2 and not LUT3 is the table to red. */
    for (size_t table = SHARED_VCOM_TABLE + 1; table-- > 0;)
        decode_shared(bytes + table * SHARED_GROUPS, bytes + SHARED_TIMING,
                      &waveform->luts[shared_kind(has_red, table)]);
    decode_shared_rates(bytes, waveform, supply, &remainder);
    return remainder;
}
