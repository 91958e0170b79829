/* The JD79686A's commands, bits and code tables, as its User Guide (version 1.2) names them. */
#pragma once

#include "model/registers.h"

#define EPD_GUIDE "JD79686A User Guide, "

enum epd_opcode {
    EPD_PSR = 0x00,
    EPD_PWR = 0x01,
    EPD_POF = 0x02,
    EPD_PFS = 0x03,
    EPD_PON = 0x04,
    EPD_PMES = 0x05,
    EPD_BTST = 0x06,
    EPD_DSLP = 0x07,
    EPD_DUMMY = 0x08,
    EPD_DTM1 = 0x10,
    EPD_DSP = 0x11,
    EPD_DRF = 0x12,
    EPD_DTM2 = 0x13,
    EPD_PDTM1 = 0x14,
    EPD_PDTM2 = 0x15,
    EPD_PDRF = 0x16,
    EPD_LUTC = 0x20,
    EPD_LUTWW = 0x21,
    EPD_LUTBW = 0x22, /* LUTR with red */
    EPD_LUTWB = 0x23, /* LUTW */
    EPD_LUTBB = 0x24, /* LUTB */
    EPD_LUTC_OPTION = 0x25,
    EPD_SET_STG = 0x26,
    EPD_OSC = 0x30,
    EPD_TSC = 0x40,
    EPD_TSE = 0x41,
    EPD_TSW = 0x42,
    EPD_TSR = 0x43,
    EPD_CDI = 0x50,
    EPD_LPD = 0x51,
    EPD_TCON = 0x60,
    EPD_TRES = 0x61,
    EPD_TSGS = 0x62,
    EPD_REV = 0x70,
    EPD_FLG = 0x71,
    EPD_AMV = 0x80,
    EPD_VV = 0x81,
    EPD_VDCS = 0x82,
    EPD_PGM = 0xA0,
    EPD_APG = 0xA1,
    EPD_ROTP = 0xA2,
    EPD_CCSET = 0xE0,
    EPD_TSSET = 0xE5,
    EPD_LVSEL = 0xE6,
    EPD_PBC = 0xE7,
    EPD_PWS = 0xE8,
    EPD_AUTO = 0xE9,
    EPD_CHKSUM_PG = 0xEF,
    EPD_RM_LUT = 0xF0,
    EPD_OTP_BANK = 0xF1,
    EPD_RD_CHKSUM = 0xF2,
    EPD_CAL_CHKSUM = 0xF3,
    EPD_TDY = 0xF8,
    EPD_TDY_READ = 0xF9,
};

/* The vendor ("TDY") registers behind F8, and their values. */
enum {
    TDY_KEY = 0x60,
    TDY_VCOM_DRIVE = 0x73,
    TDY_BOOST_MODE = 0x7E,
    TDY_VCOM_OFF = 0x88,
    TDY_VGL_OFF = 0x92,
    TDY_OSCILLATOR = 0x93,
    TDY_PARTIAL_GATES = 0xA8,
    TDY_VCOM_START = 0xB8,
    TDY_VENDOR_ID = 0xC7,

    TDY_VCOM_DRIVE_STRONG = 0x05,
    TDY_VCOM_OFF_GROUNDED = 0x06,
    TDY_VGL_OFF_GROUNDED = 0x08,
    TDY_VGL_OFF_FLOATING = 0x00,
    TDY_OSCILLATOR_RUNS = 0x18,
    TDY_PARTIAL_GATES_ALL_ON = 0x3A,
    EPD_VENDOR_ID = 0x61,
};

enum {
    EPD_KEY = 0xA5, /* of DSLP, PGM, the vendor registers and an OTP bank */

    PSR_RST_N = 0x01,
    PSR_SHD_N = 0x02,
    PSR_SHL = 0x04,
    PSR_UD = 0x08,
    PSR_BLACK_WHITE = 0x10,
    PSR_REG_EN = 0x20,
    PSR_RES_SHIFT = 6,
    PSR_RES_720X540 = 2 << PSR_RES_SHIFT,

