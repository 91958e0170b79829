/* The chip's row in the table: its profile settings, wiring and operations. */
#include "chips/jbd013vga/jbd013vga.h"

#include "chips/jbd013vga/driver.h"
#include "wiring/framing.h"

#define CHOICES(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})

enum {
    COMMAND_GAP_NS = 1500 /* the user note asks for more than 1 us */
};

static const struct setting_spec setting_specs[] = {
    {"bus", SETTING_CHOICE, "spi", "Whether pixels are written on one data line or four.",
     CHOICES("spi", "qspi")},
    {"clock_hz", SETTING_INTEGER, "32000000",
     "The bus clock for writes. The rated limit is not known; 32 MHz is the fastest in products.",
     100000, 100000000},
    {"read_clock_hz", SETTING_INTEGER, "8000000",
     "The bus clock for reads, which long wires limit sooner.", 100000, 100000000},
    {"idle_io", SETTING_CHOICE, "tied-low",
     "How IO2 and IO3 are held on a one-line bus. Tied low, a quad read is a hazard.",
     CHOICES("tied-low", "pulled-low", "floating")},
    {"flash", SETTING_SWITCH, "on",
     "Whether the demura flash's CS# is wired to the second select."},
    {"flash_size_bytes", SETTING_INTEGER, "0", "The flash's size; 0 takes it from the flash's ID.",
     0, NOR_MOST_BYTES},
    {"oscillator", SETTING_CHOICE, "internal-9.6mhz", "The chip's clock.",
     .choices = jbd_oscillator_names},
    {"external_clock_hz", SETTING_INTEGER, NULL, "The clock on XIN, if there is one.", 1000000,
     48000000},
    {"refresh_hz", SETTING_NUMBER, NULL,
     "The self-refresh rate. Left out, it is the chip's own: 90 Hz at 9.6 MHz.", 1, 1200},
    {"lit_during_sync", SETTING_SWITCH, "on",
     "SYNC_S: new pictures do not blank the screen, but luminance changes do."},
    {"brightness_percent", SETTING_NUMBER, "20",
     "The luminance after power-on, as a part of the limit at the refresh rate.", 0, 100},
    {"current", SETTING_INTEGER, "10", "The pixel current register.", 0, JBD_MOST_CURRENT},
    {"offset_row", SETTING_INTEGER, "12", "The picture's row offset; 12 is the centre.", 0,
     JBD_LAST_OFFSET_ROW},
    {"offset_column", SETTING_INTEGER, "10", "The picture's column offset; 10 is the centre.", 0,
     JBD_LAST_OFFSET_COLUMN},
    {"mirror_x", SETTING_SWITCH, "off", "Swaps left and right."},
    {"mirror_y", SETTING_SWITCH, "off", "Swaps top and bottom."},
    {"gamma", SETTING_SWITCH, "off", "The chip's gamma correction."},
    {"demura", SETTING_SWITCH, "off", "Evens out the pixels with the data in the module's flash."},
    {"reset_wait_ms", SETTING_INTEGER, "50",
     "The wait after a reset. Public drivers use 10 to 70 ms.", 10, 1000},
    {"temperature_limit_c", SETTING_NUMBER, "70",
     "Above this the panel is dimmed, then powered off. The vendor's limit is not known.", 0, 150},
    {"cooling_time_ms", SETTING_INTEGER, "5000",
     "How long a dimmed panel may stay over its temperature limit.", 0, 600000},
    {"virtual_otp", SETTING_CHOICE, "programmed",
     "Whether a virtual panel has a temperature calibration and a die ID.",
     CHOICES("programmed", "blank")},
    {0},
};

/* The user note's figure of the power sequence is not available: these are a product's waits. */
static struct wiring describe_wiring(const struct settings *settings)
{
    uint8_t flash_target = settings_switch(settings, "flash") ? SELECT_1 : 0;
    return (struct wiring){
        .framing = &spi_framing,
        .bus = {.kind = BUS_SPI,
                .write_hz = settings_number(settings, "clock_hz"),
                .read_hz = settings_number(settings, "read_clock_hz"),
                .gap_ns = COMMAND_GAP_NS,
                .quad = settings_is(settings, "bus", "qspi"),
                .selects = SELECT_0 | flash_target,
                .lines = (BIT(JBD_RAIL_COUNT) - 1) << LINE_RAIL_0},
        .rails = {[JBD_RAIL_VCC] = {"vcc", .on_wait_us = 1000, .off_wait_us = 5000},
                  [JBD_RAIL_1V2] = {"1v2", .on_wait_us = 1000, .off_wait_us = 5000},
                  [JBD_RAIL_MINUS_2V] = {"minus2v", .on_wait_us = 15000, .off_wait_us = 16000}},
        .rail_count = JBD_RAIL_COUNT,
        .targets = {[CHIP_0] = SELECT_0},
        .flash_target = flash_target,
        .wait_timeout_us = 1000000,
    };
}

static bool describe(const struct chip *chip, const struct settings *settings,
                     struct panel_spec *spec, struct error *error)
{
    (void)chip;
    *spec = (struct panel_spec){
        .width = JBD_WIDTH,
        .height = JBD_HEIGHT,
        .colours = COLOURS_GREY16,
        .faults = BIT(FAULT_NO_PANEL) | BIT(FAULT_DEAD_RAIL) | BIT(FAULT_DATA_STUCK_LOW) |
                  BIT(FAULT_DATA_STUCK_HIGH) | BIT(FAULT_CRACKED_PANEL) | BIT(FAULT_SUPPLY_SAG),
        .wiring = describe_wiring(settings),
    };
    struct jbd_config config;
    return jbd_config_from_settings(settings, &config, error);
}

const struct chip jbd013vga_chip = {
    .settings = setting_specs,
    .sheet.registers = jbd_registers,
    .controls = jbd_controls,
    .describe = describe,
    .create_model = jbd_model_create,
    .driver_size = sizeof(struct jbd_driver),
    .forget = jbd_forget,
    .write_power_down = jbd_write_power_down,
    .power_on = jbd_power_on,
    .power_off = jbd_power_off,
    .show = jbd_show,
    .answers = jbd_answers,
    .read_status = jbd_read_status,
    .read_temperature = jbd_read_temperature,
    .read_register = jbd_read_register,
    .write_register = jbd_write_register,
    .read_memory = jbd_read_memory,
    .read_otp = jbd_read_otp,
    .read_flash = jbd_read_flash,
    .tend = jbd_tend,
    .diagnose = jbd_diagnose,
};
