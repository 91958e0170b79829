/* What the driver may know of its twin, beside model/view.h. */
#pragma once

#include "families/ssd1306/module.h"

struct model *oled_model_create(const struct setup *setup, bool is_virtual);

/* How many more bytes the chip will take as parameters of the last command. */
size_t oled_missing_parameters(const struct model *model);
bool oled_is_scrolling(const struct model *model);
