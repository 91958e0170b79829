/* Includes, conditionals and macros. */
#pragma once

#include "script/code/sources.h"

/*
 * Fills and finishes `output`. A name that a condition needs and nothing defines counts as 0, but
 * as 1 in the outermost `trusted_levels` of such conditions. Returns whether there was such a name.
 */
bool preprocess(struct sources *sources, struct range source, unsigned trusted_levels,
                struct tokens *output);
