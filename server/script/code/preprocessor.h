/* Includes, conditionals and macros. */
#pragma once

#include "script/code/sources.h"

/*
 * Fills and finishes `output`. A name that a condition
 * needs and the file does not define counts as `undefined_value`. Returns whether that happened.
 */
bool preprocess(struct sources *sources, struct range source, bool undefined_value,
                struct tokens *output);
