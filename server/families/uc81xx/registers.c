#include "families/uc81xx/registers.h"

#include <string.h>

#define MEANINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const struct register_field psr[] = {
    {"RES", "Resolution while TRES is zero", 0, 6, 2,
     .meanings = MEANINGS("600x448", "640x480", "720x540", "800x600")},
    {"REG_EN", "Where waveforms come from", 0, 5, 1, .meanings = MEANINGS("OTP", "registers")},
    {"BWR", "Inks", 0, 4, 1, .meanings = MEANINGS("black, white and red", "black and white")},
    {"UD", "Gate scan", 0, 3, 1, .meanings = MEANINGS("last to first", "first to last")},
    {"SHL", "Source shift", 0, 2, 1, .meanings = MEANINGS("last to first", "first to last")},
    {"SHD_N", "Booster", 0, 1, 1, .meanings = MEANINGS("held off", "allowed")},
    {"RST_N", "Soft reset", 0, 0, 1, .meanings = MEANINGS("reset", "no effect")},
    {0},
};

static const struct register_field pwr[] = {
    {"VDS_EN", "Source supplies", 0, 1, 1, .meanings = MEANINGS("external", "internal")},
    {"VDG_EN", "Gate supplies", 0, 0, 1, .meanings = MEANINGS("external", "internal")},
    {"VCOM_HV", "VCOM swing", 1, 3, 1, .meanings = MEANINGS("VSH and VSL", "VGH and VGL")},
    {"VGHL_LV", "Gate level", 1, 0, 3, .unit = "V", .scale = -1, .offset = EPD_GATE_BASE_V},
    {"VSH", "Source level towards black", 2, 0, 6, .unit = "V", .scale = EPD_SOURCE_STEP_V,
     .offset = EPD_SOURCE_BASE_V},
    {"VSL", "Source level towards white", 3, 0, 6, .unit = "V", .scale = -EPD_SOURCE_STEP_V,
     .offset = -EPD_SOURCE_BASE_V},
    {"VSHR", "Source level for red", 4, 0, 7, .unit = "V", .scale = EPD_VSHR_STEP_V,
     .offset = EPD_SOURCE_BASE_V},
    {0},
};

static const struct register_field pfs[] = {
    {"VSH_OFF", "Delay before VSH falls", 0, 4, 2,
     .meanings = MEANINGS("5 ms", "10 ms", "20 ms", "40 ms")},
    {"VSL_OFF", "Delay before VSL falls", 0, 2, 2,
     .meanings = MEANINGS("5 ms", "10 ms", "20 ms", "40 ms")},
    {"VSHR_OFF", "Delay before VSHR falls", 0, 0, 2,
     .meanings = MEANINGS("5 ms", "10 ms", "20 ms", "40 ms")},
    {0},
};

static const struct register_field btst[] = {
    {"PHA_PERIOD", "Soft-start time of phase A", 0, 6, 2, .unit = "ms", .scale = 10, .offset = 10},
    {"PHA_STRENGTH", "Drive strength of phase A, less 1", 0, 3, 3},
    {"PHA_OFF_TIME", "Least off time of phase A, less 1", 0, 0, 3},
    {"PHB_PERIOD", "Soft-start time of phase B", 1, 6, 2, .unit = "ms", .scale = 10, .offset = 10},
    {"PHB_STRENGTH", "Drive strength of phase B, less 1", 1, 3, 3},
    {"PHB_OFF_TIME", "Least off time of phase B, less 1", 1, 0, 3},
    {"PHC_STRENGTH", "Drive strength of phase C, less 1", 2, 3, 3},
    {"PHC_OFF_TIME", "Least off time of phase C, less 1", 2, 0, 3},
    {0},
};

static const struct register_field window[] = {
    {"X", "Left column, a multiple of 8", 0, 0, 10},
    {"Y", "Top row", 2, 0, 10},
    {"W", "Width, a multiple of 8", 4, 0, 10},
    {"L", "Height", 6, 0, 10},
    {0},
};

static const struct register_field option[] = {
    {"XON", "Groups with all gates on, a bit each", 0, 0, 10},
    {"VCOM_H", "Groups with high VCOM, a bit each", 2, 0, 10},
    {0},
};

static const struct register_field stg[] = {
    {"VCOM_STG", "Groups in LUTC with red", 0, 2, 2, .unit = "groups", .scale = 1, .offset = 7},
    {"B2W_STG", "Groups in LUTR", 0, 0, 2, .unit = "groups", .scale = 1, .offset = 7},
    {0},
};

