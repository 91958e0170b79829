/* What is stored about panels: those that were added, kept profiles, and virtual chips' fuses. */
#pragma once

#include <stdint.h>

#include "store/ini_file.h"
#include "store/store.h"

enum {
    PROFILE_NAME_BYTES = 64
};

/* The name is "" for no profile, and the version 0 for one that is not stored. */
struct profile_version {
    char name[PROFILE_NAME_BYTES];
    uint32_t version;
};

/* Takes the place of all that is stored under this id. */
bool store_add_panel(struct store *store, const char *id, const struct settings *section,
                     const struct profile_version *profile, struct error *error);
bool store_remove_panel(struct store *store, const char *id, struct error *error);

/* Appends each added panel as a section, the oldest first. The caller clears them either way. */
bool store_list_panels(struct store *store, struct sections *sections, struct error *error);

/* For any panel. `section`, unless it is NULL, replaces that of an added one. */
bool store_keep_profile(struct store *store, const char *id, const struct profile_version *profile,
                        const struct settings *section, struct error *error);
bool store_load_kept_profile(struct store *store, const char *id, struct profile_version *profile,
                             struct error *error);

/* No fuses are a chip in which nothing was burned. */
bool store_save_fuses(struct store *store, const char *id, const char *chip,
                      const struct buffer *fuses, struct error *error);
bool store_load_fuses(struct store *store, const char *id, const char *chip, struct buffer *fuses,
                      struct error *error);
