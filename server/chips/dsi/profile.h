/* The settings that every DSI panel has, and the video mode and wiring that they come to. */
#pragma once

#include "chips/dsi/panel.h"

#define DSI_TEN_BIT_FORMAT "rgb101010"
#define DSI_TEN_BIT_REFUSAL                                                                        \
    "10-bit input cannot be sent: the VX049FHP's specification names it but gives no packet or "   \
    "register for it, and the JD9165 has none. Use rgb888"

extern const char *const dsi_format_choices[];

/* Rows for a chip's table of settings. */
// clang-format off
#define DSI_SETTINGS                                                                               \
    {"clock_hz", SETTING_INTEGER, NULL,                                                            \
     "The clock of the command bus: by default 1 MHz for SPI and 100 kHz for I2C.",                \
     10000, 62500000},                                                                             \
    {"read_clock_hz", SETTING_INTEGER, NULL, "The clock for reads, if it differs.",                \
     10000, 62500000},                                                                             \
    {"init_script", SETTING_TEXT, NULL,                                                            \
     "The glass's own init code, in any format that RunScript takes. It runs before sleep-out."},  \
    {"lanes", SETTING_INTEGER, "4", "The DSI data lanes.", 1, DSI_MOST_LANES},                     \
    {"pixel_format", SETTING_CHOICE, "rgb888", "How pixels go onto the link.",                     \
     0, 0, dsi_format_choices},                                                                    \
    {"video_mode", SETTING_CHOICE, "burst", "The packet sequence of a line.",                      \
     0, 0, video_traffic_names},                                                                   \
    {"compression_ratio", SETTING_NUMBER, "1", "Only 1, no compression, can be sent.", 1, 16},     \
    {"refresh_hz", SETTING_NUMBER, "60", "Frames a second.", 1, 1000},                             \
    {"pixel_clock_hz", SETTING_INTEGER, NULL, "Takes the place of refresh_hz.", 1e6, 1e9},         \
    {"lane_rate_mbps", SETTING_NUMBER, NULL,                                                       \
     "The rate of each lane; by default just above what the pixels need.", 1, 10000},              \
    {"horizontal_front_porch_px", SETTING_INTEGER, NULL, "By default the datasheet's.", 1, 8192},  \
    {"horizontal_sync_px", SETTING_INTEGER, NULL, "By default the datasheet's.", 1, 8192},         \
    {"horizontal_back_porch_px", SETTING_INTEGER, NULL, "Without the sync pulse.", 1, 8192},       \
    {"vertical_front_porch_lines", SETTING_INTEGER, NULL, "By default the datasheet's.", 1, 8192}, \
    {"vertical_sync_lines", SETTING_INTEGER, NULL, "By default the datasheet's.", 1, 8192},        \
    {"vertical_back_porch_lines", SETTING_INTEGER, NULL, "Without the sync pulse.", 1, 8192},      \
    {"converter_clock_hz", SETTING_INTEGER, "24000000", "The SSD2828's reference clock.",          \
     SSD_LEAST_REFERENCE_HZ, SSD_MOST_REFERENCE_HZ},                                               \
    {"lp_clock_hz", SETTING_INTEGER, NULL,                                                         \
     "The fastest low-power clock that the SSD2828 may use; by default the chip's limit.",         \
     100000, 125000000},                                                                           \
    {"has_tearing_line", SETTING_SWITCH, "off", "Whether the tearing signal reaches the bridge."}, \
    {"brightness_percent", SETTING_NUMBER, "100", "The brightness after power-on.", 0, 100},       \
    {"mirror_x", SETTING_SWITCH, "off", "Swaps left and right."},                                  \
    {"mirror_y", SETTING_SWITCH, "off", "Swaps top and bottom."}
// clang-format on

/* What a profile asks of the timing calculator, for a picture of this size. */
struct timing_request dsi_profile_request(const struct settings *settings, uint32_t width,
                                          uint32_t height);

/* The profile's video mode at another size of picture. The lanes keep their rate. */
struct video_mode dsi_profile_mode(const struct driver *driver, uint32_t width, uint32_t height);

/*
 * Completes a spec that has its size, rails, framing and any lines and faults of the chip's own.
 * `i2c_address` is for a framing on I2C.
 */
bool dsi_describe(const struct settings *settings, const struct dsi_limits *limits,
                  uint8_t i2c_address, struct panel_spec *spec, struct error *error);

/* Appends the profile's init script, if it has one. `findings` may be NULL. */
bool dsi_profile_init_script(const struct settings *settings, struct script *script,
                             struct findings *findings, struct error *error);
