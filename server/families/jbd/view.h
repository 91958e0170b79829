/* What the driver may know of its twin, beside model/view.h. */
#pragma once

#include "chips/setup.h"
#include "families/jbd/registers.h"

enum {
    JBD_UNKNOWN = -1
};

struct jbd_placement {
    uint8_t row, column;
    bool mirror_x, mirror_y;
};

/* A chip whose logic has no power is as after a reset. */
struct jbd_view {
    uint8_t status1, status2;
    int luminance, current; /* or JBD_UNKNOWN, because no document gives their reset values */
    struct jbd_placement placement;
    uint8_t self_test; /* its opcode, or 0 */
    bool display_on;
    bool asleep;
    bool write_enabled;
    bool reset_enabled; /* by the last command */
    bool initialised;   /* a SYNC has followed the first write of SR1 */
    bool has_had_flow;  /* all of the initial flow, which gamma needs */
    bool lost_state;    /* nobody asked for the last reset */
    uint64_t busy_ns;   /* until the chip takes the next command */
};

struct model *jbd_model_create(const struct setup *setup, bool is_virtual);

struct jbd_view jbd_view(const struct model *base);
/* Whether the real chip can be expected to hold the twin's value of what an opcode writes. */
bool jbd_knows_register(const struct model *base, uint8_t opcode);
bool jbd_cache_is_black(const struct model *model);
/* The panel last measured over its temperature limit, and has not been lit since it had power. */
bool jbd_must_stay_dark(const struct model *model);
