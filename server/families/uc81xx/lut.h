/* Waveforms and supply levels in a chip's own codes. Most calls are those of waveform_ops. */
#pragma once

#include "chips/waveform.h"
#include "families/uc81xx/registers.h"

bool uc_waveform_check(const struct chip *chip, const struct waveform *waveform,
                       struct error *error);
size_t uc_lut_encode(const struct chip *chip, const struct waveform *waveform, enum lut_kind kind,
                     uint8_t *bytes);
bool uc_lut_decode(const struct chip *chip, enum lut_kind kind, const uint8_t *bytes, size_t size,
                   struct lut *lut, struct error *error);
void uc_waveform_to_script(const struct chip *chip, const struct waveform *waveform,
                           const struct drive_supply *supply, struct script *script);
bool uc_waveform_from_script(const struct chip *chip, const struct script *script,
                             struct waveform *waveform, struct drive_supply *supply,
                             struct error *error);

/* Between a waveform and the registers that hold it. The first only ever sets options, and the
 * second takes the groups that run. */
void uc_waveform_encode(const struct waveform *waveform, struct uc_values *values);
struct waveform uc_waveform_decode(const struct uc_values *values, bool has_red);

/* Adds the options for VCOM and the gates that the registers have set. */
void uc_waveform_take_options(struct waveform *waveform, const struct uc_values *values);

/* The flow below 10 C asks that VCOM end floating. */
bool uc_waveform_ends_floating(const struct waveform *waveform);
/* Adds one such frame, unless it is there. Fails, and changes nothing, if there is no room. */
bool uc_waveform_float_at_end(const struct chip *chip, struct waveform *waveform,
                              struct error *error);

/* The nearest codes go into PWR, VDCS and OSC. */
void uc_supply_encode(const struct drive_supply *supply, struct uc_values *values);
struct drive_supply uc_supply_decode(const struct uc_values *values);
bool uc_supply_fit(const struct chip *chip, struct drive_supply *supply, struct error *error);

/* Adds a command that writes a register's whole value. */
void uc_write_value(struct script *script, const struct uc_values *values, enum uc_register slot);