    PWR_INTERNAL_SUPPLIES = 0x03,
    PWR_VGHL_MASK = 0x07,
    PWR_LEVEL_MASK = 0x3F,
    PWR_VSHR_MASK = 0x7F,
    PWR_VSHR_MOST = 0x56,

    BTST_PERIOD_SHIFT = 6,
    PDRF_DFV_EN = 0x80,
    STG_VCOM_SHIFT = 2,
    STG_TEN_GROUPS = 0x0F,

    TSE_EXTERNAL = 0x80,
    TSE_NEGATIVE = 0x08,
    TSE_OFFSET_MASK = 0x07,

    CDI_BORDER_SHIFT = 6,
    CDI_BORDER_MASK = 0xC0,
    CDI_RED_IS_0 = 0x20,   /* DDX[1] */
    CDI_WHITE_IS_1 = 0x10, /* DDX[0] */
    CDI_10_LINES = 0x07,

    LPD_NORMAL = 0x01,
    LVSEL_MASK = 0x03,
    FLG_READY = 0x01,
    FLG_POWERED_OFF = 0x02,
    FLG_POWERED_ON = 0x04,
    FLG_I2C_IDLE = 0x10,

    AMV_ENABLE = 0x01,
    AMV_TIME_SHIFT = 4,
    AMV_5_SECONDS = 1 << AMV_TIME_SHIFT,
    VCOM_MASK = 0x3F,
    VCOM_MOST = 0x3A,

    CCSET_CCEIN = 0x01,
    CCSET_TSFIX = 0x02,
    PBC_PASS = 0x01,
    AUTO_REFRESH = 0xA5,
    AUTO_REFRESH_AND_SLEEP = 0xA7,
    RM_LUT_NORMAL = 0x10,
    OTP_BANK_REGISTERS_0 = 0x01,
    OTP_BANK_LUTS_0 = 0x02,
};

/* The parameters of PWR. */
enum {
    PWR_SOURCES,
    PWR_GATE,
    PWR_VSH,
    PWR_VSL,
    PWR_VSHR
};

enum {
    EPD_MOST_SOURCES = 800,
    EPD_MOST_GATES = 600,
    EPD_LUTS = 5, /* LUTC to LUTBB */
    EPD_GROUP_BYTES = 6,
    EPD_SHORT_LUT_GROUPS = 7,
    EPD_WINDOW_BYTES = 8,
    EPD_CLOSING_FRAMES = 2,
    EPD_CHECKSUM_BYTES = 13,
    EPD_MOST_VALUE_BYTES = 5, /* of any register but a LUT */

    EPD_MOST_WRITE_HZ = 10000000,
    EPD_MOST_READ_HZ = 4300000,
    EPD_SLOWEST_FRAME_RATE_HZ = 4,
    EPD_RESET_LOW_US = 500,
    EPD_RESET_BUSY_US = 1000,
    EPD_COLD_BELOW_C = 10,
    EPD_COLD_REST_MS = 5000,
    EPD_PROGRAM_WAIT_MS = 20,
};

/* Volts at code 0, and for each step. VSL is the negative of VSH. */
#define EPD_SOURCE_BASE_V 2.4
#define EPD_SOURCE_STEP_V 0.2
#define EPD_VSHR_STEP_V 0.1
#define EPD_VCOM_BASE_V (-0.1)
#define EPD_VCOM_STEP_V (-0.05)
#define EPD_GATE_BASE_V 20.0
#define EPD_LOW_SUPPLY_BASE_V 2.2
#define EPD_LOW_SUPPLY_STEP_V 0.1

/* Register values by opcode. */
struct epd_registers {
    uint8_t at[256][EPD_MOST_VALUE_BYTES];
};

extern const struct register_info epd_register_table[];

/* By the low six bits of OSC; 0 where the guide gives none. */
extern const uint8_t epd_frame_rates_hz[64];

/* The row of an opcode (for F8, of the key), or NULL. */
const struct register_info *epd_register(uint8_t opcode);
void epd_registers_reset(struct epd_registers *registers);
