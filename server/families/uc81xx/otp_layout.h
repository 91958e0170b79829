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
    OTP_CHECKSUM_BYTES = 13,
    OTP_SLAVE_PSR = 0x049,
    OTP_SLAVE_START = 0x04A,
    OTP_SLAVE_END = 0x04E,
    OTP_GROUP_COUNTS = 0x04F,
    OTP_VENDOR = 0x060,
    OTP_CHECKSUM = 0x0F1,
    OTP_SLOTS = 0x100,
    OTP_SLOT_BYTES = 0x100,
    OTP_SLOT_COUNT = 11,

    RM_LUT_NORMAL = 0x10,
    OTP_BANK_REGISTERS_0 = 0x01,
    OTP_BANK_LUTS_0 = 0x02,
};

enum {
    SLOT_LUTS = 9 /* where the tables start in the slot of one temperature range */
};

/* Some bytes of a register, which are stored in a row from `offset`. */
struct otp_run {
    uint8_t offset;
    enum uc_register slot;
    uint8_t size;
    const char *name;
};

/* The registers' values after a reset. It ends with a zeroed row. */
extern const struct otp_run uc_otp_defaults[];

/* The registers after a reset from this bank, which may be NULL or hold none. */
struct uc_values uc_otp_defaults_of(const struct uc_traits *traits, const uint8_t *bank);

/* Between the slot of a temperature range and the registers that it stands in for. */
void uc_otp_load_slot(const uint8_t *slot, struct uc_values *values);
void uc_otp_store_slot(const struct uc_values *values, uint8_t *slot);

/* How many slots are ranges, and not backups, by the two bytes of RM_LUT. */
size_t uc_otp_range_count(const uint8_t *remap);

bool uc_otp_is_blank(const uint8_t *bytes, size_t size);
