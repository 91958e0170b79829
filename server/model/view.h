/*
 * What a driver may know of its twin, beside the levels of model/wires.h. A family adds a view.h
 * of its own for the state that only it has. Each function looks through a converter to its chip.
 */
#pragma once

#include "model/datasheet.h"
#include "model/model.h"

/* The chip's own model: this one, or the one behind a converter. */
const struct model *model_chip(const struct model *model);

/* Whether the logic has power and is out of reset. */
bool model_is_listening(const struct model *model);
bool model_is_awake(const struct model *model);
bool model_is_unlocked(const struct model *model);

/* The selected page, and the parameter at which the next command will start. */
uint16_t model_page(const struct model *model);
uint8_t model_parameter_offset(const struct model *model);

/* What the register was last given, or else its reset value. */
struct register_value model_register(const struct model *model, uint16_t page, uint8_t opcode);

/* The chip's register table, with the meanings that its fields have now. */
const struct register_info *model_registers(const struct model *model,
                                            const struct datasheet *sheet);

/* How long an event still has to wait. MOMENT_ANY_COMMAND asks for the longest of any command. */
uint64_t model_wait_left_ns(const struct model *model, struct moment moment);
