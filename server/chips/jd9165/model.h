/* The JD9165's model. */
#pragma once

#include "chips/dsi/model.h"
#include "chips/jd9165/registers.h"
#include "chips/setup.h"

enum all_pixels {
    ALL_PIXELS_NORMAL,
    ALL_PIXELS_BLACK,
    ALL_PIXELS_WHITE,
};

/* All that a reset clears, beside the shared state. Each moment may be MODEL_NEVER. */
struct jd9165_state {
    bool is_inverted;
    enum all_pixels all_pixels;
    uint64_t quiet_from_ns; /* the last command that needs 5 ms of quiet */
    uint8_t quiet_opcode;
    uint64_t woke_ns;
    uint64_t slept_ns;
    uint64_t display_off_ns;
    uint64_t bist_started_ns;
};

struct jd9165_model {
    struct dsi_model panel;
    unsigned strap_lanes;
    double vcom_v; /* 0 unless it is external */
    bool is_virtual;
    bool has_init_script;
    bool is_discharged; /* by GAS, until VDD has been off */
    struct jd9165_state state;
};

struct model *jd9165_create_model(const struct setup *setup, bool is_virtual);

extern const struct dsi_supply *const jd9165_supplies;

/* model_glass.c: each is its namesake in struct dsi_chip. */
bool jd9165_is_testing(const struct dsi_model *panel);
uint64_t jd9165_next_pattern_ns(const struct dsi_model *panel);
void jd9165_draw(const struct dsi_model *panel, struct image *glass);
void jd9165_explain_dark(const struct dsi_model *panel, struct causes *causes);

/* model_reads.c */
struct register_value jd9165_value(const struct dsi_model *panel, uint16_t page, uint8_t opcode);
