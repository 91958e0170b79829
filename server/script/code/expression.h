/* C's integer expressions, as far as a file gives their values. */
#pragma once

#include "base/arena.h"
#include "script/code/constants.h"
#include "script/code/tokens.h"
#include "script/names.h"

struct array {
    int64_t *items; /* NULL for what is no array */
    size_t count;
};

struct variable {
    int64_t value;
    struct array array;
};

struct scope {
    struct names variables;
    const struct scope *outer;
    struct arena *arena; /* owns variables and arrays */
};

/* NULL for a name that is not declared. */
struct variable *scope_find(const struct scope *scope, struct span name);
/* Declares the name in this very scope, with no value. */
struct variable *scope_declare(struct scope *scope, struct span name);

bool is_type_word(struct span word);

/* Applies a binary operator, given as "+" or "<<". */
int64_t operate(struct span sign, int64_t left, int64_t right);

int64_t evaluate(struct range range, const struct scope *scope);

/* For an array's name with any offset, a list in braces, a string, or the address of a number. */
struct array evaluate_array(struct range range, const struct scope *scope);
