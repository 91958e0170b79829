/* Which waveform a refresh runs, and whether it is safe. */
#include <math.h>
#include <string.h>

#include "families/epaper/dose.h"
#include "families/uc81xx/model/state.h"

#define FALLBACK_FRAME_RATE_HZ 50
/* How much of its levels a booster reaches on a sagging supply. */
#define SAGGING_SHARE 0.25

static size_t groups_run(const struct uc_values *values, enum uc_register table)
{
    enum uc_field chooser = table == UC_LUTC ? FIELD_VCOM_GROUPS : FIELD_RED_GROUPS;
    size_t held = uc_size(values->traits, table) / UC_GROUP_BYTES;
    if (uc_get(values, FIELD_BLACK_WHITE))
        return MIN(held, UC_SHORT_LUT_GROUPS);
    if (table == UC_LUTWW)
        return 0;
    return uc_has(values->traits, chooser)
               ? MIN(held, UC_SHORT_LUT_GROUPS + uc_get(values, chooser))
               : held;
}

uint32_t die_load_drive(const struct uc_model *uc, const struct die *die, struct ink_drive *drive)
{
    struct uc_values values = die->core.values;
    bool is_in_otp = !die_get(die, FIELD_REG_EN);
    if (is_in_otp && !die_load_otp_waveform(uc, die, &values))
        return 0;
    static const enum uc_field levels[] = {FIELD_VSH, FIELD_VSL, FIELD_VSHR};
    for (const enum uc_field *level = levels; level < levels + COUNT_OF(levels); level++) {
        uint32_t max_code = register_field_max_code(uc->traits->fields[*level].field);
        uc_set(&values, *level, MIN(uc_get(&values, *level), max_code));
    }
    double share = model_has_fault(&uc->chip.model, FAULT_SUPPLY_SAG) ? SAGGING_SHARE : 1;
    double rate_hz = uc_quantity(&values, FIELD_FRAME_RATE);
    *drive = (struct ink_drive){
        .vsh_v = share * uc_quantity(&values, FIELD_VSH),
        .vsl_v = share * uc_quantity(&values, FIELD_VSL),
        .vshr_v = share * uc_quantity(&values, FIELD_VSHR),
        .gate_v = share * uc_quantity(&values, FIELD_GATE),
        .high_vcom_groups =
            uc_get(&values, FIELD_ALWAYS_HIGH_VCOM) ? UINT32_MAX : uc_get(&values, FIELD_HIGH_VCOM),
        .is_stand_in = is_in_otp && die->otp_is_stand_in,
        .frame_rate_hz = rate_hz >= UC_SLOWEST_FRAME_RATE_HZ ? rate_hz : FALLBACK_FRAME_RATE_HZ,
        .film_has_red = uc->film_has_red,
    };
    for (enum uc_register table = UC_LUTC; table <= UC_LUTBB; table++) {
        if (die->core.is_variant_b && !is_in_otp)
            convert_b_table(values.at[table]);
        memcpy(drive->luts[table - UC_LUTC], values.at[table],
               groups_run(&values, table) * UC_GROUP_BYTES);
    }
    uint32_t frames = 0;
    for (size_t i = 0; i < UC_LUTS; i++)
        frames = MAX(frames, ink_lut_frames(drive->luts[i]));
    return frames;
}

static void check_level(struct uc_model *uc, const char *name, double volts, const char *key,
                        double max_v)
{
    if (max_v && fabs(volts) > max_v)
        chip_model_report(&uc->chip, "level-limit",
                          "%s is %g V, and %s in the profile says that the module takes at most %g "
                          "V. Lower it in command 01.",
                          name, volts, key, max_v);
}

/* Every table that a pixel can choose counts, so that the answer is the same for any picture. */
void die_check_dose(struct uc_model *uc, const struct die *die)
{
    struct ink_drive drive;
    uint32_t frames = die_load_drive(uc, die, &drive);
    if (!frames)
        return;
    if (!drive.is_stand_in) {
        check_level(uc, "VSH", drive.vsh_v, "max_source_v", uc->max_source_v);
        check_level(uc, "VSL", drive.vsl_v, "max_source_v", uc->max_source_v);
        check_level(uc, "VSHR", uc->film_has_red ? drive.vshr_v : 0, "max_source_v",
                    uc->max_source_v);
        check_level(uc, "VGH", drive.gate_v, "max_gate_v", uc->max_gate_v);
    }
    struct dose dose = {.seconds = (frames + UC_CLOSING_FRAMES) / drive.frame_rate_hz};
    for (unsigned bits = 0; bits < 4; bits++) {
        struct ink_effect effect =
            ink_effect_of(&drive, die_lut_of(die, bits >> 1, bits & 1), frames);
        if (fabs(effect.volt_seconds) > fabs(dose.volt_seconds))
            dose.volt_seconds = effect.volt_seconds;
    }
    dose_check(uc->chip.sheet, dose, uc->imbalance_limit_volt_seconds, uc->chip.model.findings,
               uc->chip.model.source_line);
}
