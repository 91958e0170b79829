/*
 * libpanelbench: a virtual display panel for a driver's unit tests. See c-library.md in the manual.
 *
 * Call these functions from your driver's hardware layer, then look at the findings and the
 * picture. Panels share nothing, so each thread can have its own. A call that cannot be right, as
 * with a pin that does not exist, does nothing and gives the error finding "library.wrong-call".
 */
#ifndef PANELBENCH_H
#define PANELBENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct panelbench;

/*
 * Makes a panel whose supplies are on and whose other pins are high, as on a breakout board.
 *
 * `profile` is a profile's name, a chip's name, or the path of a profile's file. `settings` is
 * NULL, or a list of "KEY=VALUE" that ends with NULL. Beside the keys of the profile, there are:
 *
 *   chip_path=FOLDER   your own chip files; the default is $PANELBENCH_CHIP_PATH
 *   supplies=off       the supplies start off, and the driver sets each pin "rail.NAME"
 *   faults=NAME,...    such as no-panel or busy-stuck-high
 *
 * On failure it returns NULL, and writes the reason to `error` unless `error_size` is 0.
 */
struct panelbench *panelbench_open(const char *profile, const char *const *settings, char *error,
                                   size_t error_size);

/* Frees the panel and all that it has returned. NULL is allowed. */
void panelbench_close(struct panelbench *panel);

/* Add these to an SPI mode of 0 to 3. */
#define PANELBENCH_SPI_9BIT 0x10U /* each word written is a uint16_t, with D/C in bit 8 */
#define PANELBENCH_SPI_QUAD 0x20U /* four data lines */

/*
 * Sets the bus up for the transfers that follow. I2C has no mode, so give 0. Until this is called,
 * the bus has the profile's mode, and a clock at which the chip can be both written and read.
 */
void panelbench_set_bus(struct panelbench *panel, uint32_t clock_hz, unsigned spi_mode);

/*
 * Clocks `size` bytes out of `out` and into `in`. Either may be NULL, and both may be one buffer.
 * Until you first set the pin "select", the chip is selected for the length of each call.
 */
void panelbench_spi(struct panelbench *panel, const void *out, void *in, size_t size);

/*
 * Writes to a 7-bit address, reads after a repeated start, and stops. Either size may be 0.
 * Returns whether the chip acknowledged.
 */
bool panelbench_i2c(struct panelbench *panel, unsigned address, const void *out, size_t out_size,
                    void *in, size_t in_size);

/*
 * Sets "dc", "reset", "select", "select1", "backlight", "standby", "converter_reset",
 * "otp_voltage" or "rail.NAME". One of the signals that this panel lacks is wired to nothing.
 */
void panelbench_set_pin(struct panelbench *panel, const char *pin, bool is_high);

/* Reads "busy" or "tearing". */
bool panelbench_get_pin(struct panelbench *panel, const char *pin);

/*
 * The panel's clock starts at 0, and moves with each delay and each transfer. So that a loop which
 * only watches a pin or the clock can end, such a read takes 1 us if it directly follows another.
 */
void panelbench_delay_us(struct panelbench *panel, uint64_t duration_us);
uint64_t panelbench_time_us(struct panelbench *panel);

/*
 * Call this when the driver is done. It judges the last command, and lets the panel finish what it
 * is doing. Returns the number of findings that are errors or hazards.
 */
size_t panelbench_finish(struct panelbench *panel);

enum panelbench_severity {
    PANELBENCH_WARNING = 1, /* off the datasheet, but known to work */
    PANELBENCH_ERROR = 2,   /* the chip will ignore it or misbehave */
    PANELBENCH_HAZARD = 3   /* may damage the panel, or cannot be undone */
};

/* Later versions may add members at the end. */
struct panelbench_finding {
    const char *rule; /* a stable id, such as "jbd013vga.sync-wait" */
    enum panelbench_severity severity;
    const char *message; /* of the first time that the rule was broken */
    const char *source;  /* the vendor's document and section, or "" */
    uint32_t count;      /* how often it was broken */
};

/* The findings so far, from index 0; NULL past the last. Valid until the panel is closed. */
const struct panelbench_finding *panelbench_get_finding(struct panelbench *panel, size_t index);

/*
 * A line for each finding, then the reasons if the glass is blank; "" if there is nothing to say.
 * Valid until the next call of this function.
 */
const char *panelbench_report(struct panelbench *panel);

/*
 * The glass now: rows from the top, with a byte each of red, green and blue for a pixel. `width`
 * and `height` may be NULL. Valid until the next call of this function.
 */
const uint8_t *panelbench_picture(struct panelbench *panel, uint32_t *width, uint32_t *height);

/* Writes the glass as a PNG file. On failure it returns false, and errno says why. */
bool panelbench_save_png(struct panelbench *panel, const char *path);

#ifdef __cplusplus
}
#endif

#endif
