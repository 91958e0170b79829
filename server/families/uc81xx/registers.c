#include "families/uc81xx/registers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* More than any level, rate or time that a field of this family can mean. */
#define MAX_QUANTITY 1000

uint8_t uc_opcode(const struct uc_traits *traits, enum uc_register slot)
{
    return traits->registers[slot] ? traits->registers[slot]->opcode : 0;
}

size_t uc_size(const struct uc_traits *traits, enum uc_register slot)
{
    return traits->registers[slot] ? traits->registers[slot]->size : 0;
}

bool uc_is_lut(enum uc_register slot)
{
    return slot >= UC_LUTC && slot <= UC_LUTBB;
}

bool uc_keeps_value(const struct uc_traits *traits, enum uc_register slot)
{
    const struct register_info *info = traits->registers[slot];
    return info && info->access & ACCESS_WRITE && !info->indexed;
}

bool uc_has(const struct uc_traits *traits, enum uc_field field)
{
    return traits->fields[field].field;
}

enum uc_register uc_register_of(const struct uc_traits *traits, enum uc_field field)
{
    return traits->fields[field].slot;
}

uint32_t uc_get(const struct uc_values *values, enum uc_field field)
{
    const struct register_field *bits = values->traits->fields[field].field;
    return bits ? register_field_get(bits, values->at[uc_register_of(values->traits, field)]) : 0;
}

void uc_set(struct uc_values *values, enum uc_field field, uint32_t code)
{
    const struct register_field *bits = values->traits->fields[field].field;
    if (bits)
        register_field_set(bits, values->at[uc_register_of(values->traits, field)], code);
}

/* NAN for a code that has none. */
static double quantity_of(const struct register_field *bits, uint32_t code)
{
    double quantity = bits->meanings ? NAN : register_field_value(bits, code);
    for (size_t i = 0; bits->meanings && bits->meanings[i] && i <= code; i++) {
        char *end;
        double number = i == code ? strtod(bits->meanings[i], &end) : NAN;
        quantity = i == code && end != bits->meanings[i] ? number : NAN;
    }
    return fabs(quantity) <= MAX_QUANTITY ? round(quantity * 100) / 100 : NAN;
}

double uc_quantity(const struct uc_values *values, enum uc_field field)
{
    const struct register_field *bits = values->traits->fields[field].field;
    double quantity = bits ? quantity_of(bits, uc_get(values, field)) : NAN;
    bool is_negative = field == FIELD_OFFSET && uc_get(values, FIELD_OFFSET_SIGN);
    return isnan(quantity) ? 0 : is_negative ? 0 - quantity : quantity;
}

void uc_set_quantity(struct uc_values *values, enum uc_field field, double quantity)
{
    const struct register_field *bits = values->traits->fields[field].field;
    if (field == FIELD_OFFSET && uc_has(values->traits, FIELD_OFFSET_SIGN)) {
        uc_set(values, FIELD_OFFSET_SIGN, round(quantity) < 0);
        quantity = fabs(quantity);
    }
    double nearest = INFINITY;
    for (uint32_t code = 0; bits && code <= register_field_max_code(bits); code++) {
        double distance = round(1e6 * fabs(quantity_of(bits, code) - quantity));
        if (distance <= nearest) {
            nearest = distance;
            uc_set(values, field, code);
        }
    }
}

bool uc_range(const struct uc_traits *traits, enum uc_field field, double *min, double *max)
{
    const struct register_field *bits = traits->fields[field].field;
    *min = *max = NAN;
    for (uint32_t code = 0; bits && code <= register_field_max_code(bits); code++) {
        *min = fmin(*min, quantity_of(bits, code));
        *max = fmax(*max, quantity_of(bits, code));
    }
    if (field == FIELD_OFFSET && uc_has(traits, FIELD_OFFSET_SIGN))
        *min = -*max;
    return !isnan(*min);
}

bool uc_is_reserved(const struct uc_values *values, enum uc_field field)
{
    const struct register_field *bits = values->traits->fields[field].field;
    uint32_t code = uc_get(values, field);
    return bits && (code > register_field_max_code(bits) || isnan(quantity_of(bits, code)));
}

enum uc_register uc_slot_of_step(const struct uc_traits *traits, const struct script *script,
                                 size_t index)
{
    const struct step *step = &script->items[index];
    bool is_command =
        step->kind == STEP_COMMAND && step->command.kind == COMMAND_PANEL && step->command.size;
    return is_command ? traits->slot_of[*script_step_bytes(script, step)] : UC_UNKNOWN;
}

void uc_take_script(struct uc_values *values, const struct script *script)
{
    enum uc_register slot = UC_UNKNOWN;
    size_t filled = 0;
    for (size_t index = 0; index < script->count; index++) {
        const struct step *step = &script->items[index];
        if (step->kind != STEP_COMMAND || !step->command.size)
            continue;
        const uint8_t *bytes = script_step_bytes(script, step);
        size_t skipped = step->command.kind != COMMAND_DATA;
        if (skipped) {
            slot = values->traits->slot_of[*bytes];
            filled = 0;
        }
        if (!uc_keeps_value(values->traits, slot))
            continue;
        size_t size = MIN(step->command.size - skipped, uc_size(values->traits, slot) - filled);
        memcpy(values->at[slot] + filled, bytes + skipped, size);
        filled += size;
        values->is_written[slot] |= size > 0;
    }
}
