/* The opcodes and bits that the family's driver and model act on. The rest is in its file. */
#pragma once

#include "chips/chip.h"

enum {
    JBD_WIDTH = 640,
    JBD_HEIGHT = 480,
    JBD_PIXELS = JBD_WIDTH * JBD_HEIGHT,
    JBD_ROW_BYTES = JBD_WIDTH / 2,
    JBD_CACHE_BYTES = JBD_PIXELS / 2,
    JBD_ADDRESS_ROW_SHIFT = 10,
    JBD_CACHE_HEADER_BYTES = 5, /* opcode, address, dummy */
    JBD_TAIL_CLOCKS = 4,
    JBD_DUMMY = 0xFF,
};

enum jbd_opcode {
    JBD_WRITE_STATUS1 = 0x01,
    JBD_WRITE_CACHE = 0x02,
    JBD_READ_CACHE = 0x03,
    JBD_WRITE_DISABLE = 0x04,
    JBD_READ_STATUS1 = 0x05,
    JBD_WRITE_ENABLE = 0x06,
    JBD_TEST_ALL_OFF = 0x13,
    JBD_TEST_ALL_ON = 0x14,
    JBD_TEST_CHECK_1 = 0x15,
    JBD_TEST_CHECK_2 = 0x16,
    JBD_READ_TEMPERATURE = 0x26,
    JBD_WRITE_STATUS2 = 0x31,
    JBD_READ_STATUS2 = 0x35,
    JBD_WRITE_LUMINANCE = 0x36,
    JBD_READ_LUMINANCE = 0x37,
    JBD_READ_CHECKSUM = 0x42,
    JBD_WRITE_CURRENT = 0x46,
    JBD_READ_CURRENT = 0x47,
    JBD_WRITE_CACHE_1BIT = 0x52,
    JBD_READ_CACHE_1BIT = 0x53,
    JBD_WRITE_CACHE_1BIT_FAST = 0x54,
    JBD_WRITE_STATUS3 = 0x57,
    JBD_READ_STATUS3 = 0x59,
    JBD_WRITE_CACHE_QUAD = 0x62,
    JBD_READ_CACHE_QUAD = 0x63,
    JBD_RESET_ENABLE = 0x66,
    JBD_MIRROR_NONE = 0x71,
    JBD_MIRROR_Y = 0x72,
    JBD_MIRROR_X = 0x73,
    JBD_READ_OTP = 0x81,
    JBD_WRITE_OTP = 0x82,
    JBD_SYNC = 0x97,
    JBD_RESET = 0x99,
    JBD_READ_ID = 0x9F,
    JBD_DISPLAY_ON = 0xA3,
    JBD_DISPLAY_OFF = 0xA9,
    JBD_READ_UNIQUE_ID = 0xAB,
    JBD_DEEP_POWER_DOWN = 0xB9,
    JBD_WRITE_OFFSET = 0xC0,
    JBD_READ_OFFSET = 0xC1,
};

enum {
    JBD_SR1_DEMURA = 0x80,
    JBD_SR1_GAMMA = 0x40,
    JBD_SR1_RFFQ = 0x38,
    JBD_SR1_RFFQ_SHIFT = 3,
    JBD_SR1_RESERVED = 0x07,
    JBD_RFFQ_CODES = 8,
    JBD_RFFQ_STEP_HZ = 30, /* at the 9.6 MHz clock */

    JBD_SR2_RESERVED = 0xC0,
    JBD_SR2_SCANNING = 0x20,
    JBD_SR2_RELOADING = 0x10,
    JBD_SR2_POWER_ON_RESET = 0x08,
    JBD_SR2_SYNC_S = 0x04,
    JBD_SR2_OSCS = 0x03,
    JBD_SR2_WRITABLE = JBD_SR2_SYNC_S | JBD_SR2_OSCS,

    JBD_OFFSET_BITS = 0x1F,
    JBD_CENTRE_ROW = 12,
    JBD_CENTRE_COLUMN = 10,
    JBD_LAST_OFFSET_ROW = 24,
    JBD_LAST_OFFSET_COLUMN = 20,
    JBD_MAX_CURRENT = 63,
};

/* Code 3 is external as well. */
enum jbd_oscillator {
    JBD_OSC_SLOW,
    JBD_OSC_FAST,
    JBD_OSC_EXTERNAL
};

enum {
    JBD_SLOW_CLOCK_HZ = 9600000,
    JBD_FAST_CLOCK_HZ = 19200000,
    JBD_SYNC_CYCLES = 8000,

    JBD_ID_BYTES = 3,
    JBD_UNIQUE_ID_BYTES = 15,

    JBD_OTP_WORD_BYTES = 12,
    JBD_OTP_WORDS = 0x2000,
    JBD_OTP_AT_30C = 0x1FE0,
    JBD_OTP_AT_80C = 0x1FE1,
    JBD_OTP_SLOPE = 0x1FE2, /* 1/K, then K */
    JBD_OTP_DIE_ID = 0x1FFF,

    JBD_SENSOR = 0x02,
    JBD_SENSOR_MARKER = 0x9,
    JBD_SENSOR_BITS = 12,
    JBD_SENSOR_MAX = 0xFFF,
};

/* What every SPI NOR flash has. */
enum nor_opcode {
    NOR_WRITE_STATUS = 0x01,
    NOR_PROGRAM_PAGE = 0x02,
    NOR_READ = 0x03,
    NOR_WRITE_ENABLE = 0x06,
    NOR_FAST_READ = 0x0B,
    NOR_ERASE_SECTOR = 0x20,
    NOR_PROGRAM_PAGE_QUAD = 0x32,
    NOR_WRITE_ENABLE_STATUS = 0x50,
    NOR_ERASE_HALF_BLOCK = 0x52,
    NOR_ERASE_CHIP = 0x60,
    NOR_ERASE_PAGE = 0x81,
    NOR_READ_ID = 0x9F,
    NOR_ERASE_CHIP_TOO = 0xC7,
    NOR_ERASE_BLOCK = 0xD8,
};

enum {
    NOR_ID_BYTES = 3, /* maker, type, and the size as a power of two */
    NOR_MAX_BYTES = 1 << 24,
};

/* What the chip's file comes to. */
struct jbd_traits {
    uint16_t luminance_limits[JBD_RFFQ_CODES];
    uint8_t id[JBD_ID_BYTES];
    uint8_t status1_reset;
};

static inline const struct jbd_traits *jbd_traits(const struct chip *chip)
{
    return chip->traits;
}

static inline unsigned jbd_rffq(uint8_t status1)
{
    return (status1 & JBD_SR1_RFFQ) >> JBD_SR1_RFFQ_SHIFT;
}
