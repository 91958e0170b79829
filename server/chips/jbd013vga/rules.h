/* The rules that the model checks. */
#pragma once

#include "base/findings.h"

/* Hazards. */
extern const struct rule jbd_rule_rail_order, jbd_rule_quad_read, jbd_rule_otp_write,
    jbd_rule_flash_write, jbd_rule_lit_while_hot;

/* Errors. */
extern const struct rule jbd_rule_unpowered, jbd_rule_asleep, jbd_rule_command_gap,
    jbd_rule_command_length, jbd_rule_bus_width, jbd_rule_reset_enable, jbd_rule_sync_wait,
    jbd_rule_tail_clocks, jbd_rule_cache_address, jbd_rule_luminance_limit, jbd_rule_luminance_flow,
    jbd_rule_status2_flow, jbd_rule_external_clock, jbd_rule_reserved_bits,
    jbd_rule_gamma_before_init, jbd_rule_demura_offset, jbd_rule_demura_mirror,
    jbd_rule_demura_current;

/* Warnings. */
extern const struct rule jbd_rule_tail_overwrite, jbd_rule_read_address, jbd_rule_odd_column,
    jbd_rule_flicker, jbd_rule_offset_range, jbd_rule_write_enable, jbd_rule_reset_wait,
    jbd_rule_clock_rate, jbd_rule_extra_bytes, jbd_rule_undocumented, jbd_rule_unknown_command;
