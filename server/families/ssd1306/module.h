/* All that the family's driver and model have in common: opcodes, and the facts of a module. */
#pragma once

#include "chips/setup.h"

enum {
    OLED_ROWS = 64,
    OLED_PAGE_ROWS = 8,
    OLED_PAGES = OLED_ROWS / OLED_PAGE_ROWS,
    OLED_MIN_COLUMNS = 128,
    OLED_MAX_COLUMNS = 132,
};

/* Where the low bits of an opcode are its value, this is the opcode with those bits at 0. */
enum oled_opcode {
    OLED_COLUMN_LOW = 0x00,
    OLED_COLUMN_HIGH = 0x10,
    OLED_ADDRESSING = 0x20,
    OLED_COLUMN_WINDOW = 0x21,
    OLED_PAGE_WINDOW = 0x22,
    OLED_SCROLL_RIGHT = 0x26,
    OLED_SCROLL_LEFT = 0x27,
    OLED_SCROLL_UP_RIGHT = 0x29,
    OLED_SCROLL_UP_LEFT = 0x2A,
    OLED_SCROLL_STOP = 0x2E,
    OLED_SCROLL_START = 0x2F,
    OLED_START_LINE = 0x40,
    OLED_CONTRAST = 0x81,
    OLED_CHARGE_PUMP = 0x8D,
    OLED_SEGMENT_REMAP = 0xA0,
    OLED_ALL_ON = 0xA4,
    OLED_INVERSE = 0xA6,
    OLED_MULTIPLEX = 0xA8,
    OLED_DC_DC = 0xAD,
    OLED_DISPLAY = 0xAE,
    OLED_PAGE = 0xB0,
    OLED_COM_SCAN = 0xC0,
    OLED_DISPLAY_OFFSET = 0xD3,
    OLED_PRECHARGE = 0xD9,
    OLED_COM_PINS = 0xDA,
    OLED_MODIFY_START = 0xE0,
    OLED_NOP = 0xE3,
    OLED_MODIFY_END = 0xEE,
};

enum oled_addressing {
    OLED_HORIZONTAL,
    OLED_VERTICAL,
    OLED_PAGE_MODE,
    OLED_INVALID_MODE,
};

enum {
    OLED_ON = 0x01, /* in the opcodes that are switches */
    OLED_ADDRESSING_BITS = 0x03,
    OLED_SCAN_REVERSED = 0x08,
    OLED_COM_FIXED_BITS = 0x02,
    OLED_COM_ALTERNATIVE = 0x10,
    OLED_COM_SWAPPED = 0x20,
    OLED_COM_LAYOUT_BITS = OLED_COM_ALTERNATIVE | OLED_COM_SWAPPED,
    OLED_STATUS_DISPLAY_OFF = 0x40,
};

/* What the chip's file comes to. */
struct oled_traits {
    unsigned columns;  /* of the RAM */
    bool has_windows;  /* horizontal and vertical addressing */
    bool column_stops; /* at the end of a page, where others wrap */
    bool remaps_at_once;
    bool reads_on_i2c;
    /* The register with a field named "pump", and that field; NULL for a chip with no pump. */
    const struct register_info *pump;
    const struct register_field *pump_field;
};

/* How the glass is bonded to the chip. It is upright with the segments and the scan reversed. */
struct oled_module {
    unsigned width, height;
    unsigned column_offset; /* the RAM column of the left edge, when upright */
    uint8_t com_pins;       /* the parameter of OLED_COM_PINS that fits the glass */
    bool needs_pump;
};

static inline const struct oled_traits *oled_traits(const struct chip *chip)
{
    return chip->traits;
}

struct oled_module oled_module(const struct chip *chip, const struct settings *settings);

/* The lowest RAM column that the glass shows. */
unsigned oled_first_column(const struct oled_traits *traits, const struct oled_module *module,
                           bool is_remapped);

/* The parameter that switches the chip's pump on or off. */
uint8_t oled_pump_value(const struct oled_traits *traits, bool on);
