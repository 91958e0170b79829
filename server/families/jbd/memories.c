/* Reads of the cache, the OTP and the module's flash. All use one data line. */
#include "base/memory.h"
#include "families/jbd/driver.h"
#include "families/jbd/spans.h"
#include "image/pack.h"

enum {
    FLASH_CHUNK_BYTES = 64 << 10,
    MIN_FLASH_LOG2 = 16,
};

/* A row at a time: that a read wraps to the next row, as a write does, is not documented. */
bool jbd_read_memory(struct driver *driver, struct image *picture, struct error *error)
{
    struct script script = {.harmless = true};
    if (!jbd_begin(driver, &script, error))
        return false;
    for (size_t row = 0; row < JBD_HEIGHT; row++)
        jbd_write_cache_header(&script, JBD_READ_CACHE, row * JBD_ROW_BYTES)->command.read_size =
            JBD_ROW_BYTES;
    uint8_t *frame = memory_resize(NULL, JBD_CACHE_BYTES);
    bool is_read = driver_ask(driver, &script, frame, JBD_CACHE_BYTES, error);
    if (is_read) {
        *picture = image_create(JBD_WIDTH, JBD_HEIGHT, COLOURS_GREY16);
        unpack_nibbles(frame, JBD_PIXELS, picture->pixels);
    }
    free(frame);
    return is_read;
}

void jbd_write_otp_read(struct script *script, uint16_t word)
{
    SCRIPT_CMD(script, JBD_READ_OTP, word >> 8, word & 0xFF, JBD_DUMMY)->command.read_size =
        JBD_OTP_WORD_BYTES;
}

/* An address counts 12-byte words, as the user note does. */
bool jbd_read_otp(struct driver *driver, enum chip_select chip, uint32_t address, uint32_t size,
                  struct buffer *bytes, struct error *error)
{
    (void)chip;
    size_t room = address < JBD_OTP_WORDS ? (JBD_OTP_WORDS - address) * JBD_OTP_WORD_BYTES : 0;
    if (!room || size > room)
        return error_set(error, ERROR_OUT_OF_RANGE,
                         "the OTP is read in words of 12 bytes at addresses 0 to 8191 (1FFF), so "
                         "address %u has %zu bytes from it on",
                         address, room);
    struct script script = {.harmless = true};
    if (!jbd_begin(driver, &script, error))
        return false;
    size_t wanted = size ? size : room;
    for (size_t i = 0; i < DIVIDE_ROUNDING_UP(wanted, JBD_OTP_WORD_BYTES); i++)
        jbd_write_otp_read(&script, address + i);
    return driver_ask(driver, &script, buffer_extend(bytes, wanted), wanted, error);
}

bool jbd_read_flash_id(struct driver *driver, uint8_t id[NOR_ID_BYTES], struct error *error)
{
    if (!driver->spec->wiring.flash_target)
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "the flash's select is not wired; connect CS# and set \"flash\" to on in "
                         "the profile");
    struct script script = {.harmless = true};
    script_command(&script, COMMAND_FLASH, (const uint8_t[]){NOR_READ_ID}, 1)->command.read_size =
        NOR_ID_BYTES;
    return driver_ask(driver, &script, id, NOR_ID_BYTES, error);
}

static bool find_flash_size(struct driver *driver, uint32_t *size, struct error *error)
{
    uint8_t id[NOR_ID_BYTES] = {0};
    if (!jbd_read_flash_id(driver, id, error))
        return false;
    if (id[0] == 0x00 || id[0] == 0xFF)
        return error_set(error, ERROR_UNAVAILABLE,
                         "no flash answers: its ID reads %02X %02X %02X; check CS# (pin 2), or run "
                         "Diagnose",
                         id[0], id[1], id[2]);
    *size = settings_number(driver->settings, "flash_size_bytes");
    if (!*size && id[2] >= MIN_FLASH_LOG2 && id[2] < 32 && BIT(id[2]) <= NOR_MAX_BYTES)
        *size = BIT(id[2]);
    return *size || error_set(error, ERROR_FAILED_PRECONDITION,
                              "the flash's ID, %02X %02X %02X, does not give its size; set "
                              "flash_size_bytes in the profile",
                              id[0], id[1], id[2]);
}

bool jbd_read_flash(struct driver *driver, uint32_t address, uint32_t size, struct buffer *bytes,
                    struct error *error)
{
    uint32_t flash_size = 0;
    if (!find_flash_size(driver, &flash_size, error))
        return false;
    if (address >= flash_size || size > flash_size - address)
        return error_set(error, ERROR_OUT_OF_RANGE,
                         "the flash holds %u bytes, so %u bytes from address %u do not lie in it",
                         flash_size, MAX(size, 1), address);
    uint32_t end = size ? address + size : flash_size;
    for (uint32_t at = address; at < end; at += FLASH_CHUNK_BYTES) {
        uint32_t part = MIN(end - at, FLASH_CHUNK_BYTES);
        const uint8_t command[] = {NOR_READ, at >> 16, at >> 8 & 0xFF, at & 0xFF};
        struct script script = {.harmless = true};
        script_command(&script, COMMAND_FLASH, command, sizeof command)->command.read_size = part;
        driver_stage(driver, "reading the flash", (double)(at - address) / (end - address),
                     (double)(at + part - address) / (end - address));
        if (!driver_ask(driver, &script, buffer_extend(bytes, part), part, error))
            return false;
    }
    return true;
}
