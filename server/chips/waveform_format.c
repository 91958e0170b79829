/* Whether a waveform fits a chip's tables. */
#include <string.h>

#include "chips/waveform.h"

static bool group_fits(const struct lut_group *group, bool is_vcom,
                       const struct waveform_format *format, struct error *error)
{
    unsigned pair_repeats = MAX(group->pair_repeats[0], group->pair_repeats[1]);
    if (pair_repeats > 1 && !format->has_pair_repeats)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "this chip cannot repeat a pair of phases; give the pair its own group");
    if (MAX(group->repeats, pair_repeats) > format->max_repeats)
        return error_set(error, ERROR_INVALID_ARGUMENT, "there can be at most %u repeats, not %u",
                         format->max_repeats, MAX(group->repeats, pair_repeats));
    if (group->frame_rate_hz && !format->has_group_rates)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "this chip has one frame rate for all groups; set it in the supply");
    for (size_t phase = 0; phase < GROUP_PHASES; phase++) {
        if (group->frames[phase] > format->max_frames)
            return error_set(error, ERROR_INVALID_ARGUMENT,
                             "a phase has at most %u frames, not %u; use repeats",
                             format->max_frames, group->frames[phase]);
        if (is_vcom && group->frames[phase] && group->levels[phase] == DRIVE_FLOATING &&
            !format->vcom_can_float)
            return error_set(error, ERROR_INVALID_ARGUMENT,
                             "this chip cannot let VCOM float; use its DC level");
    }
    return true;
}

static bool have_same_timing(const struct lut_group *a, const struct lut_group *b)
{
    if (!lut_group_frames(a) && !lut_group_frames(b))
        return true;
    bool is_same = memcmp(a->frames, b->frames, sizeof a->frames) == 0 &&
                   a->repeats == b->repeats && a->frame_rate_hz == b->frame_rate_hz;
    for (size_t pair = 0; pair < GROUP_PAIRS; pair++)
        is_same &= MAX(a->pair_repeats[pair], 1) == MAX(b->pair_repeats[pair], 1);
    return is_same;
}

static bool table_fits(const struct waveform *waveform, enum lut_kind kind,
                       const struct waveform_format *format, struct error *error)
{
    const struct lut *lut = &waveform->luts[kind];
    if (lut_group_count(lut) > format->max_groups)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "the %s table has %zu groups, and no table holds more than %u",
                         lut_kind_name(kind), lut_group_count(lut), format->max_groups);
    for (size_t g = 0; g < MAX_GROUPS; g++) {
        if (!group_fits(&lut->groups[g], kind == LUT_VCOM, format, error))
            return error_prefix(error, "the %s table, group %zu", lut_kind_name(kind), g + 1);
        if (format->shares_timing &&
            !have_same_timing(&lut->groups[g], &waveform->luts[LUT_VCOM].groups[g]))
            return error_set(error, ERROR_INVALID_ARGUMENT,
                             "group %zu of the %s table is timed differently from the VCOM "
                             "table's; on this chip all tables must have the same frames, repeats "
                             "and frame rates",
                             g + 1, lut_kind_name(kind));
    }
    return true;
}

bool waveform_fits(const struct waveform *waveform, const struct waveform_format *format,
                   struct error *error)
{
    if (!format->has_gate_options &&
        (waveform->has_high_vcom || waveform->high_vcom_groups || waveform->all_gates_groups))
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "this chip has no options for high VCOM or for all gates; remove them");
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        if (waveform_uses(waveform, kind) && !table_fits(waveform, kind, format, error))
            return false;
    }
    return true;
}
