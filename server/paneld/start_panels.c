#include "paneld/start_panels.h"

#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "boards/bridge.h"
#include "lab/roster.h"

struct start {
    const struct config *config;
    struct roster roster;
    bool demo;
    enum panel_start how;
    struct sections stored;
};

static const struct section *file_section(const struct config *config, const char *id)
{
    return config_find_section(config, config->sections.items + config->sections.count, "panel",
                               id);
}

static const struct section *stored_section(const struct start *start, const char *id)
{
    for (size_t i = 0; i < start->stored.count; i++) {
        if (strcmp(start->stored.items[i].name, id) == 0)
            return &start->stored.items[i];
    }
    return NULL;
}

/* `own` may start from a profile of the file that is above `end`. */
static bool expand(const struct start *start, const struct settings *own, const struct section *end,
                   struct panel_plan *plan, struct error *error)
{
    struct catalogue *catalogue = start->config->catalogue;
    struct store *store = start->roster.store;
    const char *name = settings_text(own, "profile");
    const struct section *base =
        name ? config_find_section(start->config, end, "profile", name) : NULL;
    if (base && !expand(start, &base->settings, base, plan, error))
        return false;
    if (base) {
        plan->profile.version = 0;
        snprintf(plan->profile.name, sizeof plan->profile.name, "%s", name);
    } else if (name && !profile_load_version(catalogue, store, name, &plan->profile,
                                             &plan->settings, error)) {
        return settings_refuse(own, "profile", error, "%s", error->message);
    }
    profile_merge(catalogue, &plan->settings, own);
    return profile_fetch_documents(store, &plan->settings, error);
}

static bool check_profile(const struct start *start, const struct section *section,
                          struct error *error)
{
    struct panel_plan plan = {0};
    const struct setup *setup = NULL;
    if (expand(start, &section->settings, section, &plan, error))
        setup = setup_create(start->config->catalogue, &plan.settings, bridge_settings, error);
    setup_release(setup);
    panel_plan_clear(&plan);
    return setup;
}

/* A section that names another chip is a whole panel, and takes nothing from the demo's. */
static void put_demo_profile(struct catalogue *catalogue, const char *id, struct settings *own)
{
    struct settings demo = {0};
    catalogue_load_profile(catalogue, id, &demo);
    if (!settings_text(own, "profile") &&
        (!settings_text(own, "chip") ||
         profile_chip(catalogue, own) == profile_chip(catalogue, &demo)))
        settings_put(own, "profile", id, "");
    settings_clear(&demo);
}

/* The file's keys win over those that a panel was added with, and these over the demo's. */
static bool plan_panel(const struct start *start, struct panel_plan *plan, struct error *error)
{
    const struct config *config = start->config;
    const struct section *stored = stored_section(start, plan->id);
    const struct section *in_file = file_section(config, plan->id);
    struct settings *own = &plan->section.settings;
    plan->section.is_stored = stored && !in_file;
    if (stored)
        settings_merge(own, &stored->settings);
    if (in_file)
        settings_merge(own, &in_file->settings);
    if (!stored && start->demo && profile_is_of_demo(plan->id))
        put_demo_profile(config->catalogue, plan->id, own);
    return profile_fetch_documents(start->roster.store, own, error) &&
           expand(start, own, config->sections.items + config->sections.count, plan, error);
}

static bool start_panel(const struct start *start, const char *id, struct error *error)
{
    struct panel_plan plan = {id};
    struct panel *panel =
        plan_panel(start, &plan, error) ? roster_make_panel(&start->roster, &plan, error) : NULL;
    bool is_started = panel && (start->how == ONLY_CHECK_PANELS ||
                                lab_add_panel(start->roster.lab, panel, error));
    panel_release(panel);
    panel_plan_clear(&plan);
    return is_started;
}

static bool blame(const struct section *section, struct error *error)
{
    size_t file_length = strrchr(section->origin, ':') - section->origin + 1;
    if (strncmp(error->message, section->origin, file_length) != 0)
        error_prefix(error, "%s: [%s %.80s]", section->origin, section->kind, section->name);
    return false;
}

static bool is_demo_panel(const struct start *start, const char *id)
{
    return start->demo && profile_is_of_demo(id);
}

static bool start_demo(const struct start *start, struct error *error)
{
    for (const char *const *id = demo_profiles; start->demo && *id; id++) {
        const struct section *section = file_section(start->config, *id);
        if (!start_panel(start, *id, error))
            return section ? blame(section, error)
                           : error_prefix(error, "the demo's panel %s", *id);
    }
    return true;
}

static bool start_sections(const struct start *start, struct error *error)
{
    for (size_t i = 0; i < start->config->sections.count; i++) {
        const struct section *section = &start->config->sections.items[i];
        if (section_is(section, "profile") && !check_profile(start, section, error))
            return blame(section, error);
        if (section_is(section, "panel") && !is_demo_panel(start, section->name) &&
            !start_panel(start, section->name, error))
            return blame(section, error);
    }
    return true;
}

/* Only a running server can change these, so a bad one must not keep it from starting. */
static void start_stored(const struct start *start)
{
    for (size_t i = 0; i < start->stored.count; i++) {
        const char *id = start->stored.items[i].name;
        struct error error;
        if (!is_demo_panel(start, id) && !file_section(start->config, id) &&
            !start_panel(start, id, &error))
            log_line(LOG_LEVEL_WARNING,
                     "the added panel \"%s\" is left out until this is corrected, or it is added "
                     "again: %s",
                     id, error.message);
    }
}

bool start_panels(const struct config *config, bool demo, struct store *store, struct lab *lab,
                  enum panel_start how, struct error *error)
{
    struct start start = {config, {lab, store}, demo, how};
    bool is_started = store_list_panels(store, &start.stored, error) && start_demo(&start, error) &&
                      start_sections(&start, error);
    if (is_started)
        start_stored(&start);
    sections_clear(&start.stored);
    return is_started;
}
