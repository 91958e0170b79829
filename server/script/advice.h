/* Findings give their advice in the text form, which a vendor's file cannot hold. */
#pragma once

#include "base/buffer.h"

/*
 * Appends a message with each quoted step, such as "cmd 30 00", as the format spells it. Where the
 * format has many spellings or none, the step is put in plain words.
 */
void advice_reword(const char *message, const char *format, struct buffer *reworded);
