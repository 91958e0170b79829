#include <stdio.h>
#include <string.h>

#include "families/uc81xx/otp_image.h"

const struct otp_default epd_otp_defaults[] = {
    {0x21, EPD_PSR},      {0x22, EPD_PWR},     {0x27, EPD_PFS},
    {0x28, EPD_BTST},     {0x2D, EPD_LVSEL},   {0x2E, EPD_PWS},
    {0x33, EPD_OSC},      {0x34, EPD_TSE},     {0x35, EPD_TSW},
    {0x38, EPD_CDI},      {0x39, EPD_TCON},    {0x3A, EPD_TRES},
    {0x3E, EPD_AMV},      {0x3F, EPD_VDCS},    {0x40, EPD_CCSET},
    {0x41, EPD_TSSET},    {0x42, EPD_TSGS},    {0x46, EPD_RM_LUT},
    {0x48, EPD_OTP_BANK}, {0x4F, EPD_SET_STG}, {0},
};

bool epd_otp_is_blank(const uint8_t *bytes, size_t size)
{
    return bytes[0] == OTP_BLANK && memcmp(bytes, bytes + 1, size - 1) == 0;
}

struct epd_registers epd_otp_defaults_of(const uint8_t *bank)
{
    struct epd_registers values;
    epd_registers_reset(&values);
    if (!bank || bank[OTP_DEFAULTS_KEY] != EPD_KEY)
        return values;
    for (const struct otp_default *row = epd_otp_defaults; row->offset; row++)
        memcpy(values.at[row->opcode], bank + row->offset, epd_register(row->opcode)->size);
    uint8_t enables = bank[OTP_SUPPLY_ENABLES], saving = bank[OTP_POWER_SAVING];
    values.at[EPD_PWR][PWR_SOURCES] = (enables & 1) << 1 | (enables >> 1 & 1);
    values.at[EPD_PWS][0] = (saving >> 3 & 7) << 4 | (saving & 7);
    return values;
}

size_t epd_otp_range_count(const uint8_t *remap)
{
    return OTP_SLOT_COUNT - (!(remap[1] & RM_LUT_NORMAL) ? 2 : !(remap[0] & RM_LUT_NORMAL));
}

size_t epd_slot_offset(uint8_t lut_opcode)
{
    size_t offset = SLOT_LUTS;
    for (uint8_t opcode = EPD_LUTC; opcode < lut_opcode; opcode++)
        offset += epd_register(opcode)->size;
    return offset;
}

static const char *dispute_at(uint32_t offset)
{
    if (offset == OTP_DFV_EN || offset == OTP_SOURCE_START_HIGH || offset == OTP_SLAVE_START ||
        offset == OTP_GROUP_COUNTS)
        return "Section 4.2 says to fill it with FF, and the table in 4.2.2 gives 00.";
    if (offset == OTP_POWER_SAVING)
        return "Section 3.1.39 gives it two fields of 4 bits, and the table in 4.2.2 two of 3.";
    return NULL;
}

static const char *name_in_slot(uint32_t offset)
{
    static const char *const luts[EPD_LUTS] = {"LUTC", "LUTWW", "LUTBW or LUTR", "LUTWB or LUTW",
                                               "LUTBB or LUTB"};
    if (offset < SLOT_LUTS)
        return "levels and frame rate";
    for (size_t i = 0; i < EPD_LUTS; i++) {
        if (offset < epd_slot_offset(EPD_LUTC + i + 1))
            return luts[i];
    }
    return "reserved";
}

static const char *name_in_header(uint32_t offset)
{
    static const struct {
        uint32_t first, end;
        const char *name;
    } parts[] = {
        {OTP_BANK_KEY, OTP_VERSION, "bank key"},
        {OTP_VERSION, OTP_LIMITS, "version"},
        {OTP_LIMITS, OTP_LIMITS + OTP_LIMIT_COUNT, "temperature limits"},
        {OTP_DEFAULTS_KEY, OTP_DEFAULTS_KEY + 1, "key of the defaults"},
        {OTP_DFV_EN, OTP_DFV_EN + 1, "DFV_EN"},
        {OTP_SLAVE_PSR, OTP_SLAVE_START, "slave PSR"},
        {OTP_SLAVE_START, OTP_SLAVE_END, "slave TSGS"},
        {OTP_CHECKSUM, OTP_CHECKSUM + EPD_CHECKSUM_BYTES, "checksum"},
        {OTP_VENDOR, OTP_SLOTS, "vendor"},
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (offset >= parts[i].first && offset < parts[i].end)
            return parts[i].name;
    }
    for (const struct otp_default *row = epd_otp_defaults; row->offset; row++) {
        const struct register_info *info = epd_register(row->opcode);
        if (offset >= row->offset && offset < (uint32_t)row->offset + info->size)
            return info->name;
    }
    return "reserved";
}

void epd_otp_describe_byte(uint32_t offset, struct otp_byte_info *info)
{
    *info = (struct otp_byte_info){.is_vendors = offset >= OTP_VENDOR && offset < OTP_SLOTS,
                                   .dispute = dispute_at(offset)};
    if (offset < OTP_SLOTS)
        snprintf(info->name, sizeof info->name, "%s", name_in_header(offset));
    else
        snprintf(info->name, sizeof info->name, "range %u: %s", offset / OTP_SLOT_BYTES - 1,
                 name_in_slot(offset % OTP_SLOT_BYTES));
}
