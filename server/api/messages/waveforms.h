/* Between the API's messages and waveforms. */
#pragma once

#include "api/call.h"
#include "chips/waveform.h"
#include "panelbench/v1/waveform_service.pb-c.h"

/* The chip of the call's panel, or else the one named. Fails unless it has waveforms. */
const struct chip *waveform_chip_of(const struct call *call, const char *name, struct error *error);
bool chip_has_waveforms(const struct chip *chip, struct error *error);

/* `taken->supply` comes in as the levels to use where the source gives none. */
bool waveform_from_source(const struct waveform_ops *ops,
                          const Panelbench__V1__WaveformSource *source,
                          struct panel_waveform *taken, struct findings *findings,
                          struct error *error);

Panelbench__V1__Waveform *message_waveform(struct arena *arena, const struct waveform_ops *ops,
                                           const struct waveform *waveform,
                                           const struct drive_supply *supply);
Panelbench__V1__WaveformAnalysis *message_analysis(struct arena *arena,
                                                   const struct waveform *waveform,
                                                   const struct drive_supply *supply);

/* A script in the text form. */
char *message_script(struct arena *arena, const struct script *script);
