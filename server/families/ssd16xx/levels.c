/* The voltages of commands 04h and 2Ch, from the SSD1680's command table. */
#include <math.h>

#include "families/ssd16xx/lut.h"

/* Codes from `first` to `last` give `first_v`, and `step_v` more for each. */
struct scale {
    uint8_t first, last;
    double first_v, step_v;
    uint8_t stride; /* between the codes that the datasheet lists */
};

static const struct scale low_vsh = {0x8E, 0xCE, 2.4, 0.1, 1};
static const struct scale high_vsh = {0x23, 0x4B, 9, 0.2, 1};
static const struct scale vsl = {0x0A, 0x3A, -5, -0.25, 2};
/* The datasheet lists every fourth code, and published tables use those between. */
static const struct scale vcom = {0x08, 0x78, -0.2, -0.025, 1};

static uint8_t encode(const struct scale *scale, double volts)
{
    double code = round((volts - scale->first_v) / scale->step_v / scale->stride) * scale->stride;
    return (uint8_t)CLAMP(scale->first + code, scale->first, scale->last);
}

static bool decode(const struct scale *scale, uint8_t code, double *volts)
{
    if (code < scale->first || code > scale->last)
        return false;
    *volts = round((scale->first_v + scale->step_v * (code - scale->first)) * 1000) / 1000;
    return true;
}

static uint8_t encode_vsh(double volts)
{
    return encode(volts < high_vsh.first_v - low_vsh.step_v ? &low_vsh : &high_vsh, volts);
}

static bool decode_vsh(uint8_t code, double *volts)
{
    return decode(&low_vsh, code, volts) || decode(&high_vsh, code, volts);
}

void ssd16_source_levels_encode(const struct drive_supply *supply, uint8_t *bytes)
{
    bytes[0] = encode_vsh(supply->vsh_v);
    bytes[1] = encode_vsh(supply->vshr_v);
    bytes[2] = encode(&vsl, supply->vsl_v);
}

/* Published tables for black and white ink give VSH2, which they do not use, the code 00h. */
bool ssd16_source_levels_decode(const uint8_t *bytes, struct drive_supply *supply)
{
    decode_vsh(bytes[1], &supply->vshr_v);
    bool has_vsh = decode_vsh(bytes[0], &supply->vsh_v);
    return decode(&vsl, bytes[2], &supply->vsl_v) && has_vsh;
}

uint8_t ssd16_vcom_encode(double volts)
{
    return encode(&vcom, volts);
}

void ssd16_vcom_decode(uint8_t code, struct drive_supply *supply)
{
    decode(&vcom, code, &supply->vcom_v);
}
