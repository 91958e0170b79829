/* Which waveform a panel uses for one kind of refresh. */
#pragma once

#include "chips/waveform.h"

enum waveform_place {
    PLACE_NONE,
    PLACE_OTP,
    PLACE_REGISTERS,
};

struct waveform_choice {
    enum waveform_place place;
    struct waveform waveform; /* for PLACE_REGISTERS */
    const char *origin;       /* lives as long as the chip */
};

/*
 * Reads a profile's text: "otp", "none", a built-in waveform's name, or init code in the text form.
 * `panel` gives the ink, and the levels that the init code must agree with.
 */
bool waveform_choice_read(const struct chip *chip, const char *text,
                          const struct panel_waveform *panel, struct waveform_choice *choice,
                          struct error *error);
