/* Notices when a program uses other pins, or another bus, than the panel is wired to. */
#pragma once

#include "attach/pinout.h"

struct line_use {
    bool is_driven;
    bool is_high;
    uint32_t rises;
    uint32_t changes_in_traffic; /* those since the first SPI transfer */
};

/* A zeroed one has seen nothing. */
struct miswiring {
    struct line_use lines[MAX_HOST_LINES];
    uint64_t read_lines;
    bool has_spi;
    bool was_selected;
    bool has_i2c;
    bool was_addressed;
    uint8_t first_address;
    struct host_event last;
    bool has_reported_busy;
};

/* Takes each event in turn. It reports what may keep the program from ever ending. */
void miswiring_watch(struct miswiring *seen, const struct pinout *pinout,
                     const struct host_event *event, struct findings *findings);

/* Reports the rest, once the program has ended. */
void miswiring_judge(const struct miswiring *seen, const struct pinout *pinout,
                     struct findings *findings);
