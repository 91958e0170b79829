/* Shared by the model's own files. */
#pragma once

#include "families/ssd1306/view.h"
#include "model/chip_model.h"

/* What the next byte of an I2C transfer is. */
enum oled_i2c_state {
    OLED_I2C_CONTROL,
    OLED_I2C_ONE_BYTE,
    OLED_I2C_STREAM,
};

/* Bytes that followed one another since the pointer was set, or since a row of the window. */
struct oled_run {
    unsigned first_column;
    size_t size;
};

/* All that a reset sets, beside the registers. */
struct oled_state {
    const struct register_info *open; /* the command that waits for parameters, or NULL */
    uint8_t parameters[MAX_PATTERN_BYTES];
    size_t parameter_count;
    unsigned column, page;
    unsigned modify_column; /* where read-modify-write began */
    bool is_modifying;
    uint8_t read_latch; /* a read gives the byte that the read before it fetched */
    struct oled_run run;
    bool is_scrolling;
    bool was_lit;
    bool multiplex_is_written, com_pins_are_written;
    bool setup_is_checked; /* with data, since it last changed */
};

struct oled_model {
    struct chip_model chip;
    const struct oled_traits *traits;
    struct oled_module module;
    enum bus_kind bus_kind;
    uint8_t i2c_address;

    enum oled_i2c_state i2c_state;
    bool i2c_is_data;
    struct oled_state state;

    /* By page and segment output. */
    uint8_t ram[OLED_PAGES][OLED_MAX_COLUMNS];
    bool is_written[OLED_PAGES][OLED_MAX_COLUMNS]; /* since power-on */
};

/* A register's first byte. */
static inline uint8_t oled_model_value(const struct oled_model *model, enum oled_opcode opcode)
{
    return chip_model_value(&model->chip, 0, opcode).bytes[0];
}

/* model_commands.c */
void oled_model_take_command_byte(struct oled_model *model, uint8_t byte);

/* model_ram.c */
void oled_model_fill_with_noise(struct oled_model *model);
void oled_model_mirror_ram(struct oled_model *model);
void oled_model_move_pointer(struct oled_model *model, unsigned column, unsigned page);
void oled_model_write_ram(struct oled_model *model, const uint8_t *bytes, size_t size);
uint8_t oled_model_read_ram(struct oled_model *model);

/* model_glass.c */
struct image oled_model_render(const struct model *base, enum view view);
void oled_model_explain_dark(const struct model *base, struct causes *causes);
/* Compares the set-up with the module. An init may be unfinished until pixels follow it. */
void oled_model_check_setup(struct oled_model *model, bool has_pixels);
