#include <string.h>
#include <strings.h>

#include "api/call.h"
#include "boards/bridge.h"
#include "lab/profiles.h"
#include "panelbench/v1/profile_service.pb-c.h"
#include "store/ini_file.h"

typedef Panelbench__V1__Profile Profile;

static Profile *message_profile(struct arena *arena, const struct document *about,
                                const struct settings *settings)
{
    Profile *message = message_create(arena, &panelbench__v1__profile__descriptor);
    message->name = arena_string(arena, about->name);
    message->chip = arena_string(arena, settings_text(settings, "chip"));
    message->description = arena_string(arena, settings_text(settings, "description"));
    message->builtin = !about->version;
    message->version = about->version;
    message->saved_unix_us = about->saved_unix_us;
    message->author = arena_string(arena, about->author);
    return message;
}

static void put_settings(struct arena *arena, const struct settings *settings, Profile *message)
{
    message->settings = message_array(arena, &panelbench__v1__setting__descriptor, settings->count);
    for (size_t i = 0; i < settings->count; i++) {
        const struct setting *setting = &settings->items[i];
        if (strcmp(setting->key, "profile") == 0 ||
            setting_spec_find(bridge_settings, setting->key))
            continue;
        Panelbench__V1__Setting *item = message->settings[message->n_settings++];
        item->key = arena_string(arena, setting->key);
        item->value = arena_string(arena, setting->value);
    }
}

enum detail {
    WITHOUT_SETTINGS,
    WITH_SETTINGS,
};

static Profile *load(struct call *call, const char *name, uint32_t version, enum detail detail,
                     struct error *error)
{
    struct document about = {.name = name, .version = version};
    struct settings settings = {0};
    struct arena scratch = {0};
    Profile *message = NULL;
    if (profile_load(call->catalogue, call->store, &about, &scratch, &settings, error)) {
        message = message_profile(&call->arena, &about, &settings);
        if (detail == WITH_SETTINGS)
            put_settings(&call->arena, &settings, message);
    }
    settings_clear(&settings);
    arena_clear(&scratch);
    return message;
}

static bool list_profiles(struct call *call, struct error *error)
{
    Panelbench__V1__ListProfilesResponse *response = call->response;
    struct documents stored;
    if (!store_list_documents(call->store, DOCUMENT_PROFILE, &call->arena, &stored, error))
        return false;
    size_t builtin_count = 0;
    while (catalogue_profile_name(call->catalogue, builtin_count))
        builtin_count++;
    size_t count = builtin_count + stored.count;
    response->profiles = arena_alloc(&call->arena, count, sizeof(Profile *));
    for (size_t i = 0; i < count; i++) {
        const char *name = i < builtin_count ? catalogue_profile_name(call->catalogue, i)
                                             : stored.items[i - builtin_count].name;
        Profile *profile = load(call, name, 0, WITHOUT_SETTINGS, error);
        if (profile && i < builtin_count && !profile->builtin)
            continue; /* a stored one has its name, and is listed with the others that are */
        if (profile)
            response->profiles[response->n_profiles++] = profile;
        else if (error->code != ERROR_NOT_FOUND) /* which means that it has just been deleted */
            return false;
    }
    return true;
}

static bool get_profile(struct call *call, struct error *error)
{
    const Panelbench__V1__GetProfileRequest *request = call->request;
    Panelbench__V1__GetProfileResponse *response = call->response;
    response->profile = load(call, request->name, request->version, WITH_SETTINGS, error);
    return response->profile;
}

static Profile *save(struct call *call, const char *name, const struct settings *settings,
                     struct error *error)
{
    struct document about = {.name = name, .author = call->caller->name};
    if (!profile_save(call->catalogue, call->store, &about, settings, &call->arena, call->findings,
                      error))
        return NULL;
    return load(call, name, about.version, WITH_SETTINGS, error);
}