static const struct register_field osc[] = {
    {"M", "The frame rate is about 200/7 Hz times M over N", 0, 3, 3},
    {"N", "See M", 0, 0, 3},
    {0},
};

static const struct register_field tsc[] = {
    {"TS", "Degrees Celsius, in two's complement", 0, 0, 8},
    {"FRACTION", "From an external sensor", 1, 5, 3, .unit = "°C", .scale = 0.125, .offset = 0},
    {0},
};

static const struct register_field tse[] = {
    {"TSE", "Sensor", 0, 7, 1, .meanings = MEANINGS("internal", "external")},
    {"TO_SIGN", "Sign of the offset", 0, 3, 1, .meanings = MEANINGS("plus", "minus")},
    {"TO", "Size of the offset", 0, 0, 3, .unit = "°C", .scale = 1, .offset = 0},
    {0},
};

static const struct register_field cdi[] = {
    {"VBD", "The border's LUT; see DDX0 and BWR", 0, 6, 2},
    {"DDX1", "Red data", 0, 5, 1, .meanings = MEANINGS("1 is red", "0 is red")},
    {"DDX0", "Black and white data", 0, 4, 1, .meanings = MEANINGS("1 is black", "1 is white")},
    {"CDI", "From VCOM to data", 0, 0, 4, .unit = "lines", .scale = -1, .offset = 17},
    {0},
};

static const struct register_field lpd[] = {
    {"LPD", "Supply", 0, 0, 1, .meanings = MEANINGS("low", "normal")},
    {0},
};

static const struct register_field tcon[] = {
    {"S2G", "From source to gate", 0, 4, 4, .unit = "clocks", .scale = 2, .offset = 2},
    {"G2S", "From gate to source", 0, 0, 4, .unit = "clocks", .scale = 2, .offset = 2},
    {0},
};

static const struct register_field tres[] = {
    {"HRES", "Columns of this chip, a multiple of 8", 0, 0, 10},
    {"VRES", "Rows", 2, 0, 10},
    {0},
};

static const struct register_field tsgs[] = {
    {"S_START", "First source, a multiple of 8", 0, 0, 10},
    {"GSCAN", "Gate scan", 2, 4, 1, .meanings = MEANINGS("normal", "cascade type 2")},
    {"G_START", "First gate", 2, 0, 10},
    {0},
};

static const struct register_field rev[] = {
    {"REV", "Version of the OTP contents", 0, 0, 16, .low_byte_first = true},
    {0},
};

static const struct register_field flg[] = {
    {"PON", "Booster on", 0, 2, 1},
    {"POF", "Booster off", 0, 1, 1},
    {"BUSY_N", "State", 0, 0, 1, .meanings = MEANINGS("busy", "ready")},
    {0},
};

static const struct register_field amv[] = {
    {"AMVT", "Sensing time", 0, 4, 2, .meanings = MEANINGS("3 s", "5 s", "8 s", "10 s")},
    {"XON", "All gates on", 0, 3, 1},
    {"AMVS", "Sources", 0, 2, 1, .meanings = MEANINGS("0 V", "VSHR")},
    {"AMV", "Result", 0, 1, 1, .meanings = MEANINGS("in VV", "analogue")},
    {"AMVE", "Starts the measurement", 0, 0, 1},
    {0},
};

static const struct register_field vcom[] = {
    {"VCOM", "DC level", 0, 0, 6, .unit = "V", .scale = EPD_VCOM_STEP_V, .offset = EPD_VCOM_BASE_V},
    {0},
};

static const struct register_field ccset[] = {
    {"TSFIX", "Temperature", 0, 1, 1, .meanings = MEANINGS("from the sensor", "from TSSET")},
    {"CCEIN", "Clock for the slave", 0, 0, 1, .meanings = MEANINGS("off", "on")},
    {0},
};

static const struct register_field lvsel[] = {
    {"LVD_SEL", "Threshold", 0, 0, 2, .unit = "V", .scale = EPD_LOW_SUPPLY_STEP_V,
     .offset = EPD_LOW_SUPPLY_BASE_V},
    {0},
};

static const struct register_field pbc[] = {
    {"PSTA", "Glass", 0, 0, 1, .meanings = MEANINGS("broken", "whole")},
    {0},
};

static const struct register_field pws[] = {
    {"VCOM_W", "For VCOM", 0, 4, 4, .unit = "lines", .scale = 1, .offset = 0},
    {"SD_W", "For the sources", 0, 0, 4, .unit = "ns", .scale = 660, .offset = 0},
    {0},
};

