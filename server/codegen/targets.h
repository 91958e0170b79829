/* Each target has a file of its own, and a row in codegen.c. */
#pragma once

#include "codegen/folder.h"

extern const struct driver_target c_target;
extern const struct driver_target python_target;
extern const struct driver_target linux_target, esphome_target, esp_idf_target;
