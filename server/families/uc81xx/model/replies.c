/* What a chip answers, and what a twin learns from a real one's answers. */
#include <math.h>
#include <string.h>

#include "families/uc81xx/model/state.h"

enum {
    VIRTUAL_VCOM_CODE = 0x28, /* -2.1 V; the model's film is no particular one */
};

static int offset_c(const struct die *die)
{
    uint8_t tse = die_register(die, EPD_TSE);
    return (tse & TSE_NEGATIVE ? -1 : 1) * (tse & TSE_OFFSET_MASK);
}

static bool is_forced(const struct die *die)
{
    return die_register(die, EPD_CCSET) & CCSET_TSFIX;
}

static int temperature_eighths(const struct epd_model *epd, const struct die *die)
{
    if (is_forced(die))
        return 8 * (int8_t)die_register(die, EPD_TSSET);
    double celsius = epd->model.conditions.temperature_c + offset_c(die);
    if (die_register(die, EPD_TSE) & TSE_EXTERNAL)
        return (int)floor(8 * CLAMP(celsius, INT8_MIN, INT8_MAX));
    return 8 * (int)floor(CLAMP(celsius, COLDEST_READING_C, HOTTEST_READING_C));
}

int die_temperature_c(const struct epd_model *epd, const struct die *die)
{
    return (int)floor(temperature_eighths(epd, die) / 8.0);
}

static uint8_t status_flags(const struct epd_model *epd, const struct die *die)
{
    return FLG_I2C_IDLE | (die_is_ready(epd, die) ? FLG_READY : 0) |
           (die->core.booster_is_on ? FLG_POWERED_ON : FLG_POWERED_OFF);
}

/* `reply` is zeroed, and has room for the checksum. */
static void short_reply(const struct epd_model *epd, const struct die *die, uint8_t *reply)
{
    const struct core *core = &die->core;
    const uint8_t *bank = die_otp_bank(die);
    uint16_t temperature = (uint16_t)(temperature_eighths(epd, die) * 32);
    switch (core->command.opcode) {
    case EPD_TSC:
    case EPD_TSR:
        reply[0] = temperature >> 8;
        reply[1] = temperature;
        break;
    case EPD_LPD:
        reply[0] = model_has_fault(&epd->model, FAULT_SUPPLY_SAG) ? 0 : LPD_NORMAL;
        break;
    case EPD_PBC:
        reply[0] = model_has_fault(&epd->model, FAULT_CRACKED_PANEL) ? 0 : PBC_PASS;
        break;
    case EPD_REV:
        memcpy(reply, (bank ? bank : die->otp->fuses) + OTP_VERSION, 2);
        break;
    case EPD_FLG:
        reply[0] = status_flags(epd, die);
        break;
    case EPD_VV:
        reply[0] = core->has_measured_vcom ? VIRTUAL_VCOM_CODE : 0;
        break;
    case EPD_RD_CHKSUM:
        if (core->has_checksum)
            die_checksum(die, reply);
        break;
    case EPD_TDY_READ:
        if (core->vendor_index == TDY_VENDOR_ID)
            reply[0] = EPD_VENDOR_ID;
        else
            reply[0] = core->vendor[core->vendor_index];
        break;
    }
}

static void learn(struct epd_model *epd, struct die *die, const uint8_t *seen, size_t size)
{
    const struct open_command *command = &die->core.command;
    if (command->opcode == EPD_TDY_READ && die->core.vendor_index == TDY_VENDOR_ID &&
        !command->read)
        epd->doubts_replies = seen[0] != EPD_VENDOR_ID;
    if (epd->doubts_replies)
        return;
    if (command->opcode == EPD_TSC && !command->read && !is_forced(die))
        epd->model.conditions.temperature_c = (int8_t)seen[0] - offset_c(die);
    if (command->opcode != EPD_ROTP)
        return;
    die->otp = shared_block_for_writing(die->otp);
    for (size_t i = 0, at = command->read; i < size && at <= OTP_BYTES; i++, at++) {
        if (at)
            die->otp->fuses[at - 1] = seen[i];
    }
}

void die_reply(struct epd_model *epd, struct die *die, uint8_t *bytes, size_t size,
               const uint8_t *seen)
{
    struct open_command *command = &die->core.command;
    if (!command->is_open || command->is_ignored)
        return;
    if (die->core.task != TASK_NONE && command->opcode != EPD_FLG) {
        model_report(&epd->model, &epd_rule_busy,
                     "The reply to command %02X was read while the chip was busy, and means "
                     "nothing. Send the command, wait for BUSY, then read.",
                     command->opcode);
        return;
    }
    if (seen)
        learn(epd, die, seen, size);
    uint8_t reply[EPD_CHECKSUM_BYTES] = {0};
    short_reply(epd, die, reply);
    for (size_t i = 0; i < size; i++, command->read++) {
        size_t at = command->read;
        if (command->opcode == EPD_ROTP)
            bytes[i] = at && at <= OTP_BYTES ? die->otp->fuses[at - 1] : 0;
        else
            bytes[i] = at < sizeof reply ? reply[at] : 0;
    }
}
