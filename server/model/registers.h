/* A chip's registers and commands as data, for the API, for annotation and for its model. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

/* Tables of these end with a zeroed row. */
struct register_field {
    const char *name;
    const char *description;
    uint8_t byte; /* the first parameter byte that holds it */
    uint8_t shift;
    uint8_t width; /* in bits; it spans as many bytes as shift + width need */
    bool low_byte_first;
    const char *unit; /* NULL for a plain code; otherwise value = offset + scale * code */
    double scale;
    double offset;
    const char *const *meanings; /* by code, ending with NULL; or NULL */
    const char *shows;           /* the state that a read-only field reports, or NULL */
    uint32_t max_code;           /* 0 where every code is documented */
};

enum register_access {
    ACCESS_COMMAND = 0, /* an action or a stream of data, with no value to keep */
    ACCESS_READ = 1,
    ACCESS_WRITE = 2,
    ACCESS_READ_WRITE = ACCESS_READ | ACCESS_WRITE,
};

#define ANY_PAGE UINT16_MAX

enum {
    MAX_VALUE_BYTES = 256,
    MAX_DUMMY_BITS = 32,
    MAX_RESERVED_BYTES = 8,
};

/* Tables of these end with a zeroed row. */
struct register_info {
    const char *name; /* unique in its chip */
    const char *description;
    enum register_access access;
    uint16_t page;
    uint8_t opcode;
    uint8_t read_opcode; /* 0 where it is the same */
    bool indexed;        /* the first parameter is `index`, and the value follows it */
    uint8_t index;
    uint16_t size;        /* of the value, in bytes */
    const uint8_t *reset; /* NULL where no document gives it */
    const struct register_field *fields;
    const char *source;                   /* the document and section */
    bool only_reads;                      /* a command that answers, and changes nothing */
    uint8_t dummy_bits;                   /* clocks between the command and its reply */
    uint8_t opcode_bits;                  /* these bits of the opcode are its one byte of value */
    uint8_t reserved[MAX_RESERVED_BYTES]; /* bits that must be written as 0 */
};

/* Names are compared without case. Each returns NULL for none. */
const struct register_info *register_named(const struct register_info *table, const char *name);
const struct register_field *register_field_named(const struct register_info *info,
                                                  const char *name);

/* The field that "REGISTER.field" names, or NULL. It also gives the register, or NULL. */
const struct register_field *register_field_at_path(const struct register_info *table,
                                                    const char *path,
                                                    const struct register_info **info);

/* The register that a command, opcode first, writes or reads on a page. */
const struct register_info *register_of_command(const struct register_info *table, uint16_t page,
                                                const uint8_t *command, size_t size);

/* Whether the table shows that a command changes the chip, even if a reply is clocked after it. */
bool register_command_writes(const struct register_info *table, uint16_t page,
                             const uint8_t *command, size_t size);

/* How many bytes follow the opcode of a whole write. `info` may be NULL. */
size_t register_parameter_count(const struct register_info *info);

/* How many bytes of the value a field needs. */
size_t register_field_end(const struct register_field *field);
uint32_t register_field_get(const struct register_field *field, const uint8_t *value);
void register_field_set(const struct register_field *field, uint8_t *value, uint32_t code);

uint32_t register_field_max_code(const struct register_field *field);

/* A code as a quantity in the field's unit, or as itself where there is none. */
double register_field_value(const struct register_field *field, uint32_t code);

/* Appends what a code means, such as "90 Hz", "-1.65 V" or "5". */
void register_field_describe(const struct register_field *field, uint32_t code,
                             struct buffer *text);
