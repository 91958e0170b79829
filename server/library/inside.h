/* The inside of a library's panel. It is an attached host whose program calls it directly. */
#pragma once

#include "attach/attachment.h"
#include "library/panelbench.h"

struct panelbench {
    struct catalogue *catalogue;
    const struct setup *setup;
    struct model *model;
    struct pinout pinout;
    struct attachment *attachment;
    struct findings findings;

    uint64_t now_ns; /* the host's clock */
    uint32_t clock_hz;
    unsigned spi_mode;
    bool drives_select;
    bool selects_second;
    bool has_just_looked; /* at a pin or at the clock */

    /* What the caller has been given. */
    struct {
        struct panelbench_finding **items;
        size_t count;
        size_t capacity;
    } shown_findings;
    struct buffer report;
    struct image picture;
};
