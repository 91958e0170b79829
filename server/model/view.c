#include "model/view.h"

#include "model/chip_model.h"

const struct model *model_chip(const struct model *model)
{
    return model->behind ? model->behind : model;
}

static const struct chip_model *chip_of(const struct model *model)
{
    return (const struct chip_model *)model_chip(model);
}

bool model_is_listening(const struct model *model)
{
    return chip_model_is_listening(chip_of(model));
}

bool model_is_awake(const struct model *model)
{
    return chip_of(model)->is_awake;
}

bool model_is_unlocked(const struct model *model)
{
    const struct chip_model *chip = chip_of(model);
    return chip->keys_seen == BIT(chip->sheet->unlock.key_count) - 1;
}

uint16_t model_page(const struct model *model)
{
    return chip_of(model)->page;
}

uint8_t model_parameter_offset(const struct model *model)
{
    return chip_of(model)->offset;
}

struct register_value model_register(const struct model *model, uint16_t page, uint8_t opcode)
{
    return chip_model_value(chip_of(model), page, opcode);
}

const struct register_info *model_registers(const struct model *model,
                                            const struct datasheet *sheet)
{
    const struct register_modes *modes = &sheet->modes;
    if (!modes->tables)
        return sheet->registers;
    return modes->tables[model_register(model, 0, modes->opcode).bytes[0] & modes->mask];
}

uint64_t model_wait_left_ns(const struct model *model, struct moment moment)
{
    return chip_model_wait_left_ns(chip_of(model), moment);
}
