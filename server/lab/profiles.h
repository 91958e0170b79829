/*
 * Profiles by name, from a chip's file or stored. A stored one is whole: it depends on no other.
 * It also wins over a chip file's profile of the same name, which a later release may bring.
 */
#pragma once

#include "base/findings.h"
#include "chips/setup.h"
#include "store/documents.h"
#include "store/panels.h"

/* The profiles of the demo's panels, ending with NULL. No other profile can have such a name. */
extern const char *const demo_profiles[];

/* Puts the profile's settings, and completes `about` from its name and version (0: the newest). */
bool profile_load(struct catalogue *catalogue, struct store *store, struct document *about,
                  struct arena *arena, struct settings *settings, struct error *error);

/* The same with its comments, as one INI file. */
bool profile_export(struct catalogue *catalogue, struct store *store, const char *name,
                    uint32_t version, struct buffer *file, struct error *error);

/* The same without the document. It completes the version. */
bool profile_load_version(struct catalogue *catalogue, struct store *store, const char *name,
                          struct profile_version *profile, struct settings *settings,
                          struct error *error);

/* Puts a stored script's or waveform's text in place of each value "stored:NAME". */
bool profile_fetch_documents(struct store *store, struct settings *settings, struct error *error);

/* What is to be saved as a profile. */
struct profile_draft {
    const struct settings *settings; /* "profile" names another one, which is copied in first */
    const struct settings *comments; /* NULL for those of the version before */
    struct save_guard guard;
    bool is_from_file; /* an earlier release may have exported it, so its init code is not new */
};

/*
 * Checks the profile, and stores it under the name and author in `about`, which it completes.
 * Findings do not keep it from being stored.
 */
bool profile_save(struct catalogue *catalogue, struct store *store, struct document *about,
                  const struct profile_draft *draft, struct arena *arena, struct findings *findings,
                  struct error *error);

/* Fails for a name that a new profile cannot have. */
bool profile_check_name(const char *name, struct error *error);

bool profile_is_of_demo(const char *name);
