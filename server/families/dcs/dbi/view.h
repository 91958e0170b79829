/* What a driver may know of a DBI chip's twin, beside families/dcs/view.h. */
#pragma once

#include "families/dcs/dbi/module.h"

struct dbi_state {
    struct dbi_flips flips;
    uint8_t madctl; /* as the glass sees it: with every flip in it */
    enum dbi_format format;
    bool is_negative;
    bool is_scrolling;
};

const struct dbi_module *dbi_module_of(const struct model *model);
struct dbi_state dbi_state_of(const struct model *model);
