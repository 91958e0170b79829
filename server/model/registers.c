#include "model/registers.h"

#include <string.h>
#include <strings.h>

const struct register_info *register_named(const struct register_info *table, const char *name)
{
    for (; table->name; table++) {
        if (strcasecmp(table->name, name) == 0)
            return table;
    }
    return NULL;
}

const struct register_field *register_field_named(const struct register_info *info,
                                                  const char *name)
{
    for (const struct register_field *field = info->fields; field && field->name; field++) {
        if (strcasecmp(field->name, name) == 0)
            return field;
    }
    return NULL;
}

const struct register_field *register_field_at_path(const struct register_info *table,
                                                    const char *path,
                                                    const struct register_info **info)
{
    const char *dot = strrchr(path, '.');
    *info = NULL;
    for (; dot && table->name && !*info; table++) {
        if (strncasecmp(table->name, path, dot - path) == 0 && !table->name[dot - path])
            *info = table;
    }
    return *info ? register_field_named(*info, dot + 1) : NULL;
}

static bool is_addressed(const struct register_info *info, const uint8_t *command, size_t size)
{
    bool has_opcode = info->opcode == (command[0] & ~info->opcode_bits) ||
                      (info->read_opcode && info->read_opcode == command[0]);
    return has_opcode && (!info->indexed || (size > 1 && command[1] == info->index));
}

/* A row for this index beats one for the whole opcode, and one for this page beats ANY_PAGE. */
static int closeness(const struct register_info *info)
{
    return 2 * (info->page != ANY_PAGE) + info->indexed;
}

const struct register_info *register_of_command(const struct register_info *table, uint16_t page,
                                                const uint8_t *command, size_t size)
{
    const struct register_info *best = NULL;
    for (; size && table->name; table++) {
        if ((table->page == page || table->page == ANY_PAGE) &&
            is_addressed(table, command, size) && (!best || closeness(table) > closeness(best)))
            best = table;
    }
    return best;
}

bool register_command_writes(const struct register_info *table, uint16_t page,
                             const uint8_t *command, size_t size)
{
    const struct register_info *info = register_of_command(table, page, command, size);
    if (!info || info->only_reads || info->access == ACCESS_READ)
        return false;
    if (info->read_opcode)
        return command[0] != info->read_opcode;
    return info->access != ACCESS_READ_WRITE || size > 1U + info->indexed;
}

size_t register_parameter_count(const struct register_info *info)
{
    return info && !info->opcode_bits ? info->indexed + info->size : 0;
}

static size_t span_bytes(const struct register_field *field)
{
    return DIVIDE_ROUNDING_UP(field->shift + field->width, 8);
}

size_t register_field_end(const struct register_field *field)
{
    return field->byte + span_bytes(field);
}

/* Where the field's byte of a given significance is; 0 is the lowest. */
static size_t byte_index(const struct register_field *field, size_t significance)
{
    return field->byte +
           (field->low_byte_first ? significance : span_bytes(field) - 1 - significance);
}

static uint64_t field_mask(const struct register_field *field)
{
    return ((UINT64_C(1) << field->width) - 1) << field->shift;
}

uint32_t register_field_get(const struct register_field *field, const uint8_t *value)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < span_bytes(field); i++)
        bits |= (uint64_t)value[byte_index(field, i)] << (8 * i);
    return (bits & field_mask(field)) >> field->shift;
}

void register_field_set(const struct register_field *field, uint8_t *value, uint32_t code)
{
    uint64_t mask = field_mask(field);
    uint64_t bits = ((uint64_t)code << field->shift) & mask;
    for (size_t i = 0; i < span_bytes(field); i++) {
        uint8_t *byte = &value[byte_index(field, i)];
        *byte = (*byte & ~(mask >> (8 * i))) | (bits >> (8 * i));
    }
}

uint32_t register_field_max_code(const struct register_field *field)
{
    uint32_t all_ones = (UINT64_C(1) << field->width) - 1;
    return field->max_code ? MIN(field->max_code, all_ones) : all_ones;
}

double register_field_value(const struct register_field *field, uint32_t code)
{
    return field->unit ? field->offset + field->scale * code : code;
}

void register_field_describe(const struct register_field *field, uint32_t code, struct buffer *text)
{
    for (uint32_t i = 0; field->meanings && field->meanings[i]; i++) {
        if (i == code) {
            buffer_append_text(text, field->meanings[i]);
            return;
        }
    }
    if (field->unit)
        buffer_printf(text, "%.6g %s", register_field_value(field, code), field->unit);
    else
        buffer_printf(text, "%u", code);
}
