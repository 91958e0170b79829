/* What the JD9165's hooks need of its registers. */
#pragma once

#include "families/dcs/dsi/model.h"

enum {
    JD_PAGE_CONTROL = 1,
    JD_BIST_SOURCE = 0x05,
    JD_BIST = 0x06,
    JD_LANES = 0x0B,
    JD_LANE_SOURCE = 0x20,
    JD_REVERSE_VCOM_LOW = 0x29,
    JD_REVERSE_VCOM_HIGH = 0x2A,
    JD_VCOM_LOW = 0x2B,
    JD_VCOM_HIGH = 0x2C,

    JD_PAGE_GAMMA = 6,
    JD_GAMMA_POSITIVE = 0x12,
    JD_GAMMA_NEGATIVE = 0x13,
};

enum {
    JD_BIST_BY_REGISTER = 1 << 0,
    JD_BIST_ON = 1 << 6,
    JD_LANES_FIXED_BITS = 0x10,
    JD_LANES_MASK = 0x03,
    JD_LANES_BY_REGISTER = 1 << 2,
};

extern const struct dsi_model_hooks jd9165_model_hooks;

/* The lanes that the LANSEL pins select. */
static inline unsigned jd9165_strap_lanes(const struct settings *settings)
{
    return settings_number(settings,
                           settings_text(settings, "strap_lanes") ? "strap_lanes" : "lanes");
}
