#include "paneld/config.h"

#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "chips/folder.h"
#include "families/families.h"
#include "lab/profiles.h"

static const struct setting_spec server_settings[] = {
    {"listen", SETTING_TEXT, "127.0.0.1:8470", "The address and port to serve on."},
    {"state_dir", SETTING_TEXT, NULL, "The folder of the database."},
    {"chip_path", SETTING_TEXT, NULL, "A folder of your own chip files."},
    {"require_tokens", SETTING_SWITCH, "no", "Asks for tokens on a loopback address too."},
    {"allowed_hosts", SETTING_TEXT, NULL, "The names that the server answers to."},
    {"tls_certificate", SETTING_TEXT, NULL, "A PEM file with the certificate and its chain."},
    {"tls_key", SETTING_TEXT, NULL, "A PEM file with the certificate's key."},
    {"max_body_bytes", SETTING_INTEGER, "100663296", "The largest request.", 1024, 1 << 29},
    {"max_connections", SETTING_INTEGER, "512", "Open connections.", 1, 65536},
    {"max_streams", SETTING_INTEGER, "256", "Open streams and waits for a lease.", 1, 65536},
    {"idle_timeout_s", SETTING_INTEGER, "120", "How long a connection may be silent.", 1, 86400},
    {"telemetry_days", SETTING_NUMBER, "30", "How long telemetry is kept.", 0, 36500},
    {"audit_days", SETTING_NUMBER, "365", "How long the audit log is kept.", 0, 36500},
    {0},
};

static char *whole_path(const struct config *config, const char *path)
{
    const char *home = getenv("HOME");
    if (home && strncmp(path, "~/", 2) == 0)
        return memory_format("%s%s", home, path + 1);
    return memory_format("%s%s", path[0] == '/' ? "" : config->folder, path);
}

static bool include_file(const struct config *config, const struct setting *setting,
                         struct settings *into, struct error *error)
{
    char *path = whole_path(config, setting->value);
    struct buffer content = {0};
    struct buffer text = {0};
    bool is_read = file_read(path, &content, error) &&
                   text_decode((const uint8_t *)buffer_text(&content), content.size, &text, error);
    if (is_read)
        settings_put(into, setting->key, buffer_text(&text), setting->origin);
    buffer_clear(&text);
    buffer_clear(&content);
    free(path);
    return is_read || error_prefix(error, "%s: %s", setting->origin, setting->key);
}

bool section_is(const struct section *section, const char *kind)
{
    return strcmp(section->kind, kind) == 0;
}

const struct section *config_find_section(const struct config *config, const struct section *end,
                                          const char *kind, const char *name)
{
    for (const struct section *section = config->sections.items; section != end; section++) {
        if (section_is(section, kind) && strcmp(section->name, name) == 0)
            return section;
    }
    return NULL;
}

static bool check_heading(const struct config *config, const struct section *section,
                          struct error *error)
{
    bool is_named = section_is(section, "panel") || section_is(section, "profile");
    if (is_named ? !*section->name : !section_is(section, "server") || *section->name)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "a section is [server], [panel NAME] or [profile NAME]");
    const struct section *earlier =
        config_find_section(config, section, section->kind, section->name);
    if (earlier)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "this section is already at %s; rename one, or join the two",
                         earlier->origin);
    return !section_is(section, "profile") || profile_check_name(section->name, error);
}

static void take_server(struct config *config, const struct settings *settings)
{
    for (size_t i = 0; i < settings->count; i++) {
        const struct setting *setting = &settings->items[i];
        bool is_path = strncmp(setting->key, "tls_", 4) == 0 ||
                       strcmp(setting->key, "state_dir") == 0 ||
                       strcmp(setting->key, "chip_path") == 0;
        char *path = is_path ? whole_path(config, setting->value) : NULL;
        settings_put(&config->server, setting->key, path ? path : setting->value, setting->origin);
        free(path);
    }
}

static bool take_section(struct config *config, struct section *section, struct error *error)
{
    if (!check_heading(config, section, error))
        return error_prefix(error, "%s", section->origin);
    if (section_is(section, "server")) {
        take_server(config, &section->settings);
        return true;
    }
    for (size_t i = 0; i < section->files.count; i++) {
        if (!include_file(config, &section->files.items[i], &section->settings, error))
            return false;
    }
    return true;
}

static bool read_sections(const char *path, struct config *config, struct error *error)
{
    const char *slash = strrchr(path, '/');
    config->folder = memory_format("%.*s", slash ? (int)(slash + 1 - path) : 0, path);
    struct buffer content = {0};
    bool is_valid = file_read(path, &content, error) &&
                    ini_file_read(path, (const uint8_t *)buffer_text(&content), content.size,
                                  &config->sections, error);
    buffer_clear(&content);
    for (size_t i = 0; is_valid && i < config->sections.count; i++)
        is_valid = take_section(config, &config->sections.items[i], error);
    return is_valid;
}

static bool put_default_state_dir(struct settings *server, struct error *error)
{
    static const char *const places[][2] = {
        {"STATE_DIRECTORY", ""}, /* systemd's */
        {"XDG_STATE_HOME", "/panelbench"},
        {"HOME", "/.local/state/panelbench"},
    };
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const char *base = getenv(places[i][0]);
        if (!base || !*base)
            continue;
        char *path = memory_format("%s%s", base, places[i][1]);
        settings_put(server, "state_dir", path, "");
        free(path);
        return true;
    }
    return error_set(error, ERROR_INVALID_ARGUMENT,
                     "HOME is not set, so give the state directory with --state-dir");
}

bool config_load(const struct flags *flags, struct config *config, struct error *error)
{
    *config = (struct config){.catalogue = families_create_catalogue()};
    struct settings *server = &config->server;
    chip_folder_put_default(server);
    if (flags->config_path && !read_sections(flags->config_path, config, error))
        return false;
    if (flags->listen)
        settings_put(server, "listen", flags->listen, "");
    if (flags->state_dir)
        settings_put(server, "state_dir", flags->state_dir, "");
    if (!settings_apply(server, (const struct setting_spec *[]){server_settings, NULL}, error))
        return false;
    if (!chip_folder_load(server, config->catalogue, error))
        return false;
    bool has_key = settings_text(server, "tls_key");
    if (has_key != (settings_text(server, "tls_certificate") != NULL))
        return settings_refuse(server, has_key ? "tls_key" : "tls_certificate", error,
                               "TLS needs both tls_certificate and tls_key");
    return settings_text(server, "state_dir") || put_default_state_dir(server, error);
}

void config_clear(struct config *config)
{
    catalogue_destroy(config->catalogue);
    free(config->folder);
    sections_clear(&config->sections);
    settings_clear(&config->server);
}
