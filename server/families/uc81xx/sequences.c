/* The pieces of script that the User Guide's flows are made of. */
#include <string.h>

#include "base/clock.h"
#include "families/uc81xx/driver.h"

enum {
    RESET_LOW_MS = 2,
    RESET_WAIT_MS = 10,
    /* How soon BUSY falls after a command is not documented. */
    BUSY_FALL_US = 200,
    BOOSTER_OFF_MS = 100,
    SLEEP_WAIT_MS = 10,
    /* The slave's BUSY is not wired, so it is given this long. */
    SLAVE_BUSY_MS = 100,
};

void epd_write_wait(const struct epd *epd, struct script *script, uint64_t timeout_us)
{
    uint64_t usual_us = settings_number(epd->driver.settings, "busy_timeout_ms") * US_PER_MS;
    script_delay_us(script, BUSY_FALL_US);
    script_wait(script, WAIT_BUSY, timeout_us ? timeout_us : usual_us);
}

void epd_write_command_and_wait(const struct epd *epd, struct script *script, uint8_t opcode)
{
    SCRIPT_CMD(script, opcode);
    epd_write_wait(epd, script, 0);
}

void epd_write_select(const struct epd *epd, struct script *script, enum chip_select chips)
{
    if (epd->profile.chip_count > 1)
        script_select(script, chips);
}

static void write_value(struct script *script, const struct epd_init *init, uint8_t opcode)
{
    SCRIPT_CMD(script, opcode);
    script_add_bytes(script, init->values.at[opcode], epd_register(opcode)->size);
}

void epd_write_register(const struct epd *epd, struct script *script, uint8_t opcode)
{
    const struct epd_init *live = epd->live;
    if (epd->profile.chip_count == 1 ||
        memcmp(live[0].values.at[opcode], live[1].values.at[opcode], EPD_MOST_VALUE_BYTES) == 0) {
        write_value(script, live, opcode);
        return;
    }
    for (enum chip_select chip = CHIP_0; chip <= CHIP_1; chip++) {
        script_select(script, chip);
        write_value(script, &live[chip], opcode);
    }
    script_select(script, CHIP_BOTH);
}

void epd_write_reset(const struct epd *epd, struct script *script)
{
    script_pin(script, PIN_RESET, false);
    script_delay_ms(script, RESET_LOW_MS);
    script_pin(script, PIN_RESET, true);
    script_delay_ms(script, RESET_WAIT_MS);
    epd_write_wait(epd, script, 0);
}

static void write_vendor_key(struct script *script)
{
    SCRIPT_CMD(script, EPD_DUMMY, 0x00);
    SCRIPT_CMD(script, EPD_TDY, TDY_KEY, EPD_KEY);
}

void epd_write_init(const struct epd *epd, struct script *script)
{
    /* The User Guide's order, then what it leaves out. */
    static const uint8_t order[] = {
        EPD_PSR,  EPD_PWR,         EPD_BTST, EPD_OSC,     EPD_CDI,   EPD_TRES,
        EPD_VDCS, EPD_PWS,         EPD_TCON, EPD_SET_STG, EPD_CCSET, EPD_TSSET,
        EPD_PFS,  EPD_LUTC_OPTION, EPD_TSGS, EPD_LVSEL,   EPD_TSE,   EPD_RM_LUT,
    };
    for (size_t chip = 0; chip < epd->profile.chip_count; chip++) {
        const struct epd_init *init = &epd->live[chip];
        epd_write_select(epd, script, chip);
        write_vendor_key(script);
        for (size_t i = 0; i < init->vendor_count; i++)
            SCRIPT_CMD(script, EPD_TDY, init->vendor[i].index, init->vendor[i].value);
        for (size_t i = 0; i < COUNT_OF(order); i++) {
            if (init->is_sent[order[i]] && order[i] == EPD_TSE)
                SCRIPT_CMD(script, EPD_PMES);
            if (init->is_sent[order[i]])
                write_value(script, init, order[i]);
        }
    }
    epd_write_select(epd, script, CHIP_BOTH);
}

/* The guide has the booster on for this, and BUSY may stay low afterwards. */
void epd_write_sleep(const struct epd *epd, struct script *script)
{
    epd_write_command_and_wait(epd, script, EPD_PON);
    SCRIPT_CMD(script, EPD_DSLP, EPD_KEY);
    script_delay_ms(script, SLEEP_WAIT_MS);
}

void epd_write_slow_command(const struct epd *epd, struct script *script, enum chip_select chip,
                            uint8_t opcode)
{
    SCRIPT_CMD(script, opcode);
    if (chip == CHIP_1)
        script_delay_ms(script, SLAVE_BUSY_MS);
    else
        epd_write_wait(epd, script, 0);
}

void epd_write_slow_read(const struct epd *epd, struct script *script, enum chip_select chip,
                         uint8_t opcode, uint32_t size)
{
    epd_write_slow_command(epd, script, chip, opcode);
    script_command(script, COMMAND_DATA, NULL, 0)->command.read_size = size;
}

void epd_write_vendor_id_read(struct script *script)
{
    write_vendor_key(script);
    SCRIPT_CMD(script, EPD_TDY, TDY_VENDOR_ID);
    script_read(script, EPD_TDY_READ, 1);
}

/* A busy chip ignores the command, and the reset then stops its booster. */
void epd_write_power_down(const struct driver *driver, struct script *script)
{
    if (driver->spec->wiring.bus.lines & BIT(LINE_OTP_VOLTAGE))
        script_pin(script, PIN_OTP_VOLTAGE, false);
    SCRIPT_CMD(script, EPD_POF);
    script_delay_ms(script, BOOSTER_OFF_MS);
    script_pin(script, PIN_RESET, false);
    script_power(script, false);
}