static bool read_settings(const Panelbench__V1__SaveProfileRequest *request,
                          struct settings *settings, struct error *error)
{
    if (request->n_settings > MOST_KEYS)
        return error_set(error, ERROR_RESOURCE_EXHAUSTED,
                         "the profile has more than the limit of %d keys", MOST_KEYS);
    for (size_t i = 0; i < request->n_settings; i++) {
        const Panelbench__V1__Setting *setting = request->settings[i];
        if (settings_text(settings, setting->key))
            return error_set(error, ERROR_INVALID_ARGUMENT, "\"%.60s\" is set twice; remove one",
                             setting->key);
        settings_put(settings, setting->key, setting->value, "");
    }
    return true;
}

static bool save_profile(struct call *call, struct error *error)
{
    const Panelbench__V1__SaveProfileRequest *request = call->request;
    Panelbench__V1__SaveProfileResponse *response = call->response;
    struct settings settings = {0};
    if (read_settings(request, &settings, error))
        response->profile = save(call, request->name, &settings, error);
    settings_clear(&settings);
    return response->profile;
}

/* The configuration may name it, and then the server could not start again. */
static bool check_unused(struct lab *lab, const char *name, struct error *error)
{
    for (size_t i = 0; i < lab_panel_count(lab); i++) {
        const struct setup *setup = panel_setup(lab_panel_at(lab, i));
        const char *used = settings_text(&setup->settings, "profile");
        bool is_used = used && strcmp(used, name) == 0;
        setup_release(setup);
        if (is_used)
            return error_set(error, ERROR_FAILED_PRECONDITION,
                             "\"%s\" has the profile \"%s\"; give it another first, in the "
                             "server's configuration too if that names it",
                             panel_id(lab_panel_at(lab, i)), name);
    }
    return true;
}

static bool delete_profile(struct call *call, struct error *error)
{
    const Panelbench__V1__DeleteProfileRequest *request = call->request;
    return profile_check_name(request->name, error) &&
           check_unused(call->lab, request->name, error) &&
           store_delete_document(call->store, DOCUMENT_PROFILE, request->name, error);
}

static bool export_profile(struct call *call, struct error *error)
{
    const Panelbench__V1__ExportProfileRequest *request = call->request;
    Panelbench__V1__ExportProfileResponse *response = call->response;
    struct document about = {.name = request->name, .version = request->version};
    struct settings settings = {0};
    if (!profile_load(call->catalogue, call->store, &about, &call->arena, &settings, error))
        return false;
    /* A built-in profile's own name could not be imported. */
    const char *name = arena_format(&call->arena, about.version ? "%s" : "%s-copy", about.name);
    struct buffer file = {0};
    ini_file_write("profile", name, &settings, &file);
    response->file = message_bytes(&call->arena, file.data, file.size);
    buffer_clear(&file);
    settings_clear(&settings);
    return true;
}

static bool check_one_profile(const struct sections *sections, struct error *error)
{
    if (sections->count != 1 || strcmp(sections->items[0].kind, "profile") != 0)
        return error_set(
            error, ERROR_INVALID_ARGUMENT,
            "a profile's file has one section, [profile NAME], as ExportProfile writes");
    const struct settings *files = &sections->items[0].files;
    return !files->count ||
           settings_refuse(files, files->items[0].key, error,
                           "@FILE works only in the server's own configuration; put the text "
                           "itself on the lines below the key, indented");
}

static bool import_profile(struct call *call, struct error *error)
{
    const Panelbench__V1__ImportProfileRequest *request = call->request;
    Panelbench__V1__ImportProfileResponse *response = call->response;
    struct sections sections = {0};
    if (ini_file_read("file", request->file.data, request->file.len, &sections, error) &&
        check_one_profile(&sections, error))
        response->profile = save(call, *request->name ? request->name : sections.items[0].name,
                                 &sections.items[0].settings, error);
    sections_clear(&sections);
    return response->profile;
}

