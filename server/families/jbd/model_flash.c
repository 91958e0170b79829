/* The module's demura flash, as a write-protected SPI NOR. Its virtual contents mean nothing. */
#include "families/jbd/model.h"

enum {
    VIRTUAL_SIZE_LOG2 = 18,
    READ_HEADER_BYTES = 4,
};

static uint8_t virtual_byte(size_t address)
{
    uint32_t mixed = (uint32_t)(address % BIT(VIRTUAL_SIZE_LOG2) + 1) * UINT32_C(0x9E3779B1);
    return mixed >> 24 ^ mixed >> 11;
}

/* The flash is on the first supply. */
static bool has_power(const struct jbd_model *model)
{
    return model->chip.supplies[0].is_on;
}

void jbd_model_flash_reply(const struct jbd_model *model, uint8_t *bytes, size_t size)
{
    static const uint8_t id[] = {0x7E, 0x40, VIRTUAL_SIZE_LOG2};
    const struct jbd_transfer *transfer = &model->transfer;
    const uint8_t *command = transfer->bytes.data;
    size_t clocked = transfer->size + transfer->read_size;
    if (!model->is_virtual || !has_power(model))
        return;
    if (command[0] == NOR_READ_ID) {
        for (size_t i = 0; i < size && clocked + i <= sizeof id; i++)
            bytes[i] = id[clocked + i - 1];
    }
    if ((command[0] == NOR_READ || command[0] == NOR_FAST_READ) &&
        transfer->size >= READ_HEADER_BYTES) {
        size_t address = command[1] << 16 | command[2] << 8 | command[3];
        size_t header_size = READ_HEADER_BYTES + (command[0] == NOR_FAST_READ);
        for (size_t i = 0; i < size; i++) {
            if (clocked + i >= header_size)
                bytes[i] = virtual_byte(address + clocked + i - header_size);
        }
    }
}

void jbd_model_flash_execute(struct jbd_model *model)
{
    /* The write enables stand for each maker's own write commands, which need one first. */
    static const uint8_t changes[] = {
        NOR_WRITE_ENABLE,      NOR_WRITE_ENABLE_STATUS, NOR_WRITE_STATUS,   NOR_PROGRAM_PAGE,
        NOR_PROGRAM_PAGE_QUAD, NOR_ERASE_PAGE,          NOR_ERASE_SECTOR,   NOR_ERASE_BLOCK,
        NOR_ERASE_HALF_BLOCK,  NOR_ERASE_CHIP,          NOR_ERASE_CHIP_TOO,
    };
    uint8_t opcode = model->transfer.bytes.data[0];
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        if (opcode == changes[i])
            chip_model_report(
                &model->chip, "flash-write",
                "Flash command %02X unlocks, writes or erases the flash that holds this module's "
                "own demura data; dump the flash before you force it.",
                opcode);
    }
    if (!has_power(model))
        chip_model_report(&model->chip, "not-listening",
                          "Flash command %02X is sent while vcc is off; put \"power on\" first.",
                          opcode);
}
