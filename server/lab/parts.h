/* The parts that other modules hang on one panel; see panel_part(). For any thread. */
#pragma once

#include "lab/lab.h"

struct parts;

struct parts *parts_create(struct panel *panel);
void *parts_get(struct parts *parts, const struct panel_part *kind);

/* A part that is made later is stopped at once. */
void parts_stop(struct parts *parts);
void parts_destroy(struct parts *parts);
