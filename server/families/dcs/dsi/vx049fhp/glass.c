/* What a VX049FHP shows, and why it shows nothing. */
#include <math.h>

#include "dsi/dcs.h"
#include "families/dcs/dsi/vx049fhp/model.h"
#include "image/convert.h"

static uint8_t bist_setup(const struct dsi_model *panel, size_t index)
{
    return dcs_byte(dsi_base(panel), VX_PAGE_1, VX_BIST_SETUP, index);
}

bool vx049fhp_is_testing(const struct dsi_model *panel)
{
    struct register_value value = model_register(dsi_base(panel), VX_PAGE_1, VX_BIST);
    return value.bytes[0] == VX_BIST_KEY_1 && value.bytes[1] == VX_BIST_KEY_2 &&
           value.bytes[2] & VX_BIST_ON_1 && value.bytes[3] & VX_BIST_ON_2;
}

static uint64_t dwell_ns(const struct dsi_model *panel)
{
    unsigned cycle =
        bist_setup(panel, BIST_CYCLE_AND_MASK) >> VX_BIST_CYCLE_SHIFT & VX_BIST_CYCLE_MASK;
    return (VX_BIST_MIN_FRAMES << cycle) * MAX(chip_model_frame_ns(&panel->dcs.chip), 1);
}

static uint64_t patterns_shown(const struct dsi_model *panel)
{
    return (dsi_base(panel)->now_ns - panel->self_test_started_ns) / dwell_ns(panel);
}

static enum bist_pattern present_pattern(const struct dsi_model *panel)
{
    unsigned mask = vx049fhp_bist_mask(dsi_base(panel));
    if (!mask)
        return BIST_BLACK;
    for (uint64_t skip = patterns_shown(panel) % __builtin_popcount(mask); skip; skip--)
        mask &= mask - 1;
    return __builtin_ctz(mask);
}

struct pattern vx049fhp_test_pattern(const struct dsi_model *panel, uint64_t *until_ns)
{
    uint8_t level = bist_setup(panel, BIST_GREY_LEVEL);
    const struct pattern patterns[BIST_PATTERNS] = {
        [BIST_RED] = {PATTERN_SOLID, {level, 0, 0}},
        [BIST_GREEN] = {PATTERN_SOLID, {0, level, 0}},
        [BIST_BLUE] = {PATTERN_SOLID, {0, 0, level}},
        [BIST_BLACK] = {PATTERN_SOLID},
        [BIST_COLOUR] = {PATTERN_SOLID,
                         {bist_setup(panel, BIST_RED_LEVEL), bist_setup(panel, BIST_GREEN_LEVEL),
                          bist_setup(panel, BIST_BLUE_LEVEL)}},
        [BIST_RAMP_VERTICAL] = {PATTERN_RAMP_VERTICAL, {255, 255, 255}},
        [BIST_RAMP_HORIZONTAL] = {PATTERN_RAMP_HORIZONTAL, {255, 255, 255}},
        [BIST_COLOUR_BARS] = {PATTERN_COLOUR_BARS},
        [BIST_CROSSTALK] = {PATTERN_CROSSTALK, {255, 255, 255}},
    };
    bool cycles = __builtin_popcount(vx049fhp_bist_mask(dsi_base(panel))) > 1;
    *until_ns = cycles ? panel->self_test_started_ns + (patterns_shown(panel) + 1) * dwell_ns(panel)
                       : MODEL_NEVER;
    return patterns[present_pattern(panel)];
}

void vx049fhp_draw_video(const struct dsi_model *panel, const struct image *picture,
                         struct image *glass)
{
    struct active_area area = vx049fhp_active_area(dsi_base(panel));
    uint8_t mirroring =
        vx049fhp_mirroring(dsi_base(panel), ((const struct vx049fhp_model *)panel)->is_right_eye);
    if (!area.width || !area.height || !area.input_width || !area.input_height ||
        dcs_byte(dsi_base(panel), ANY_PAGE, DCS_COMPRESSION_MODE, 0))
        return;
    struct image lit = image_create(area.input_width, area.input_height, COLOURS_RGB);
    dsi_paste(&lit, picture, 0, 0);
    if (area.scaler != SCALER_OFF)
        image_fit(&lit, area.width, area.height, FIT_STRETCH, 0);
    image_turn(
        &lit, (struct turn){0, mirroring & DCS_ADDRESS_MIRROR_X, mirroring & DCS_ADDRESS_MIRROR_Y});
    dsi_paste(glass, &lit, (int)floor(area.start_x_px + area.shift_x_px),
              (int)(area.start_y_px + area.shift_y_px));
    image_clear(&lit);
}

bool vx049fhp_is_dark(const struct dsi_model *panel, struct causes *causes)
{
    bool is_unlit = !vx049fhp_brightness(dsi_base(panel));
    bool has_control =
        dcs_byte(dsi_base(panel), ANY_PAGE, DCS_CONTROL_DISPLAY, 0) & VX_CONTROL_BRIGHTNESS;
    if (causes && is_unlit)
        causes_add(causes, &cause_zero_brightness, CAUSE_CERTAIN, "%s",
                   has_control ? "Command 51h holds 0."
                               : "Brightness control, bit 5 of 53h, has not been turned on.");
    if (causes && vx049fhp_is_testing(panel) && present_pattern(panel) == BIST_BLACK)
        causes_add(causes, &cause_blank_picture, CAUSE_CERTAIN,
                   "The self-test shows its black pattern.");
    return is_unlit;
}
