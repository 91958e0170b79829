/* A stored profile is each key and each value in turn, with a NUL after each. */
#include "lab/profiles.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "chips/setup.h"
#include "lab/lab.h"
#include "lab/profile_review.h"
#include "store/ini_file.h"

enum {
    LONGEST_NAME = 63
};

static void unpack(const struct document *document, struct arena *arena, struct settings *settings)
{
    const char *origin = arena_format(arena, "profile %s", document->name);
    const char *key = NULL;
    const uint8_t *end = document->content + document->size;
    for (const uint8_t *at = document->content, *nul; (nul = memchr(at, 0, end - at));
         at = nul + 1) {
        if (key)
            settings_put(settings, key, (const char *)at, origin);
        key = key ? NULL : (const char *)at;
    }
}

static bool pack(const struct settings *settings, struct buffer *content, struct error *error)
{
    for (size_t i = 0; i < settings->count; i++) {
        const struct setting *setting = &settings->items[i];
        if (!ini_check_key(setting->key, error))
            return false;
        if (strcmp(setting->key, "profile") == 0)
            continue;
        buffer_append(content, setting->key, strlen(setting->key) + 1);
        buffer_append(content, setting->value, strlen(setting->value) + 1);
    }
    /* Half, so that its file, in which lines are indented, can be imported again. */
    return content->size <= MOST_INI_BYTES / 2 ||
           error_set(error, ERROR_RESOURCE_EXHAUSTED,
                     "the profile is larger than the limit of %d bytes", MOST_INI_BYTES / 2);
}

const char *const demo_profiles[] = {"microled", "epaper", "epaper-red", "epaper-wide",
                                     "tft",      "oled",   NULL};

static bool is_of_demo(const char *name)
{
    bool is_listed = false;
    for (size_t i = 0; demo_profiles[i]; i++)
        is_listed |= strcmp(demo_profiles[i], name) == 0;
    return is_listed;
}

/* A configuration file is read before any client can ask for the list. */
static bool name_builtins(struct catalogue *catalogue, const char *unknown, struct error *error)
{
    struct buffer names = {0};
    const char *name;
    for (size_t i = 0; (name = catalogue_profile_name(catalogue, i)); i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", name);
    error_set(error, ERROR_NOT_FOUND,
              "there is no profile \"%.60s\". ListProfiles shows those that are stored, and the "
              "built-in ones are %s",
              unknown, buffer_text(&names));
    buffer_clear(&names);
    return false;
}

bool profile_load(struct catalogue *catalogue, struct store *store, struct document *about,
                  struct arena *arena, struct settings *settings, struct error *error)
{
    struct error why = {ERROR_NOT_FOUND};
    about->kind = DOCUMENT_PROFILE;
    if ((about->version || !is_of_demo(about->name)) &&
        store_load_document(store, about, arena, &why)) {
        unpack(about, arena, settings);
        return true;
    }
    if (why.code == ERROR_NOT_FOUND && !about->version)
        return catalogue_load_profile(catalogue, about->name, settings) ||
               name_builtins(catalogue, about->name, error);
    *error = why;
    return false;
}

bool profile_expand(struct catalogue *catalogue, struct store *store, const struct settings *own,
                    struct settings *whole, struct error *error)
{
    struct arena arena = {0};
    struct document base = {.name = settings_text(own, "profile")};
    bool is_loaded = !base.name || profile_load(catalogue, store, &base, &arena, whole, error) ||
                     settings_refuse(own, "profile", error, "%s", error->message);
    arena_clear(&arena);
    settings_merge(whole, own);
    return is_loaded;
}

bool profile_check_name(const char *name, struct error *error)
{
    bool is_valid = *name && strlen(name) <= LONGEST_NAME;
    for (const char *c = name; *c; c++)
        is_valid &= isalnum((unsigned char)*c) || strchr("._-", *c);
    if (!is_valid)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "\"%.80s\" cannot be a profile's name; use up to %d letters, digits, '-', "
                         "'_' and '.'",
                         name, LONGEST_NAME);
    return !is_of_demo(name) ||
           error_set(
               error, ERROR_FAILED_PRECONDITION,
               "the profile \"%s\" is built in and cannot be changed; give yours another name",
               name);
}

static bool check_settings(struct catalogue *catalogue, const struct settings *settings,
                           struct findings *findings, struct error *error)
{
    const struct setup *setup = setup_create(catalogue, settings, NULL, error);
    if (setup)
        profile_review(setup, findings);
    setup_release(setup);
    return setup;
}

bool profile_save(struct catalogue *catalogue, struct store *store, struct document *about,
                  const struct settings *own, struct arena *arena, struct findings *findings,
                  struct error *error)
{
    struct settings whole = {0};
    struct buffer content = {0};
    bool is_valid = profile_check_name(about->name, error) &&
                    profile_expand(catalogue, store, own, &whole, error) &&
                    pack(&whole, &content, error) &&
                    check_settings(catalogue, &whole, findings, error);
    about->kind = DOCUMENT_PROFILE;
    about->content = arena_copy(arena, buffer_text(&content), content.size);
    about->size = content.size;
    buffer_clear(&content);
    settings_clear(&whole);
    return is_valid && store_save_document(store, about, 0, arena, error);
}

/* It does not change once calls are served. A demo panel's is empty. */
struct own_section {
    struct settings settings;
    const struct setup *setup; /* that the panel started with */
};

static void *create_section(struct panel *panel)
{
    struct own_section *section = memory_zeroed(1, sizeof *section);
    section->setup = panel_setup(panel);
    return section;
}

static void destroy_section(void *part)
{
    struct own_section *section = part;
    settings_clear(&section->settings);
    setup_release(section->setup);
    free(section);
}

static const struct panel_part section_part = {.create = create_section,
                                               .destroy = destroy_section};

void profile_keep_section(struct panel *panel, const struct settings *section)
{
    struct own_section *kept = panel_part(panel, &section_part);
    settings_merge(&kept->settings, section);
}

void profile_merge_section(struct panel *panel, struct settings *profile)
{
    const struct own_section *section = panel_part(panel, &section_part);
    const struct chip *chip = section->setup->chip;
    bool is_same_chip = strcasecmp(settings_text(profile, "chip"), chip->name) == 0;
    for (size_t i = 0; i < section->settings.count; i++) {
        const struct setting *own = &section->settings.items[i];
        if (strcmp(own->key, "profile") != 0 && strcmp(own->key, "chip") != 0 &&
            (is_same_chip || !setting_spec_find(chip->settings, own->key)))
            settings_put(profile, own->key, own->value, own->origin);
    }
}
