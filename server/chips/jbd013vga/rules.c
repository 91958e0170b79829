#include "chips/jbd013vga/rules.h"

#include "chips/jbd013vga/registers.h"

const struct rule jbd_rule_rail_order = {"jbd013vga.rail-order", SEVERITY_HAZARD,
                                         JBD_NOTE
                                         ", section 3; the order is that of public drivers"};
const struct rule jbd_rule_quad_read = {"jbd013vga.quad-read", SEVERITY_HAZARD,
                                        JBD_NOTE ", section 4"};
const struct rule jbd_rule_otp_write = {"jbd013vga.otp-write", SEVERITY_HAZARD,
                                        JBD_NOTE ", sections 15.2 and 17"};
const struct rule jbd_rule_flash_write = {"jbd013vga.flash-write", SEVERITY_HAZARD,
                                          JBD_NOTE ", sections 14.2 and 17"};
const struct rule jbd_rule_lit_while_hot = {"jbd013vga.lit-while-hot", SEVERITY_HAZARD, ""};
const struct rule jbd_rule_unpowered = {"jbd013vga.unpowered", SEVERITY_ERROR,
                                        JBD_NOTE ", section 3"};
const struct rule jbd_rule_asleep = {"jbd013vga.asleep", SEVERITY_ERROR, JBD_DRIVERS};
const struct rule jbd_rule_command_gap = {"jbd013vga.command-gap", SEVERITY_ERROR,
                                          JBD_NOTE ", section 10"};
const struct rule jbd_rule_command_length = {"jbd013vga.command-length", SEVERITY_ERROR,
                                             JBD_DRIVERS};
const struct rule jbd_rule_bus_width = {"jbd013vga.bus-width", SEVERITY_ERROR, JBD_DRIVERS};
const struct rule jbd_rule_reset_enable = {"jbd013vga.reset-enable", SEVERITY_ERROR, JBD_DRIVERS};
const struct rule jbd_rule_sync_wait = {"jbd013vga.sync-wait", SEVERITY_ERROR,
                                        JBD_NOTE ", section 9"};
const struct rule jbd_rule_tail_clocks = {"jbd013vga.tail-clocks", SEVERITY_ERROR,
                                          JBD_NOTE ", section 5"};
const struct rule jbd_rule_cache_address = {"jbd013vga.cache-address", SEVERITY_ERROR,
                                            JBD_NOTE ", sections 5 and 8"};
const struct rule jbd_rule_luminance_limit = {
    "jbd013vga.luminance-limit", SEVERITY_ERROR,
    JBD_NOTE ", section 11; the limits are those of public drivers"};
const struct rule jbd_rule_luminance_flow = {"jbd013vga.luminance-flow", SEVERITY_ERROR,
                                             JBD_NOTE ", section 6"};
const struct rule jbd_rule_status2_flow = {"jbd013vga.status2-flow", SEVERITY_ERROR,
                                           JBD_NOTE ", sections 7 and 18"};
const struct rule jbd_rule_external_clock = {"jbd013vga.external-clock", SEVERITY_ERROR,
                                             JBD_NOTE ", section 18"};
const struct rule jbd_rule_reserved_bits = {"jbd013vga.reserved-bits", SEVERITY_ERROR,
                                            JBD_NOTE ", sections 6, 11 and 14.1"};
const struct rule jbd_rule_gamma_before_init = {"jbd013vga.gamma-before-init", SEVERITY_ERROR,
                                                JBD_NOTE ", section 11"};
const struct rule jbd_rule_demura_offset = {"jbd013vga.demura-offset", SEVERITY_ERROR,
                                            JBD_NOTE ", section 14.1"};
const struct rule jbd_rule_demura_mirror = {"jbd013vga.demura-mirror", SEVERITY_ERROR,
                                            JBD_NOTE ", section 14.1"};
const struct rule jbd_rule_demura_current = {"jbd013vga.demura-current", SEVERITY_ERROR,
                                             JBD_NOTE ", section 14.2"};
const struct rule jbd_rule_tail_overwrite = {"jbd013vga.tail-overwrite", SEVERITY_WARNING,
                                             JBD_NOTE ", section 5"};
const struct rule jbd_rule_read_address = {"jbd013vga.read-address", SEVERITY_WARNING, JBD_DRIVERS};
const struct rule jbd_rule_odd_column = {"jbd013vga.odd-column", SEVERITY_WARNING, JBD_DRIVERS};
const struct rule jbd_rule_flicker = {"jbd013vga.flicker", SEVERITY_WARNING,
                                      JBD_NOTE ", section 11"};
const struct rule jbd_rule_offset_range = {"jbd013vga.offset-range", SEVERITY_WARNING,
                                           JBD_NOTE ", section 12"};
const struct rule jbd_rule_write_enable = {"jbd013vga.write-enable", SEVERITY_WARNING,
                                           JBD_NOTE ", section 12"};
const struct rule jbd_rule_reset_wait = {"jbd013vga.reset-wait", SEVERITY_WARNING, JBD_DRIVERS};
const struct rule jbd_rule_clock_rate = {"jbd013vga.clock-rate", SEVERITY_WARNING,
                                         JBD_NOTE ", section 13"};
const struct rule jbd_rule_extra_bytes = {"jbd013vga.extra-bytes", SEVERITY_WARNING, JBD_DRIVERS};
const struct rule jbd_rule_undocumented = {"jbd013vga.undocumented", SEVERITY_WARNING, JBD_DRIVERS};
const struct rule jbd_rule_unknown_command = {"jbd013vga.unknown-command", SEVERITY_WARNING, ""};
