/* The VX049FHP's model. */
#pragma once

#include "chips/dsi/model.h"
#include "chips/setup.h"
#include "chips/vx049fhp/registers.h"

/* All that a reset clears, beside the shared state. Each moment may be MODEL_NEVER. */
struct vx049fhp_state {
    uint8_t cmd3_bank; /* 0 while it is closed */
    uint64_t woke_ns;
    uint64_t slept_ns;
    uint64_t display_off_ns;
    uint64_t bist_started_ns;
};

struct vx049fhp_model {
    struct dsi_model panel;
    bool is_right_eye;
    bool flag_is_active_high;
    struct vx049fhp_state state;
};

struct model *vx049fhp_create_model(const struct setup *setup, bool is_virtual);

/* model_power.c */
enum {
    SUPPLY_AVDD = 1,
    SUPPLY_AVEE,
};
uint64_t vx049fhp_frame_ns(const struct dsi_model *panel);
void vx049fhp_switch_supply(struct dsi_model *panel, size_t supply, bool on);
/* The waits of the power sequence that come before a command. */
void vx049fhp_check_waits(struct dsi_model *panel, uint8_t opcode);

/* model_glass.c */
struct active_area vx049fhp_active_area(const struct model *model);
/* The DCS_ADDRESS_MIRROR bits of what an eye sees. */
uint8_t vx049fhp_mirroring(const struct dsi_model *panel);
unsigned vx049fhp_brightness(const struct dsi_model *panel);
/* One bit for each enum bist_pattern. */
unsigned vx049fhp_bist_mask(const struct dsi_model *panel);
bool vx049fhp_is_testing(const struct dsi_model *panel);
uint64_t vx049fhp_next_pattern_ns(const struct dsi_model *panel);
void vx049fhp_draw(const struct dsi_model *panel, struct image *glass);
void vx049fhp_explain_dark(const struct dsi_model *panel, struct causes *causes);
