/* What the tables of a refresh do to the ink. */
#pragma once

#include "families/epaper/ink.h"
#include "families/uc81xx/registers.h"

/* What a refresh drives. Groups that the chip does not run are zero. */
struct ink_drive {
    uint8_t luts[UC_LUTS][UC_MAX_VALUE_BYTES]; /* from LUTC, as their registers hold them */
    double vsh_v, vsl_v, vshr_v;
    double gate_v;
    uint32_t high_vcom_groups; /* a bit for each in which VCOM swings between the gate levels */
    bool is_stand_in; /* for a waveform that is not known, so its DC balance means nothing */
    double frame_rate_hz;
    bool film_has_red;
};

uint32_t ink_lut_frames(const uint8_t *lut);
bool ink_vcom_ends_floating(const struct ink_drive *drive);

/* What the first `frames` frames of a table do. The VCOM table, number 0, does nothing. */
struct ink_effect ink_effect_of(const struct ink_drive *drive, size_t lut, uint32_t frames);
