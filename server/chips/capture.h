/* Finds the settings with which a panel would power on as it is now, for any chip. */
#pragma once

#include "chips/dsi_panel.h"
#include "chips/setup.h"
#include "chips/waveform.h"

/* What a panel's driver holds beside its controls. Zeroed, it holds nothing. */
struct drive_tables {
    bool has_waveform[2]; /* full, then partial; false for one in OTP */
    struct waveform waveforms[2];
    struct drive_supply supply;
    bool has_gamma; /* it was written since power-on */
    struct gamma_codes gamma;
};

/* With no bus traffic. It leaves the gamma alone. */
void drive_tables_read_waveforms(struct driver *driver, struct drive_tables *tables);

bool drive_tables_match(const struct drive_tables *a, const struct drive_tables *b);

struct tuned_panel {
    const struct setup *setup;
    const struct setting_spec *more_keys; /* that the setup was made with */
    enum power_state power;
    double controls[MAX_CONTROLS];
    struct drive_tables tables;
};

/*
 * Puts the setup's settings, with the fewest changes that make a model of the chip power on like
 * this panel. A value that no key brings back goes into `misses`, under the key that was tried
 * and with the reason as its origin. `defaults` gets the power-on value of each changed key that
 * has no fixed default.
 */
void capture_settings(const struct tuned_panel *panel, struct settings *settings,
                      struct settings *misses, struct settings *defaults);
