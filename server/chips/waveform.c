#include "chips/waveform.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

/* Less than this is rounding: one frame at the finest voltage step is 0.1. */
#define BALANCED_VOLT_FRAMES 0.05

static const struct rule rule_imbalance = {"waveform.dc-imbalance", SEVERITY_WARNING, ""};
static const struct rule rule_unequal = {"waveform.unequal-lengths", SEVERITY_WARNING, ""};
static const struct rule rule_empty = {"waveform.empty", SEVERITY_ERROR, ""};

bool waveform_uses(const struct waveform *waveform, enum lut_kind kind)
{
    return kind == LUT_VCOM || (kind >= LUT_TO_RED) == waveform->has_red;
}

bool waveform_suits(const struct waveform *waveform, bool ink_has_red, struct error *error)
{
    return waveform->has_red == ink_has_red ||
           error_set(error, ERROR_INVALID_ARGUMENT,
                     "the waveform is for ink %s red, and this panel needs %s",
                     ink_has_red ? "without" : "with",
                     ink_has_red ? "tables to red, white and black"
                                 : "the four transitions between black and white");
}

uint32_t waveform_frames(const struct waveform *waveform)
{
    uint32_t longest = 0;
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        if (waveform_uses(waveform, kind))
            longest = MAX(longest, lut_frames(&waveform->luts[kind]));
    }
    return longest;
}

const char *lut_kind_name(enum lut_kind kind)
{
    static const char *const names[LUT_KINDS] = {
        "VCOM",           "white-to-white", "black-to-white", "white-to-black",
        "black-to-black", "to-red",         "to-white",       "to-black",
    };
    return names[kind];
}

uint32_t lut_frames(const struct lut *lut)
{
    uint32_t frames = 0;
    for (size_t g = 0; g < MOST_GROUPS; g++) {
        for (size_t phase = 0; phase < GROUP_PHASES; phase++)
            frames += lut->groups[g].frames[phase] * lut->groups[g].repeats;
    }
    return frames;
}

size_t lut_group_count(const struct lut *lut)
{
    static const struct lut_group unused;
    size_t count = MOST_GROUPS;
    while (count && memcmp(&lut->groups[count - 1], &unused, sizeof unused) == 0)
        count--;
    return count;
}

static void add_span(struct drive_spans *spans, enum drive_level level, uint32_t frames,
                     double volts)
{
    struct drive_span *last = spans->count ? &spans->items[spans->count - 1] : NULL;
    if (last && last->level == level) {
        last->frames += frames;
    } else if (frames) {
        uint32_t first = last ? last->first_frame + last->frames : 0;
        *LIST_PUSH(spans) = (struct drive_span){level, first, frames, volts};
    }
}

void waveform_unroll(const struct waveform *waveform, enum lut_kind kind,
                     const struct drive_supply *supply, struct drive_spans *spans)
{
    const double volts[] = {0, supply->vsh_v, supply->vsl_v, kind == LUT_VCOM ? 0 : supply->vshr_v};
    for (size_t g = 0; g < MOST_GROUPS; g++) {
        const struct lut_group *group = &waveform->luts[kind].groups[g];
        for (size_t n = 0; n < (size_t)group->repeats * GROUP_PHASES; n++) {
            enum drive_level level = group->levels[n % GROUP_PHASES];
            add_span(spans, level, group->frames[n % GROUP_PHASES], volts[level]);
        }
    }
}

static uint32_t span_end(const struct drive_span *span)
{
    return span->first_frame + span->frames;
}

/* No voltage stands across the ink while VCOM floats. */
static double volt_frames_while_floating(const struct drive_spans *source,
                                         const struct drive_spans *vcom)
{
    double sum = 0;
    for (size_t s = 0, v = 0; s < source->count && v < vcom->count;) {
        const struct drive_span *a = &source->items[s], *b = &vcom->items[v];
        uint32_t overlap = MIN(span_end(a), span_end(b)) - MAX(a->first_frame, b->first_frame);
        if (b->level == DRIVE_FLOATING)
            sum += a->volts * overlap;
        s += span_end(a) <= span_end(b);
        v += span_end(b) <= span_end(a);
    }
    return sum;
}

