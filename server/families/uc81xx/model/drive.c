#include "families/uc81xx/model/drive.h"

enum {
    TABLE_BYTES = UC_MAX_GROUPS * UC_GROUP_BYTES,
    PHASES = 4,
    REPEATS_BYTE = 5,
    LEVEL_GROUND = 0,
    LEVEL_VSHR = 3,
    LEVEL_FLOATING = 3,
};

/* A place in a table. Past the end, the level is ground for ever. */
struct cursor {
    const uint8_t *group, *end;
    uint32_t phases_begun; /* in this group, repeats included */
    uint32_t frames_left;
    uint8_t level;
};

static struct cursor cursor_at_start(const uint8_t *lut)
{
    return (struct cursor){.group = lut, .end = lut + TABLE_BYTES};
}

/* Moves on to a phase that has frames left. Returns false past the end. */
static bool settle(struct cursor *cursor)
{
    while (!cursor->frames_left && cursor->group < cursor->end) {
        if (cursor->phases_begun == cursor->group[REPEATS_BYTE] * (uint32_t)PHASES) {
            cursor->group += UC_GROUP_BYTES;
            cursor->phases_begun = 0;
            continue;
        }
        unsigned phase = cursor->phases_begun++ % PHASES;
        cursor->level = cursor->group[0] >> (6 - 2 * phase) & 3;
        cursor->frames_left = cursor->group[1 + phase];
    }
    if (!cursor->frames_left) {
        cursor->level = LEVEL_GROUND;
        cursor->frames_left = UINT32_MAX;
    }
    return cursor->group < cursor->end;
}

uint32_t ink_lut_frames(const uint8_t *lut)
{
    uint32_t frames = 0;
    for (const uint8_t *group = lut; group < lut + TABLE_BYTES; group += UC_GROUP_BYTES)
        frames += (group[1] + group[2] + group[3] + group[4]) * group[REPEATS_BYTE];
    return frames;
}

bool ink_vcom_ends_floating(const struct ink_drive *drive)
{
    uint8_t last = LEVEL_GROUND;
    for (struct cursor cursor = cursor_at_start(drive->luts[0]); settle(&cursor);
         cursor.frames_left = 0)
        last = cursor.level;
    return last == LEVEL_FLOATING;
}

struct ink_effect ink_effect_of(const struct ink_drive *drive, size_t lut, uint32_t frames)
{
    const double volts[] = {0, drive->vsh_v, drive->vsl_v, drive->vshr_v};
    const double gate_volts[] = {0, drive->gate_v, -drive->gate_v, 0};
    struct ink_effect effect = ink_no_effect();
    struct cursor source = cursor_at_start(drive->luts[lut]),
                  vcom = cursor_at_start(drive->luts[0]);
    while (frames) {
        settle(&source);
        settle(&vcom);
        uint32_t span = MIN(frames, MIN(source.frames_left, vcom.frames_left));
        bool is_high =
            drive->high_vcom_groups & BIT((vcom.group - drive->luts[0]) / UC_GROUP_BYTES);
        double vcom_v = (is_high ? gate_volts : volts)[vcom.level];
        double across_v = vcom.level == LEVEL_FLOATING ? 0 : volts[source.level] - vcom_v;
        ink_effect_add(&effect, across_v, span / drive->frame_rate_hz,
                       drive->film_has_red && source.level == LEVEL_VSHR &&
                           vcom.level == LEVEL_GROUND);
        frames -= span;
        source.frames_left -= span;
        vcom.frames_left -= span;
    }
    if (drive->is_stand_in)
        effect.volt_seconds = 0;
    return effect;
}
