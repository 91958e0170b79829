/* The macros of C. */
#pragma once

#include "script/code/meanings.h"
#include "script/code/sources.h"

struct macro {
    bool takes_arguments;
    bool is_expanding;
    bool is_kept;         /* its name says more than its body, so only conditions expand it */
    struct define *given; /* by -D, or NULL */
    struct range parameters;
    struct range body;
    const struct token *doubt; /* the undefined name that decided an #if around it */
};

/* Set `sources` and zero the rest. */
struct macros {
    struct sources *sources;
    struct meanings meanings;
    struct names names;
    bool in_condition;
    size_t work;
    unsigned depth;
};

void macros_clear(struct macros *macros);

/* Fails, with the importer's error set, when the code has taken too much work. */
bool macros_spend(struct macros *macros, size_t work, const struct tokens *output);

/* `line` is what follows #define. Returns NULL if it is malformed. */
struct macro *macros_define(struct macros *macros, struct range line);
/* Its value wins over a #define of the same name. */
void macros_give(struct macros *macros, struct define *define);
void macros_expand(struct macros *macros, struct range source, struct tokens *output);
