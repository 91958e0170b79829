#pragma once

#include "chips/setup.h"

struct model *uc_model_create(const struct setup *setup, bool is_virtual);
