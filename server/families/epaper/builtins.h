/* The waveforms of a chip's file. */
#pragma once

#include "chips/file/builder.h"
#include "chips/waveform.h"

/* For complete(): gives the chip its own copy of its waveform_ops, which read the file's list. */
void build_waveforms(struct builder *builder);

/* The first for that ink and that kind of refresh, or NULL. */
const struct builtin_waveform *builtin_waveform_for(const struct chip *chip, bool has_red,
                                                    enum refresh refresh);
