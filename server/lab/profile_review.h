/* What is wrong with a profile that is valid, found before any panel is given it. */
#pragma once

#include "chips/setup.h"

/* Adds the rules that a power-on and video break on a model, and limits that no run measures. */
void profile_review(const struct setup *setup, struct findings *findings);