static double volt_frames_of(const struct drive_spans *spans)
{
    double sum = 0;
    for (size_t i = 0; i < spans->count; i++)
        sum += spans->items[i].volts * spans->items[i].frames;
    return sum;
}

double waveform_volt_frames(const struct waveform *waveform, enum lut_kind kind,
                            const struct drive_supply *supply)
{
    struct drive_spans source = {0}, vcom = {0};
    waveform_unroll(waveform, kind, supply, &source);
    if (kind != LUT_VCOM)
        waveform_unroll(waveform, LUT_VCOM, supply, &vcom);
    double sum = volt_frames_of(&source) - volt_frames_of(&vcom) -
                 volt_frames_while_floating(&source, &vcom);
    free(source.items);
    free(vcom.items);
    return fabs(sum) < BALANCED_VOLT_FRAMES ? 0 : round(sum * 10) / 10;
}

double waveform_worst_volt_seconds(const struct waveform *waveform,
                                   const struct drive_supply *supply)
{
    double worst = 0;
    for (enum lut_kind kind = LUT_VCOM + 1; kind < LUT_KINDS; kind++) {
        double sum =
            waveform_uses(waveform, kind) ? waveform_volt_frames(waveform, kind, supply) : 0;
        if (fabs(sum) > fabs(worst))
            worst = sum;
    }
    return worst / supply->frame_rate_hz;
}

static void review_balance(const struct waveform *waveform, const struct drive_supply *supply,
                           struct findings *findings)
{
    struct buffer figures = {0};
    for (enum lut_kind kind = LUT_VCOM + 1; kind < LUT_KINDS; kind++) {
        double sum =
            waveform_uses(waveform, kind) ? waveform_volt_frames(waveform, kind, supply) : 0;
        if (sum != 0) {
            buffer_printf(&figures, "%s%s %+.10g volt-frames (%+.1f V s)", figures.size ? ", " : "",
                          lut_kind_name(kind), sum, sum / supply->frame_rate_hz);
        }
    }
    if (figures.size) {
        findings_add(
            findings, &rule_imbalance, 0,
            "The waveform is not DC balanced: %s, where 0 is balanced. Charge builds up in "
            "the ink; add frames at the opposite voltage, or use it sparingly.",
            buffer_text(&figures));
    }
    buffer_clear(&figures);
}

void waveform_review(const struct waveform *waveform, const struct drive_supply *supply,
                     struct findings *findings)
{
    uint32_t longest = waveform_frames(waveform);
    if (!longest) {
        findings_add(findings, &rule_empty, 0,
                     "The waveform has no frames. A group needs a frame count and a repeat count "
                     "of at least 1.");
    }
    for (enum lut_kind kind = 0; kind < LUT_KINDS; kind++) {
        uint32_t frames = lut_frames(&waveform->luts[kind]);
        if (waveform_uses(waveform, kind) && frames != longest) {
            findings_add(findings, &rule_unequal, 0,
                         "The %s table has %u frames and the longest has %u. What the chip drives "
                         "after a table's end is not documented; pad it with frames at ground.",
                         lut_kind_name(kind), frames, longest);
        }
    }
    review_balance(waveform, supply, findings);
}

const struct builtin_waveform *builtin_waveform_named(const struct builtin_waveform *table,
                                                      const char *name, struct error *error)
{
    struct buffer known = {0};
    const struct builtin_waveform *row = table;
    for (; row->name && strcasecmp(row->name, name) != 0; row++)
        buffer_printf(&known, "%s%s", known.size ? ", " : "", row->name);
    if (!row->name) {
        error_set(error, ERROR_NOT_FOUND, "there is no built-in waveform \"%.60s\"; there are: %s",
                  name, buffer_text(&known));
    }
    buffer_clear(&known);
    return row->name ? row : NULL;
}
