/*
 * The OTP of a virtual programmed JD79686A, written out from the User Guide: the map of 4.2, the
 * init of 2.4 and the waveforms of 2.5. What a real factory burns is not known.
 */
#include <string.h>

#include "families/uc81xx/model/state.h"

enum {
    RANGES = 2
};

// clang-format off
static const uint8_t key_version_and_limits[] = {
    0xA5, 0x01, 0x00, 9, 127, 127, 127, 127, 127, 127, 127, 127, 127,
};

static const uint8_t defaults[] = {
    /* 020 key, R00, R01, R03 */      0xA5, 0x8F, 0x03, 0x00, 0x3F, 0x3F, 0x1A, 0x00,
    /* 028 R06, R16, -, RE6, RE8 */   0x57, 0x63, 0x31, 0x00, 0xFF, 0x03, 0x20, 0xFF,
    /* 030 -, R30, R41, R42 */        0xFF, 0xFF, 0xFF, 0x3C, 0x00, 0x00, 0x00, 0x00,
    /* 038 R50, R60, R61, R80, R82 */ 0x57, 0x04, 0x02, 0x88, 0x01, 0xE0, 0x10, 0x2C,
    /* 040 RE0, RE5, R62, RF0 */      0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x1F, 0x1F,
    /* 048 RF1, the slave, -, R26 */  0x03, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x0F,
};

/* A waveform's tables differ only in their level bytes. The cold range ends with VCOM floating. */
struct factory_waveform {
    uint8_t supply[SLOT_LUTS];
    uint8_t timing[RANGES][UC_SHORT_LUT_GROUPS][UC_GROUP_BYTES - 1];
    uint8_t levels[UC_LUTS][UC_SHORT_LUT_GROUPS];
};

#define BLACK_WHITE_TIMING {0x19, 1, 0x19, 1, 1}, {0x14, 1, 0x14, 1, 2}, {0x19, 1, 0x19, 1, 1}
static const struct factory_waveform black_white = {
    {0x3C, 0x3F, 0x3F, 0x28, 0x2C},
    {{BLACK_WHITE_TIMING, {1, 0, 0, 0, 1}}, {BLACK_WHITE_TIMING}},
    {{0x00, 0x00, 0x00, 0xC0}, {0x40, 0x84, 0x80}, {0x40, 0x84, 0x80}, {0x08, 0x84, 0x04},
     {0x08, 0x84, 0x04}},
};

#define RED_TIMING {0x51, 0x51, 0x51, 0x54, 1}, {0x28, 0x28, 0, 0, 5}, {0x14, 1, 0x14, 1, 0x0F},   \
                   {0x28, 0x28, 0x14, 0, 5}, {4, 0x3C, 2, 0x1E, 7}, {3, 0x32, 2, 0x1E, 4}
static const struct factory_waveform red = {
    {0x3C, 0x3F, 0x3F, 0x1A, 0x2C},
    {{RED_TIMING, {0x10, 0x10, 1, 0, 1}}, {RED_TIMING, {0x10, 0x10, 0, 0, 1}}},
    {{[6] = 0x0C}, {0}, {0xA8, 0x80, 0x48, 0x18, 0xB4, 0xB4, 0xF0}, {0x90, 0x10, 0x48, 0x80},
     {0x90, 0x80, 0x48, 0x10}},
};
// clang-format on

static void put_range(const struct factory_waveform *waveform, size_t range, uint8_t *slot)
{
    static const uint8_t table_offsets[UC_LUTS] = {0x09, 0x45, 0x6F, 0xAB, 0xD5};
    memset(slot, 0, OTP_SLOT_BYTES - 1);
    memcpy(slot, waveform->supply, sizeof waveform->supply);
    for (size_t table = 0; table < UC_LUTS; table++) {
        for (size_t g = 0; g < UC_SHORT_LUT_GROUPS; g++) {
            uint8_t *group = slot + table_offsets[table] + g * UC_GROUP_BYTES;
            memcpy(group + 1, waveform->timing[range][g], UC_GROUP_BYTES - 1);
            bool is_cold_only = table == 0 && range > 0;
            group[0] = is_cold_only ? 0 : waveform->levels[table][g];
        }
    }
}

static void put_pair(uint8_t *bytes, uint32_t first, uint32_t second)
{
    memcpy(bytes, (uint8_t[]){first >> 8, first, second >> 8, second}, 4);
}

void die_burn_factory_image(const struct uc_model *uc, struct die *die)
{
    uint8_t *bank = die->otp->fuses;
    memcpy(bank, key_version_and_limits, sizeof key_version_and_limits);
    memcpy(bank + OTP_DEFAULTS_KEY, defaults, sizeof defaults);
    put_pair(bank + 0x03A, uc->glass_width, uc->glass_height);
    put_pair(bank + 0x042, uc->first_source, uc->first_gate);
    if (!uc->film_has_red) {
        bank[0x021] = 0x9F; /* R00 with BWR */
        bank[0x026] = 0x28; /* VSHR */
        bank[0x038] = 0x97; /* a white border */
        bank[0x04F] = 0x00; /* R26 */
    }
    if (uc->die_count > 1) {
        bank[0x022] = die == uc->dies ? 0x03 : 0x00; /* only the master makes the rails */
        bank[0x02A] = 0x34;                          /* R06 of 2.4.2 */
        bank[0x040] = 0x01;                          /* RE0 */
    }
    for (size_t range = 0; range < RANGES; range++)
        put_range(uc->film_has_red ? &red : &black_white, range,
                  bank + OTP_SLOTS + range * OTP_SLOT_BYTES);
}
