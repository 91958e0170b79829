/* A plan's routines as the statements of one language. */
#pragma once

#include "codegen/plan/plan.h"

/* Each member is text that stands before or after a part of a statement. */
struct language {
    size_t indent; /* that the templates give a routine's statements */
    const char *comment_open, *comment_close;
    const char *writes[ACTION_DATA + 1]; /* by enum action_kind; the bytes follow */
    const char *call_open, *call_first;  /* before the function's name, and as its first argument */
    const char *call_close;
    const char *if_cold, *if_warm, *otherwise, *end_if;
    const char *constant_close;
    bool has_converter;
    const char *(*pin)(const struct folder *folder, enum line line);
};

/* Sets `opcodes`, and a value for each routine: `init`, `draw`, `draw_partial` and so on. */
void listing_set_values(struct folder *folder, const struct plan *plan,
                        const struct language *language);
