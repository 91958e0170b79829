/* The VX049FHP's hooks in the model. */
#pragma once

#include "families/dcs/dsi/model.h"
#include "families/dcs/dsi/vx049fhp/view.h"

struct vx049fhp_model {
    struct dsi_model panel;
    bool is_right_eye;
    bool flag_is_active_high;
    uint64_t first_woke_ns; /* MODEL_NEVER unless the first display-on is still to come */
    uint8_t cmd3_bank;      /* 0 while it is closed */
};

extern const struct dsi_model_hooks vx049fhp_model_hooks;

/* glass.c: each is its namesake in struct dsi_model_hooks. */
bool vx049fhp_is_testing(const struct dsi_model *panel);
struct pattern vx049fhp_test_pattern(const struct dsi_model *panel, uint64_t *until_ns);
bool vx049fhp_is_dark(const struct dsi_model *panel, struct causes *causes);
void vx049fhp_draw_video(const struct dsi_model *panel, const struct image *picture,
                         struct image *glass);
