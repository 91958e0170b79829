/* What the model keeps of a chip, as far as the driver may look at it through the twin. */
#pragma once

#include "chips/chip.h"
#include "chips/jbd013vga/registers.h"
#include "chips/setup.h"

struct jbd_placement {
    uint8_t row, column;
    bool mirror_x, mirror_y;
};

/* All that a reset sets. */
struct jbd_state {
    uint8_t status1, status2, status3, current;
    uint16_t luminance;
    bool knows_status3, knows_current, knows_luminance; /* no document gives their reset values */
    struct jbd_placement placement;
    uint8_t self_test; /* its opcode, or 0 */
    bool display_on;
    bool asleep;
    bool write_enabled;
    bool reset_enabled; /* by the last command */
    bool status1_written;
    bool initialised;  /* a SYNC has followed the first write of SR1 */
    bool lost_state;   /* nobody asked for the last reset */
    bool is_forgotten; /* SR1, SR2 and the offset may hold anything until a reset command */
    uint64_t sync_end_ns;
    uint64_t reset_end_ns;
};

struct model *jbd_model_create(const struct setup *setup, bool is_virtual);

/* NULL while the chip's logic has no power. */
const struct jbd_state *jbd_model_state(const struct model *model);

/* The panel last measured over its temperature limit, and has not been lit since it had power. */
bool jbd_model_must_stay_dark(const struct model *model);
