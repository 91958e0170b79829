/* What a VX049FHP's registers say, for its model and its driver alike. */
#pragma once

#include "chips/dsi_panel.h"
#include "families/dcs/dsi/vx049fhp/registers.h"
#include "families/dcs/view.h"

struct active_area vx049fhp_active_area(const struct model *model);
/* As DCS_ADDRESS_MIRROR bits: the flips that B8h adds for an eye, and all that the eye sees. */
uint8_t vx049fhp_own_flips(const struct model *model, bool is_right_eye);
uint8_t vx049fhp_mirroring(const struct model *model, bool is_right_eye);
unsigned vx049fhp_brightness(const struct model *model);
/* One bit for each enum bist_pattern. */
unsigned vx049fhp_bist_mask(const struct model *model);
