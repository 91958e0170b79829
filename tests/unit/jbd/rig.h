/* A JBD013VGA's driver and model, with no bridge between them. */
#pragma once

#include "chips/simulation.h"
#include "unit.h"

struct rig {
    struct simulation *simulation;
    struct driver *driver;
    struct model *model;
    struct findings *findings;
    struct error error;
};

/* `settings` is "key=value key=value". The first leaves the panel off, the second powers it on. */
struct rig rig_create(const char *settings);
struct rig rig_start(const char *settings);
void rig_clear(struct rig *rig);

/* Runs the text form, with ';' between lines, and returns all that it read as "F8 60". */
struct hex {
    char text[128];
};
struct hex rig_run(struct rig *rig, const char *text);

bool rig_set(struct rig *rig, const char *control, double value);
struct window rig_show(struct rig *rig, const struct image *picture);

unsigned rig_level(const struct rig *rig, enum view view, size_t x, size_t y);
void assert_shows(const struct rig *rig, enum view view, const struct image *picture);
void assert_no_findings(const struct rig *rig);

/* xorshift32: the same numbers everywhere. */
uint32_t random_below(uint32_t *seed, uint32_t limit);
struct image noise(uint32_t seed);
