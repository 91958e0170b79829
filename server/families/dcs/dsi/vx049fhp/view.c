#include "families/dcs/dsi/vx049fhp/view.h"

#include "dsi/dcs.h"

enum {
    BOTH_MIRRORS = DCS_ADDRESS_MIRROR_X | DCS_ADDRESS_MIRROR_Y
};

const struct scale vx049fhp_scales[] = {
    [SCALER_OFF] = {1, 1},
    [SCALER_FOUR_THIRDS] = {4, 3},
    [SCALER_THREE_HALVES] = {3, 2},
    [SCALER_DOUBLE] = {2, 1},
};

static unsigned word(const struct model *model, uint16_t page, uint8_t opcode)
{
    return dcs_byte(model, page, opcode, 0) << 8 | dcs_byte(model, page, opcode, 1);
}

static int shift_count(const struct model *model, size_t axis)
{
    uint8_t byte = dcs_byte(model, VX_PAGE_0, VX_PIXEL_SHIFT, axis);
    return (byte & VX_SHIFT_FORWARD ? 1 : -1) * (byte & VX_SHIFT_COUNT_MASK);
}

static uint32_t size_px(const struct register_value *resolution, size_t low_byte, uint8_t bit_8)
{
    bool has_bit_8 = resolution->bytes[VX_RESOLUTION_BYTES - 1] & bit_8;
    return (has_bit_8 << 8 | resolution->bytes[low_byte]) * VX_SIZE_STEP;
}

struct active_area vx049fhp_active_area(const struct model *model)
{
    struct register_value sizes = model_register(model, ANY_PAGE, VX_RESOLUTION);
    enum scaler scaler = dcs_byte(model, ANY_PAGE, VX_SCALER, 0) & VX_SCALER_MASK;
    uint32_t height = size_px(&sizes, 3, VX_RESOLUTION_HEIGHT_BIT_8);
    return (struct active_area){
        .width = size_px(&sizes, 2, VX_RESOLUTION_WIDTH_BIT_8),
        .height = height,
        .scaler = scaler,
        .start_x_px = word(model, ANY_PAGE, DCS_COLUMN_START) * VX_STEP_X_PX,
        .start_y_px = word(model, ANY_PAGE, DCS_ROW_START) * VX_STEP_Y_PX,
        .shift_x_px = shift_count(model, 0) * VX_STEP_X_PX,
        .shift_y_px = shift_count(model, 1) * VX_STEP_Y_PX,
        .input_width = size_px(&sizes, 1, VX_RESOLUTION_INPUT_BIT_8),
        .input_height = height * vx049fhp_scales[scaler].input / vx049fhp_scales[scaler].output,
    };
}

uint8_t vx049fhp_own_flips(const struct model *model, bool is_right_eye)
{
    uint8_t flips = dcs_byte(model, VX_PAGE_0, VX_DISPLAY_CONTROL, is_right_eye);
    return (flips & VX_FLIP_RIGHT_LEFT ? DCS_ADDRESS_MIRROR_X : 0) |
           (flips & VX_FLIP_TOP_BOTTOM ? DCS_ADDRESS_MIRROR_Y : 0);
}

/* The right eye's unmirrored picture has both bits set. */
uint8_t vx049fhp_mirroring(const struct model *model, bool is_right_eye)
{
    uint8_t bits = dcs_byte(model, ANY_PAGE, DCS_ADDRESS_MODE, 0) & BOTH_MIRRORS;
    return bits ^ (is_right_eye ? BOTH_MIRRORS : 0) ^ vx049fhp_own_flips(model, is_right_eye);
}

/* Related panels light fully without 51h, and not at all without 53h. */
unsigned vx049fhp_brightness(const struct model *model)
{
    struct register_value level = model_register(model, ANY_PAGE, DCS_BRIGHTNESS);
    if (!(dcs_byte(model, ANY_PAGE, DCS_CONTROL_DISPLAY, 0) & VX_CONTROL_BRIGHTNESS))
        return 0;
    return level.known ? (level.bytes[1] << 8 | level.bytes[0]) & VX_MAX_BRIGHTNESS
                       : VX_MAX_BRIGHTNESS;
}

unsigned vx049fhp_bist_mask(const struct model *model)
{
    return word(model, VX_PAGE_1, VX_BIST_SETUP) & (BIT(BIST_PATTERNS) - 1);
}
