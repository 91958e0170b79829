/* A device of which only the bus is known, so that anything can be scripted and traced. */
#pragma once

#include "chips/file/builder.h"

extern const struct family plain_family;

/* model.c */
struct model *plain_model_create(const struct setup *setup, bool is_virtual);
