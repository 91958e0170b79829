/* What a driver may know of a DCS chip's twin, beside model/view.h. */
#pragma once

#include "model/view.h"
#include "model/wires.h"

enum all_pixels {
    ALL_PIXELS_NORMAL,
    ALL_PIXELS_BLACK,
    ALL_PIXELS_WHITE,
};

/* The modes that the standard commands switch. A reset clears them. */
struct dcs_modes {
    bool is_display_on;
    bool is_idle;
    bool is_inverted;
    bool is_tearing;
    bool is_partial; /* only a chip with a frame memory has this mode */
    enum all_pixels all_pixels;
    uint64_t software_reset_ns; /* MODEL_NEVER unless the last reset was command 01h */
};

struct dcs_modes dcs_modes_of(const struct model *model);

/* One byte of a register, or 0 when it is not known. */
uint8_t dcs_byte(const struct model *model, uint16_t page, uint8_t opcode, size_t index);
