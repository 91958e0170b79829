/*
 * Profiles by name, from a chip's file or stored. A stored one is whole: it depends on no other.
 * It also wins over a chip file's profile of the same name, which a later release may bring.
 */
#pragma once

#include "base/findings.h"
#include "base/settings.h"
#include "store/documents.h"

struct catalogue;
struct panel;

/* The profiles of the demo's panels, ending with NULL. No other profile can have such a name. */
extern const char *const demo_profiles[];

/* Puts the profile's settings, and completes `about` from its name and version (0: the newest). */
bool profile_load(struct catalogue *catalogue, struct store *store, struct document *about,
                  struct arena *arena, struct settings *settings, struct error *error);

/* Puts the settings of the profile that `own` names with its key "profile", if any, then `own`. */
bool profile_expand(struct catalogue *catalogue, struct store *store, const struct settings *own,
                    struct settings *whole, struct error *error);

/*
 * Checks the profile, and stores it under the name and author in `about`, which it completes.
 * Findings do not keep it from being stored.
 */
bool profile_save(struct catalogue *catalogue, struct store *store, struct document *about,
                  const struct settings *own, struct arena *arena, struct findings *findings,
                  struct error *error);

/* Fails for a name that a new profile cannot have. */
bool profile_check_name(const char *name, struct error *error);

/* Before any call is served: keeps the keys of the panel's own section of the configuration. */
void profile_keep_section(struct panel *panel, const struct settings *section);

/*
 * Puts those keys over a profile, as the configuration file does, except "profile" and "chip".
 * The keys of the section's chip are left out of a profile for another chip.
 */
void profile_merge_section(struct panel *panel, struct settings *profile);
