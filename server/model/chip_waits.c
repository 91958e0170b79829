/* The timing rows of a chip's file: each event ends some waits and starts others. */
#include <stdio.h>

#include "base/text.h"
#include "model/chip_model.h"

struct moment_text {
    char text[80];
};

static bool is_command(struct moment moment)
{
    return moment.kind == MOMENT_COMMAND || moment.kind == MOMENT_ANY_COMMAND;
}

static bool stands_for(struct moment wanted, struct moment moment)
{
    if (wanted.kind == MOMENT_ANY_COMMAND)
        return is_command(moment);
    if (wanted.kind == MOMENT_POWER_OFF)
        return moment.kind == MOMENT_SUPPLY_OFF;
    return wanted.kind == moment.kind && wanted.which == moment.which;
}

static bool lists(const struct moment *moments, struct moment moment)
{
    for (size_t i = 0; i < MAX_WAIT_MOMENTS && moments[i].kind; i++) {
        if (stands_for(moments[i], moment))
            return true;
    }
    return false;
}

static struct moment_text describe(const struct chip_model *chip, struct moment moment)
{
    static const char *const phrases[] = {
        [MOMENT_POWER_ON] = "power-on",
        [MOMENT_RESET_LOW] = "the start of the reset",
        [MOMENT_RESET_HIGH] = "the end of the reset",
        [MOMENT_VIDEO_ON] = "the start of the video",
        [MOMENT_VIDEO_OFF] = "the end of the video",
    };
    struct moment_text words;
    const struct register_info *info =
        moment.kind == MOMENT_COMMAND
            ? register_of_command(chip->sheet->registers, 0, &moment.which, 1)
            : NULL;
    if (info)
        snprintf(words.text, sizeof words.text, "command %02Xh (%.40s)", moment.which, info->name);
    else if (is_command(moment))
        snprintf(words.text, sizeof words.text, "command %02Xh", moment.which);
    else if (moment.kind == MOMENT_SUPPLY_ON || moment.kind == MOMENT_SUPPLY_OFF)
        snprintf(words.text, sizeof words.text, "the switching %s of %.40s",
                 moment.kind == MOMENT_SUPPLY_ON ? "on" : "off",
                 chip->sheet->supplies[moment.which].label);
    else
        snprintf(words.text, sizeof words.text, "%s", phrases[moment.kind]);
    return words;
}

static uint64_t length_ns(const struct chip_model *chip, const struct wait_rule *row)
{
    return row->min_frames ? row->min_frames * chip_model_frame_ns(chip) : row->min_ns;
}

static uint64_t left_ns(const struct chip_model *chip, size_t index)
{
    const struct running_wait *wait = &chip->waits[index];
    if (!wait->cause.kind)
        return 0;
    uint64_t end_ns = wait->started_ns + length_ns(chip, &chip->sheet->waits[index]);
    return end_ns > chip->model.now_ns ? end_ns - chip->model.now_ns : 0;
}

static void report(struct chip_model *chip, size_t index, struct moment moment)
{
    const struct wait_rule *row = &chip->sheet->waits[index];
    const struct running_wait *wait = &chip->waits[index];
    struct moment_text later = describe(chip, moment);
    later.text[0] += 'A' - 'a';
    model_report(&chip->model, &row->rule,
                 "%s came %s after %s, and the chip needs %s. %s%sAdd a delay.", later.text,
                 text_duration(chip->model.now_ns - wait->started_ns).text,
                 describe(chip, wait->cause).text, text_duration(length_ns(chip, row)).text,
                 row->remark, *row->remark ? " " : "");
}

void chip_model_note(struct chip_model *chip, struct moment moment)
{
    enum wait_condition excluded = chip->is_awake ? WAIT_IF_ASLEEP : WAIT_IF_AWAKE;
    for (size_t i = 0; i < chip->sheet->wait_count; i++) {
        const struct wait_rule *row = &chip->sheet->waits[i];
        if (chip->model.findings && lists(row->before, moment) && left_ns(chip, i))
            report(chip, i, moment);
        if (row->condition != excluded && lists(row->after, moment))
            chip->waits[i] = (struct running_wait){moment, chip->model.now_ns};
    }
}

const struct wait_rule *chip_model_wait_between(const struct chip_model *chip,
                                                struct moment earlier, struct moment later)
{
    for (size_t i = 0; i < chip->sheet->wait_count; i++) {
        const struct wait_rule *row = &chip->sheet->waits[i];
        if (lists(row->after, earlier) && lists(row->before, later))
            return row;
    }
    return NULL;
}

void chip_model_cancel_waits(struct chip_model *chip, struct moment cause)
{
    for (size_t i = 0; i < chip->sheet->wait_count; i++) {
        if (stands_for(cause, chip->waits[i].cause))
            chip->waits[i].cause.kind = MOMENT_NONE;
    }
}

static bool holds_back_a_command(const struct wait_rule *row)
{
    bool holds = false;
    for (size_t i = 0; i < MAX_WAIT_MOMENTS; i++)
        holds |= is_command(row->before[i]);
    return holds;
}

uint64_t chip_model_wait_left_ns(const struct chip_model *chip, struct moment moment)
{
    uint64_t longest_ns = 0;
    for (size_t i = 0; i < chip->sheet->wait_count; i++) {
        const struct wait_rule *row = &chip->sheet->waits[i];
        if (moment.kind == MOMENT_ANY_COMMAND ? holds_back_a_command(row)
                                              : lists(row->before, moment))
            longest_ns = MAX(longest_ns, left_ns(chip, i));
    }
    return longest_ns;
}
