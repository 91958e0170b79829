/* What the VX049FHP's hooks need of its registers, and the limits of its active area. */
#pragma once

#include <stdint.h>

/* A page is numbered by the byte that selects it. CMD1 commands work on every page. */
enum {
    VX_CMD2_CLOSED = 0x00,
    VX_CMD2_ENABLE = 0x10,
    VX_CMD2_PAGE_MASK = 0x0F,
    VX_PAGE_0 = VX_CMD2_ENABLE | 0,
    VX_PAGE_1 = VX_CMD2_ENABLE | 1,
    VX_PAGE_3 = VX_CMD2_ENABLE | 3,
    VX_PAGE_6 = VX_CMD2_ENABLE | 6,
    VX_CMD3_ENABLE = 0x80,
};

enum {
    VX_SCALER = 0x69,
    VX_LANES = 0x6B,
    VX_RESOLUTION = 0x80,
    VX_FIRST_CMD2 = 0xB0,
    VX_FIRST_CMD3 = 0xE0,
    VX_SELECT_CMD2 = 0xF0,
    VX_SELECT_CMD3 = 0xFF,

    VX_PIXEL_SHIFT = 0xB4,     /* page 0 */
    VX_DISPLAY_CONTROL = 0xB8, /* page 0; a byte for each eye */
    VX_BIST = 0xC4,            /* page 1 */
    VX_BIST_SETUP = 0xC5,      /* page 1 */
    VX_SCAN_CONTROL = 0xC1,    /* page 3; these four are unnamed in the mirror sequences */
    VX_SCAN_ORDER_A = 0xC4,    /* page 3 */
    VX_SCAN_MODE = 0xB0,       /* page 6 */
    VX_SCAN_ORDER_B = 0xB6,    /* page 6 */
};

enum {
    VX_WIDTH = 1920,
    VX_HEIGHT = 1080,
    VX_ARRAY_WIDTH = 1944, /* with the margin for shifting */
    VX_ARRAY_HEIGHT = 1104,
    VX_MIN_WIDTH = 640,
    VX_MIN_HEIGHT = 480,
    VX_SIZE_STEP = 4,

    VX_ADDRESS_LEFT = 0x4C,
    VX_ADDRESS_RIGHT = 0x4D,
    VX_ADDRESS_BOTH = 0x4E,

    VX_CMD3_KEY = 0x5A,
    VX_TWO_LANES = 0x02,
    VX_SCALER_MASK = 0x03,
    VX_MAX_BRIGHTNESS = 0x1FF,
    VX_CONTROL_BRIGHTNESS = 1 << 5,
    VX_CONTROL_USUAL = 0x29, /* brightness control, dimming and high-brightness mode */

    VX_RESOLUTION_BYTES = 6,
    VX_RESOLUTION_WIDTH_BIT_8 = 1 << 5,
    VX_RESOLUTION_INPUT_BIT_8 = 1 << 4,
    VX_RESOLUTION_HEIGHT_BIT_8 = 1 << 0,

    VX_SHIFT_FORWARD = 1 << 7, /* right, or down */
    VX_SHIFT_COUNT_MASK = 0x1F,
    VX_MAX_SHIFT_X = 16,
    VX_MAX_SHIFT_Y = 12,

    VX_BIST_KEY_1 = 0xAA,
    VX_BIST_KEY_2 = 0x55,
    VX_BIST_ON_1 = 1 << 0,
    VX_BIST_ON_2 = 1 << 7,
    VX_BIST_CYCLE_SHIFT = 4,
    VX_BIST_CYCLE_MASK = 0x03,
    VX_BIST_MIN_FRAMES = 256,

    VX_FLIP_TOP_BOTTOM = 1 << 2,
    VX_FLIP_RIGHT_LEFT = 1 << 1,

    VX_SCAN_MODE_FLIPPED = 1 << 0, /* in the second byte */
};

#define VX_STEP_X_PX 1.5
#define VX_STEP_Y_PX 2.0

/* The bytes of VX_BIST_SETUP. */
enum {
    BIST_CYCLE_AND_MASK,
    BIST_MASK_LOW,
    BIST_GREY_LEVEL,
    BIST_RED_LEVEL,
    BIST_GREEN_LEVEL,
    BIST_BLUE_LEVEL,
    BIST_SETUP_BYTES,
};

/* The bits of its mask. */
enum bist_pattern {
    BIST_RED,
    BIST_GREEN,
    BIST_BLUE,
    BIST_BLACK,
    BIST_COLOUR,
    BIST_RAMP_VERTICAL,
    BIST_RAMP_HORIZONTAL,
    BIST_COLOUR_BARS,
    BIST_CROSSTALK,
    BIST_PATTERNS,
};

/* How the scaler enlarges, by enum scaler. */
extern const struct scale {
    uint32_t output, input;
} vx049fhp_scales[];
