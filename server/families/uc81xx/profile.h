/* What a JD79686A panel's settings come to. */
#pragma once

#include "families/uc81xx/lut.h"

enum {
    EPD_MOST_CHIPS = 2,
    EPD_MOST_VENDOR_WRITES = 16,
    EPD_PROGRAM_TIMEOUT_MS = 500,
};

/* The order of the choices of a setting and of the control with its name. */
enum epd_border {
    BORDER_WHITE,
    BORDER_BLACK,
    BORDER_FLOATING,
    BORDER_RED
};

/* What one chip is given after a reset. */
struct epd_init {
    struct epd_registers values;
    bool is_sent[256]; /* by opcode; the others keep what the chip or its OTP gives them */
    struct {
        uint8_t index, value;
    } vendor[EPD_MOST_VENDOR_WRITES];
    size_t vendor_count;
};

enum epd_waveform_source {
    WAVEFORM_NONE,
    WAVEFORM_REGISTERS,
    WAVEFORM_OTP
};

struct epd_waveform_choice {
    enum epd_waveform_source source;
    struct waveform waveform; /* with WAVEFORM_OTP, what would serve in its place */
    const char *origin;       /* static */
};

struct epd_profile {
    size_t chip_count;
    uint32_t chip_width; /* of one chip's part of the glass, before rotation */
    uint32_t height;
    unsigned quarter_turns; /* clockwise, from a picture to the glass */
    bool has_red;
    bool is_programmed;
    struct epd_init init; /* the master's */
    struct epd_waveform_choice full, partial;
};

extern const struct setting_spec epd_settings[];
extern const char *const epd_border_names[], *const epd_black_white_polarities[],
                                                 *const epd_red_polarities[];

bool epd_describe(const struct chip *chip, const struct settings *settings, struct panel_spec *spec,
                  struct error *error);

/* For settings that epd_describe() has passed. */
void epd_profile_load(const struct settings *settings, struct epd_profile *profile);

/* As waveform_ops has it. */
void epd_report_hazards(const struct settings *settings, const struct waveform *waveform,
                        const struct drive_supply *supply, struct findings *findings);

/* A slave takes its rails from the master. */
struct epd_init epd_init_for(const struct epd_init *master, enum chip_select chip);

/* Replaces or appends a vendor register's value. Returns false when there is no room. */
bool epd_init_put_vendor(struct epd_init *init, uint8_t index, uint8_t value);

/* The codes for a border depend on the inks and on the polarity, which is in the same register. */
uint8_t epd_with_border(uint8_t cdi, bool has_red, enum epd_border border);
enum epd_border epd_border_of(uint8_t cdi, bool has_red);

uint8_t epd_offset_code(int offset_c);
