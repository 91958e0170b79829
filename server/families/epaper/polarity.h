/*
 * Whether a dark glass is a negative. The bus cannot show which picture was meant, so a model can
 * only suspect it. A driver that was given the picture knows.
 */
#pragma once

#include "families/epaper/glass.h"
#include "families/epaper/update.h"
#include "model/causes.h"

/* For a model: adds the family's cause if nearly all of the sheets together is black, or red. */
void polarity_suspect(const struct glass *const *sheets, size_t sheet_count,
                      const struct cause_kind *kind, struct causes *causes);

/* For a driver: takes that cause back if the glass shows a picture that was meant to be dark. */
void polarity_excuse(struct shown *shown, uint32_t twin_refresh_count,
                     const struct cause_kind *kind, struct causes *causes);
