/* Waveforms and supply levels in the JD79686A's own codes. The calls are those of waveform_ops. */
#pragma once

#include "chips/waveform.h"
#include "families/uc81xx/registers.h"

enum {
    BUILTIN_BLACK_WHITE,
    BUILTIN_RED,
    BUILTIN_PARTIAL
};

extern const struct builtin_waveform epd_builtin_waveforms[];

uint8_t epd_lut_opcode(enum lut_kind kind);
bool epd_waveform_check(const struct waveform *waveform, struct error *error);
size_t epd_lut_encode(enum lut_kind kind, const struct lut *lut, uint8_t *bytes);
bool epd_lut_decode(enum lut_kind kind, const uint8_t *bytes, size_t size, struct lut *lut,
                    struct error *error);
void epd_waveform_to_script(const struct waveform *waveform, const struct drive_supply *supply,
                            struct script *script);
bool epd_waveform_from_script(const struct script *script, struct waveform *waveform,
                              struct drive_supply *supply, struct error *error);

/* The flow below 10 C asks that VCOM end floating. */
bool epd_waveform_ends_floating(const struct waveform *waveform);
/* Adds one such frame, unless it is there. Fails, and changes nothing, if there is no room. */
bool epd_waveform_float_at_end(struct waveform *waveform, struct error *error);

/* The nearest codes go into PWR, VDCS and OSC. */
void epd_supply_encode(const struct drive_supply *supply, struct epd_registers *registers);
struct drive_supply epd_supply_decode(const struct epd_registers *registers);
double epd_vcom_volts(uint8_t code);
bool epd_supply_fit(struct drive_supply *supply, struct error *error);
