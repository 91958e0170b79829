/* Init code in C, C++, Python or Rust, or in a jig's dialect. */
#pragma once

#include "script/code/tokens.h"
#include "script/importer.h"

/*
 * Makes a sequence of each function and table, and puts all other code in the unnamed one.
 * `trusted_levels` and the result are those of preprocess().
 */
bool code_read(struct importer *importer, enum language language, struct range source,
               unsigned trusted_levels);