static const struct register_field bank[] = {
    {"LUT_BANK0", "Waveforms go to", 0, 1, 1, .meanings = MEANINGS("bank 1", "bank 0")},
    {"REG_BANK0", "Defaults go to", 0, 0, 1, .meanings = MEANINGS("bank 1", "bank 0")},
    {0},
};

static const uint8_t empty_lut[60];

#define ROW(id, text, kind, bytes, field_table, section)                                           \
    .name = #id, .description = (text), .access = (kind), .page = ANY_PAGE, .opcode = EPD_##id,    \
    .size = (bytes), .fields = (field_table), .source = EPD_GUIDE section
#define ACTION(id, text, bytes, fields, section)                                                   \
    {                                                                                              \
        ROW(id, text, ACCESS_COMMAND, bytes, fields, section)                                      \
    }
#define READ(id, text, bytes, fields, section)                                                     \
    {                                                                                              \
        ROW(id, text, ACCESS_READ, bytes, fields, section)                                         \
    }
#define LUT(id, text, bytes, section)                                                              \
    {                                                                                              \
        ROW(id, text, ACCESS_WRITE, bytes, NULL, section), .reset = empty_lut                      \
    }
/* The last arguments are the value at reset. */
#define WRITE(id, text, fields, section, ...)                                                      \
    {                                                                                              \
        ROW(id, text, ACCESS_WRITE, sizeof((uint8_t[]){__VA_ARGS__}), fields, section),            \
            .reset = (const uint8_t[])                                                             \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define VENDOR(id, text)                                                                           \
    {                                                                                              \
        .name = #id, .description = (text), .access = ACCESS_WRITE, .page = ANY_PAGE,              \
        .opcode = EPD_TDY, .indexed = true, .index = (id), .size = 1, .source = EPD_GUIDE "3.2"    \
    }

const struct register_info epd_register_table[] = {
    WRITE(PSR, "Panel setting", psr, "3.1.1", 0x8F),
    WRITE(PWR, "Supply levels", pwr, "3.1.2", 0x03, 0x00, 0x3F, 0x3F, 0x0F),
    ACTION(POF, "Booster off", 0, NULL, "3.1.3"),
    WRITE(PFS, "Power-off sequence", pfs, "4.2.2", 0x00),
    ACTION(PON, "Booster on", 0, NULL, "3.1.4"),
    ACTION(PMES, "Power the sensors", 0, NULL, "3.1.5"),
    WRITE(BTST, "Booster soft start", btst, "3.1.6", 0x17, 0x17, 0x17),
    ACTION(DSLP, "Deep sleep, with A5", 1, NULL, "3.1.7"),
    ACTION(DUMMY, "Goes before the first vendor command", 1, NULL, "3.2"),
    ACTION(DTM1, "Old plane, black and white plane, or OTP image", 0, NULL, "3.1.8"),
    ACTION(DSP, "Data stop; not needed", 0, NULL, "2.6"),
    ACTION(DRF, "Refresh", 0, NULL, "3.1.9"),
    ACTION(DTM2, "New plane, or red plane", 0, NULL, "3.1.10"),
    ACTION(PDTM1, "A window of the DTM1 plane", 8, window, "3.1.11"),
    ACTION(PDTM2, "A window of the DTM2 plane", 8, window, "3.1.12"),
    ACTION(PDRF, "Refresh a window", 8, window, "3.1.13"),
    LUT(LUTC, "VCOM waveform", 60, "3.1.14"),
    LUT(LUTWW, "White-to-white waveform", 42, "3.1.15"),
    LUT(LUTBW, "Black-to-white waveform, or to red", 60, "3.1.16"),
    LUT(LUTWB, "White-to-black waveform, or to white", 42, "3.1.17"),
    LUT(LUTBB, "Black-to-black waveform, or to black", 42, "3.1.18"),
    WRITE(LUTC_OPTION, "Gate and VCOM options by group", option, "3.1.19", 0x00, 0x00, 0x00, 0x00),
    WRITE(SET_STG, "Group counts with red", stg, "3.1.20", 0x00),
    WRITE(OSC, "Frame rate", osc, "3.1.21", 0x3C),
    READ(TSC, "Temperature", 2, tsc, "3.1.22"),
    WRITE(TSE, "Sensor choice and offset", tse, "3.1.23", 0x00),
    WRITE(TSW, "Write to the external sensor", NULL, "4.2.2", 0x00, 0x00, 0x00),
    READ(TSR, "Read the external sensor", 2, NULL, "2.6"),
    WRITE(CDI, "Border, polarity and VCOM interval", cdi, "3.1.24", 0xD7),
    READ(LPD, "Low supply", 1, lpd, "3.1.25"),
    WRITE(TCON, "Gate and source non-overlap", tcon, "3.1.26", 0x00),
    WRITE(TRES, "Resolution", tres, "3.1.27", 0x00, 0x00, 0x00, 0x00),
    WRITE(TSGS, "First source and gate", tsgs, "3.1.28", 0x00, 0x00, 0x00, 0x00),
    READ(REV, "OTP revision", 2, rev, "3.1.29"),
    READ(FLG, "Status, laid out as on sibling chips", 1, flg, "2.6"),
    WRITE(AMV, "Measure VCOM", amv, "3.1.30", 0x10),
    READ(VV, "Measured VCOM", 1, vcom, "3.1.31"),
    WRITE(VDCS, "VCOM level", vcom, "3.1.32", 0x1F),
    ACTION(PGM, "OTP program mode, with A5", 1, NULL, "3.1.33"),
    ACTION(APG, "Burn the OTP", 0, NULL, "3.1.34"),
    {ROW(ROTP, "Read the OTP", ACCESS_COMMAND, 0, NULL, "3.1.35"), .only_reads = true},
    WRITE(CCSET, "Cascade and forced temperature", ccset, "3.1.36", 0x00),
    WRITE(TSSET, "Forced temperature", NULL, "3.1.37", 0x00),
    WRITE(LVSEL, "Low-supply threshold", lvsel, "4.2.2", 0x03),
    READ(PBC, "Panel-break check", 1, pbc, "3.1.38"),
    WRITE(PWS, "Power saving", pws, "3.1.39", 0x00),
    ACTION(AUTO, "Automatic sequence, with A5 or A7", 1, NULL, "3.1.40"),
    ACTION(CHKSUM_PG, "Burn the checksum", 0, NULL, "3.1.35"),
    WRITE(RM_LUT, "Use of the last two OTP slots", NULL, "4.1.1", 0x1F, 0x1F),
    WRITE(OTP_BANK, "The bank to burn", bank, "3.1.41", 0x03),
    READ(RD_CHKSUM, "OTP checksum, after CAL_CHKSUM", 13, NULL, "4.1.5"),
    ACTION(CAL_CHKSUM, "Work out the OTP checksum", 0, NULL, "4.1.5"),
    VENDOR(TDY_KEY, "A5 opens the vendor registers"),
    VENDOR(TDY_VCOM_DRIVE, "VCOM drive strength; 05"),
    VENDOR(TDY_BOOST_MODE, "31 constant on-time, 01 current mode"),
    VENDOR(TDY_VCOM_OFF, "VCOM at power-off: 06 grounded, 02 floating"),
    VENDOR(TDY_VGL_OFF, "VGL at power-off: 08 grounded, 00 floating (below 10 C)"),
    VENDOR(TDY_OSCILLATOR, "18 keeps running, 1A stops, 19 for a 2+2 cascade"),
    VENDOR(TDY_PARTIAL_GATES, "Gates outside a partial window: 3A all on, 32 not"),
    VENDOR(TDY_VCOM_START, "VCOM at the start: 80 at its DC level, A0 floating"),
    READ(TDY_READ, "The vendor ID, 61, after F8 C7", 1, NULL, "3.3"),
    {0},
};

// clang-format off
const uint8_t epd_frame_rates_hz[64] = {
    0,   0,   0,  0,  0,  0,  0,  0,
    0,  29,  14, 10,  7,  6,  5,  4,
    0,  57,  29, 19, 14, 11, 10,  8,
    0,  86,  43, 29, 21, 17, 14, 12,
    0, 114,  57, 38, 29, 23, 19, 16,
    0, 150,  72, 48, 36, 29, 24, 20,
    0, 171,  86, 57, 43, 34, 29, 24,
    0, 200, 100, 67, 50, 40, 33, 29,
};
// clang-format on

const struct register_info *epd_register(uint8_t opcode)
{
    for (const struct register_info *info = epd_register_table; info->name; info++) {
        if (info->opcode == opcode)
            return info;
    }
    return NULL;
}

void epd_registers_reset(struct epd_registers *registers)
{
    *registers = (struct epd_registers){0};
    for (const struct register_info *info = epd_register_table; info->name; info++) {
        if (info->reset && info->size <= EPD_MOST_VALUE_BYTES)
            memcpy(registers->at[info->opcode], info->reset, info->size);
    }
}
