/* Which chips a script is for, judged by the keys, pages and registers in their files. */
#pragma once

#include "chips/catalogue.h"

enum {
    MAX_FITS = 16
};

/* The chips that fit about equally well, the best first. */
struct fits {
    const struct chip *chips[MAX_FITS];
    size_t count;
};

/* Picks the best chip, with a finding that says why and names the others. NULL if none fits. */
const struct chip *chip_guess(struct catalogue *catalogue, const struct script *script,
                              struct fits *fits, struct findings *findings);

/* Adds a warning, and fills `fits`, only if the script is plainly for another chip than this. */
void chip_doubt(struct catalogue *catalogue, const struct chip *chip, const struct script *script,
                struct fits *fits, struct findings *findings);
