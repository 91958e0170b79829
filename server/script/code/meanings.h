/* All that a name says by itself. It is worked out once for each name. */
#pragma once

#include "base/arena.h"
#include "script/code/shapes.h"
#include "script/code/tokens.h"
#include "script/names.h"

enum pin_role {
    ROLE_NO_PIN,
    ROLE_RESET,
    ROLE_DC,
    ROLE_SELECT,
    ROLE_OTHER_SELECT, /* of one chip of a cascade */
    ROLE_BUSY,
};

/* What a function that is not defined is about. */
enum concern {
    CONCERN_UNCLEAR,
    CONCERN_BUS,
    CONCERN_BOARD,    /* supplies, clocks, pins and the backlight */
    CONCERN_SOFTWARE, /* memory, locks, logs and the like */
};

enum {
    NO_LEVEL = -1
};

struct meaning {
    const struct shape *shape; /* NULL if it has none */
    enum chip_suffix suffix;
    enum pin_role pin;
    int level; /* that its last word gives a pin, as in LCD_RST_0 or set_high; or NO_LEVEL */
    enum concern concern;
    bool is_status; /* a variable that holds 0 unless a call failed */
    bool is_handle; /* a variable that stands for a device */
    bool is_length;
};

/* A zeroed struct is empty and ready. The names must outlive it. */
struct meanings {
    struct names names;
    struct arena arena;
};

void meanings_clear(struct meanings *meanings);
const struct meaning *meaning_of(struct meanings *meanings, struct span name);
/* It also looks at what stands before the name, as in `mipi.write`. NULL for no shape. */
const struct shape *shape_of_call(struct meanings *meanings, const struct token *name);

enum pin_role pin_role_of(struct span name);
/* Whether one of the words of a name such as `writeCmd` or `write_cmd8` is among `words`. */
bool name_has_word(struct span name, const char *words);
