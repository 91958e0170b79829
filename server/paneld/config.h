/* The configuration file, with the command line's flags laid over it. */
#pragma once

#include "lab/lab.h"
#include "paneld/flags.h"
#include "store/ini_file.h"
#include "store/store.h"

struct config {
    char *folder;                /* that of the file, which relative paths in it start from */
    struct catalogue *catalogue; /* with the chips of chip_path */
    struct sections sections;
    struct settings server; /* checked, with every default and with whole paths */
};

/* The caller clears it either way. */
bool config_load(const struct flags *flags, struct config *config, struct error *error);
void config_clear(struct config *config);

bool section_is(const struct section *section, const char *kind);

/* Among the sections above `end`. */
const struct section *config_find_section(const struct config *config, const struct section *end,
                                          const char *kind, const char *name);
