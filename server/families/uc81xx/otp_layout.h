/* Where things lie in a bank of the JD79686A's OTP (User Guide, 4.2). */
#pragma once

#include "families/uc81xx/registers.h"

enum {
    OTP_BANK_BYTES = 0xC00,
    OTP_BANKS = 2,
    OTP_BYTES = OTP_BANKS * OTP_BANK_BYTES,
    OTP_BLANK = 0xFF,

    OTP_BANK_KEY = 0x000,
    OTP_VERSION = 0x001, /* low byte first */
    OTP_LIMITS = 0x003,
    OTP_LIMIT_COUNT = 10,
    OTP_DEFAULTS_KEY = 0x020,
    OTP_SUPPLY_ENABLES = 0x022,
    OTP_DFV_EN = 0x02B,
    OTP_POWER_SAVING = 0x02E,
    OTP_SOURCE_START_HIGH = 0x042,
    OTP_REMAP = 0x046,
    OTP_BANK_SELECT = 0x048,
    OTP_SLAVE_PSR = 0x049,
    OTP_SLAVE_START = 0x04A,
    OTP_SLAVE_END = 0x04E,
    OTP_GROUP_COUNTS = 0x04F,
    OTP_VENDOR = 0x060,
    OTP_CHECKSUM = 0x0F1,
    OTP_SLOTS = 0x100,
    OTP_SLOT_BYTES = 0x100,
    OTP_SLOT_COUNT = 11,
};

/* Within the slot of one temperature range. */
enum {
    SLOT_OSC,
    SLOT_VSH,
    SLOT_VSL,
    SLOT_VSHR,
    SLOT_VCOM,
    SLOT_GATE,
    SLOT_LUTS = 9, /* LUTC to LUTBB follow, each at its register's size */
    SLOT_GATE_SHIFT = 4,
};

/* The registers whose values are stored in a row from `offset`. */
struct otp_default {
    uint8_t offset;
    uint8_t opcode;
};

/* Ends with a zeroed row. */
extern const struct otp_default epd_otp_defaults[];

/* The registers after a reset from this bank, which may be NULL or hold none. */
struct epd_registers epd_otp_defaults_of(const uint8_t *bank);

/* How many slots are ranges, and not backups, by the two bytes of RM_LUT. */
size_t epd_otp_range_count(const uint8_t *remap);

bool epd_otp_is_blank(const uint8_t *bytes, size_t size);

/* Where in a slot the table of a LUT command lies. */
size_t epd_slot_offset(uint8_t lut_opcode);
