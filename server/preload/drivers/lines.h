/* The GPIO lines and the requests that hold them, in the terms of version 2 of the interface. */
#pragma once

#include "preload/machine.h"

#define LINE_EDGES (GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING)

/* Frees the lines of each request whose descriptors have all been closed. */
void lines_free_abandoned(struct machine *machine);

/* Each gives a negated errno for a failure. This one otherwise fills in `asked->fd`. */
int lines_request(struct machine *machine, struct gpio_v2_line_request *asked, bool is_v1);
int lines_configure(struct machine *machine, struct gpio_request *request,
                    const struct gpio_v2_line_config *config);
int lines_get(struct machine *machine, const struct gpio_request *request,
              struct gpio_v2_line_values *values);
int lines_set(struct machine *machine, const struct gpio_request *request,
              const struct gpio_v2_line_values *values);
int lines_describe(struct machine *machine, struct gpio_v2_line_info *info);

/* For the SPI controller, whose select is cut off while the program holds that line as an output.
 */
void lines_drive_select(struct machine *machine, unsigned line, bool is_high);

/* For the relay: takes the panel's new levels, and queues the edges that are wanted. */
void lines_follow_panel(struct machine *machine, struct panel_levels levels);
