/* Our own waveforms. They fit every chip of the family, and stand in for the OTP in the model. */
#include "families/ssd16xx/lut.h"

// clang-format off
#define GROUP(a, a_frames, b, b_frames, repeats) {{DRIVE_##a, DRIVE_##b}, {a_frames, b_frames}, repeats}

/* Away from the target, back and forth to loosen the ink, and then to the target. */
#define FULL(away, shake_a, shake_b, target) {{ \
    GROUP(away, 25, GROUND, 0, 1), GROUP(shake_a, 10, shake_b, 10, 3), GROUP(target, 25, GROUND, 0, 1)}}

#define WITH_RED(away, shake_a, shake_b, target, last) {{ \
    GROUP(away, 40, GROUND, 0, 1), GROUP(shake_a, 20, shake_b, 20, 4), \
    GROUP(target, 40, GROUND, 0, 1), GROUP(last, 60, GROUND, 0, 2)}}

/* A pixel that changes is first pushed towards the colour that it has, which balances it unseen. */
#define PARTIAL(away, target) {{GROUP(away, 16, target, 16, 1)}}

#define SUPPLY {.vsh_v = 15, .vsl_v = -15, .vshr_v = 5, .vcom_v = -1.2, .frame_rate_hz = 50}

const struct builtin_waveform ssd16_builtin_waveforms[] = {
    [SSD16_BUILTIN_FULL] = {
        .name = "plain-black-white",
        .description = "Panelbench's own balanced waveform for black and white ink; untried on glass",
        .is_untried = true,
        .supply = SUPPLY,
        .waveform.luts = {
            [LUT_VCOM] = FULL(GROUND, GROUND, GROUND, GROUND),
            [LUT_WHITE_TO_WHITE] = FULL(HIGH, HIGH, LOW, LOW),
            [LUT_BLACK_TO_WHITE] = FULL(HIGH, HIGH, LOW, LOW),
            [LUT_WHITE_TO_BLACK] = FULL(LOW, HIGH, LOW, HIGH),
            [LUT_BLACK_TO_BLACK] = FULL(LOW, HIGH, LOW, HIGH),
        },
    },
    [SSD16_BUILTIN_PARTIAL] = {
        .name = "fast-partial",
        .description = "Panelbench's own balanced partial waveform for black and white ink; "
                       "untried on glass",
        .is_partial = true,
        .is_untried = true,
        .supply = SUPPLY,
        .waveform.luts = {
            [LUT_VCOM] = PARTIAL(GROUND, GROUND),
            [LUT_WHITE_TO_WHITE] = PARTIAL(GROUND, GROUND),
            [LUT_BLACK_TO_WHITE] = PARTIAL(HIGH, LOW),
            [LUT_WHITE_TO_BLACK] = PARTIAL(LOW, HIGH),
            [LUT_BLACK_TO_BLACK] = PARTIAL(GROUND, GROUND),
        },
    },
    [SSD16_BUILTIN_RED] = {
        .name = "plain-red",
        .description = "Panelbench's own balanced waveform for black, white and red ink; "
                       "untried on glass",
        .is_untried = true,
        .supply = SUPPLY,
        .waveform.has_red = true,
        .waveform.luts = {
            [LUT_VCOM] = WITH_RED(GROUND, GROUND, GROUND, GROUND, GROUND),
            [LUT_TO_RED] = WITH_RED(LOW, HIGH, LOW, GROUND, RED),
            [LUT_TO_WHITE] = WITH_RED(HIGH, HIGH, LOW, LOW, GROUND),
            [LUT_TO_BLACK] = WITH_RED(LOW, HIGH, LOW, HIGH, GROUND),
        },
    },
    {0},
};
// clang-format on
