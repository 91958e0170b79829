/* Which register each step of a script addresses, following the chip's pages. */
#pragma once

#include "chips/chip.h"

struct annotator {
    const struct chip *chip;
    uint16_t page;
    const struct register_info *registers; /* as in model_registers() */
    uint8_t next_offset;
    uint8_t shifted[2 * UINT8_MAX]; /* a value that starts at an offset, in its place */
    /* In a command stream: the command that is under way, and the parameters that it still needs.
     */
    const struct register_info *open;
    size_t missing;
};

struct annotation {
    int32_t page;                     /* -1 for a chip with no pages */
    const struct register_info *info; /* NULL for no command, or an undocumented one */
    const uint8_t *value;             /* what is written to it or read from it */
    size_t size;
    uint8_t offset; /* the bytes of `value` before this are not part of the step */
};

/* For a script that starts after a reset. */
struct annotator annotator_create(const struct chip *chip);

/* Whether the chip takes the step as a command, and whether it loses its registers by it. */
bool step_is_for_registers(const struct step *step);
bool step_resets_chip(const struct step *step);

/* Takes the steps in order. `reply` may be NULL. The result is valid until the next call. */
struct annotation annotate(struct annotator *annotator, const struct script *script,
                           const struct step *step, const struct buffer *reply);

/* The next field that the value covers, from NULL on; NULL after the last. */
const struct register_field *annotation_next_field(const struct annotation *annotation,
                                                   const struct register_field *field);

/* Appends the fields that the value covers, or else the register's description. */
void annotation_describe(const struct annotation *annotation, struct buffer *text);

/* Joins and splits the steps of a command stream, so that each is one whole command. */
void script_regroup_commands(const struct chip *chip, struct script *script);

/* Appends a script in the text form, with each annotation as a comment. */
void annotate_text(const struct chip *chip, const struct script *script, struct buffer *text);