/* The twin would change too, so nothing would stop one chip's sequence from reaching another. */
static bool check_same_chip(struct panel *panel, const struct settings *profile,
                            struct error *error)
{
    const struct setup *setup = panel_setup(panel);
    const char *chip = settings_text(profile, "chip");
    bool is_allowed = strcasecmp(settings_text(&setup->settings, "bridge"), "virtual") == 0 ||
                      strcasecmp(chip, setup->chip->name) == 0 ||
                      error_set(error, ERROR_FAILED_PRECONDITION,
                                "the profile is for the %s, but \"%s\" is wired to a %s; if the "
                                "panel has been swapped, change the server's configuration",
                                chip, panel_id(panel), setup->chip->name);
    setup_release(setup);
    return is_allowed;
}

static bool apply_profile(struct call *call, struct error *error)
{
    const Panelbench__V1__ApplyProfileRequest *request = call->request;
    struct document about = {.name = request->name, .version = request->version};
    struct settings settings = {0};
    if (!profile_load(call->catalogue, call->store, &about, &call->arena, &settings, error))
        return false;
    settings_put(&settings, "profile", request->name, "");
    profile_merge_section(call->panel, &settings);
    bool is_applied = check_same_chip(call->panel, &settings, error) &&
                      job_apply_profile(call->job, &settings, error);
    settings_clear(&settings);
    return is_applied;
}

static bool get_panel_profile(struct call *call, struct error *error)
{
    Panelbench__V1__GetPanelProfileResponse *response = call->response;
    if (!call_needs_panel(call, error))
        return false;
    const struct setup *setup = panel_setup(call->panel);
    struct document about = {.name = settings_text(&setup->settings, "profile")};
    response->profile = message_profile(&call->arena, &about, &setup->settings);
    response->profile->builtin = false;
    put_settings(&call->arena, &setup->settings, response->profile);
    setup_release(setup);
    return true;
}

static size_t count_specs(const struct setting_spec *table)
{
    size_t count = 0;
    while (table[count].key)
        count++;
    return count;
}

static void fill_spec(Panelbench__V1__SettingSpec *message, const struct setting_spec *spec)
{
    message->key = (char *)spec->key;
    message->type = (Panelbench__V1__SettingType)(spec->type + 1);
    message->description = (char *)spec->description;
    message->default_value = (char *)(spec->fallback ? spec->fallback : "");
    message->min = spec->min;
    message->max = spec->max;
    message->choices = (char **)spec->choices;
    while (spec->choices && spec->choices[message->n_choices])
        message->n_choices++;
}

static void fill_chip(Panelbench__V1__Chip *message, const struct chip *chip, struct arena *arena)
{
    message->name = (char *)chip->name;
    message->description = (char *)chip->description;
    message->settings = message_array(arena, &panelbench__v1__setting_spec__descriptor,
                                      count_specs(common_settings) + count_specs(chip->settings));
    for (const struct setting_spec *spec = common_settings; spec->key; spec++) {
        if (!setting_spec_find(chip->settings, spec->key))
            fill_spec(message->settings[message->n_settings++], spec);
    }
    for (const struct setting_spec *spec = chip->settings; spec->key; spec++)
        fill_spec(message->settings[message->n_settings++], spec);
}

static bool list_chips(struct call *call, struct error *error)
{
    (void)error;
    Panelbench__V1__ListChipsResponse *response = call->response;
    while (catalogue_chip(call->catalogue, response->n_chips))
        response->n_chips++;
    response->chips =
        message_array(&call->arena, &panelbench__v1__chip__descriptor, response->n_chips);
    for (size_t i = 0; i < response->n_chips; i++)
        fill_chip(response->chips[i], catalogue_chip(call->catalogue, i), &call->arena);
    return true;
}

const struct handler profile_service[] = {
    {"ListProfiles", RUN_ON_POOL, list_profiles},
    {"GetProfile", RUN_ON_POOL, get_profile},
    {"SaveProfile", RUN_ON_POOL, save_profile},
    {"DeleteProfile", RUN_ON_POOL, delete_profile},
    {"ExportProfile", RUN_ON_POOL, export_profile},
    {"ImportProfile", RUN_ON_POOL, import_profile},
    {"ApplyProfile", RUN_ON_PANEL, apply_profile},
    {"GetPanelProfile", RUN_ON_POOL, get_panel_profile},
    {"ListChips", RUN_ON_POOL, list_chips},
    {0},
};
