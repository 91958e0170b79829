#include "families/uc81xx/lut.h"

/* A group as the User Guide prints it: the level byte, four frame counts and the repeat count. */
#define GROUP(levels, a, b, c, d, repeats)                                                         \
    {                                                                                              \
        {(levels) >> 6 & 3, (levels) >> 4 & 3, (levels) >> 2 & 3, (levels)&3}, {a, b, c, d},       \
            repeats                                                                                \
    }

/* The tables of each waveform differ only in their level bytes. */
#define GUIDE_BLACK_WHITE(first, second, third)                                                    \
    {                                                                                              \
        {                                                                                          \
            GROUP(first, 25, 1, 25, 1, 1), GROUP(second, 20, 1, 20, 1, 2),                         \
                GROUP(third, 25, 1, 25, 1, 1)                                                      \
        }                                                                                          \
    }

#define GUIDE_RED(a, b, c, d, e, f, g)                                                             \
    {                                                                                              \
        {                                                                                          \
            GROUP(a, 81, 81, 81, 84, 1), GROUP(b, 40, 40, 0, 0, 5), GROUP(c, 20, 1, 20, 1, 15),    \
                GROUP(d, 40, 40, 20, 0, 5), GROUP(e, 4, 60, 2, 30, 7), GROUP(f, 3, 50, 2, 30, 4),  \
                GROUP(g, 16, 16, 0, 0, 1)                                                          \
        }                                                                                          \
    }

/* A pixel that changes is first pushed towards the colour that it has, which balances it unseen. */
#define FAST_PARTIAL(levels)                                                                       \
    {                                                                                              \
        {                                                                                          \
            GROUP(levels, 16, 16, 0, 0, 1)                                                         \
        }                                                                                          \
    }

const struct builtin_waveform
    epd_builtin_waveforms[] =
        {
            [BUILTIN_BLACK_WHITE] =
                {
                    .name = "guide-black-white",
                    .description = "The room-temperature example for black and white ink in the "
                                   "JD79686A User Guide, 2.5.1",
                    .supply = {15, -15, 6.4, -2.3, 50},
                    .waveform.luts =
                        {
                            [LUT_VCOM] = GUIDE_BLACK_WHITE(0x00, 0x00, 0x00),
                            [LUT_WHITE_TO_WHITE] = GUIDE_BLACK_WHITE(0x40, 0x84, 0x80),
                            [LUT_BLACK_TO_WHITE] = GUIDE_BLACK_WHITE(0x40, 0x84, 0x80),
                            [LUT_WHITE_TO_BLACK] = GUIDE_BLACK_WHITE(0x08, 0x84, 0x04),
                            [LUT_BLACK_TO_BLACK] = GUIDE_BLACK_WHITE(0x08, 0x84, 0x04),
                        },
                },
            [BUILTIN_RED] =
                {
                    .name = "guide-red",
                    .description = "The room-temperature example for black, white and red ink in "
                                   "the JD79686A User Guide, 2.5.2",
                    .supply = {15, -15, 5, -2.3, 50},
                    .waveform.has_red = true,
                    .waveform.luts =
                        {
                            [LUT_VCOM] = GUIDE_RED(0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00),
                            [LUT_TO_RED] = GUIDE_RED(0xA8, 0x80, 0x48, 0x18, 0xB4, 0xB4, 0xF0),
                            [LUT_TO_WHITE] = GUIDE_RED(0x90, 0x10, 0x48, 0x80, 0x00, 0x00, 0x00),
                            [LUT_TO_BLACK] = GUIDE_RED(0x90, 0x80, 0x48, 0x10, 0x00, 0x00, 0x00),
                        },
                },
            [BUILTIN_PARTIAL] =
                {
                    .name = "fast-partial",
                    .description = "Panelbench's own balanced partial waveform for black and white "
                                   "ink; untried on glass",
                    .is_partial = true,
                    .is_untried = true,
                    .supply = {15, -15, 6.4, -2.3, 50},
                    .waveform.luts =
                        {
                            [LUT_VCOM] = FAST_PARTIAL(0x00),
                            [LUT_WHITE_TO_WHITE] = FAST_PARTIAL(0x00),
                            [LUT_BLACK_TO_WHITE] = FAST_PARTIAL(0x60),
                            [LUT_WHITE_TO_BLACK] = FAST_PARTIAL(0x90),
                            [LUT_BLACK_TO_BLACK] = FAST_PARTIAL(0x00),
                        },
                },
            {0},
};
