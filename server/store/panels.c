#include "store/panels.h"

#include <stdio.h>

#include "base/memory.h"
#include "store/session.h"

static void forget(struct session *session, const char *id)
{
    static const char *const statements[] = {
        "DELETE FROM panels WHERE id = ?",
        "DELETE FROM panel_settings WHERE panel = ?",
        "DELETE FROM kept_profiles WHERE panel = ?",
        "DELETE FROM virtual_fuses WHERE panel = ?",
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        session_change(session, statements[i], SQL_VALUES(SQL_TEXT(id)));
}

static void write_section(struct session *session, const char *id, const struct settings *section)
{
    session_change(session, "DELETE FROM panel_settings WHERE panel = ?", SQL_VALUES(SQL_TEXT(id)));
    for (size_t i = 0; i < section->count; i++)
        session_change(session, "INSERT INTO panel_settings VALUES (?, ?, ?)",
                       SQL_VALUES(SQL_TEXT(id), SQL_TEXT(section->items[i].key),
                                  SQL_TEXT(section->items[i].value)));
}

static void write_profile(struct session *session, const char *id,
                          const struct profile_version *profile)
{
    session_change(
        session, "INSERT OR REPLACE INTO kept_profiles VALUES (?, ?, ?)",
        SQL_VALUES(SQL_TEXT(id), SQL_TEXT(profile->name), SQL_INTEGER(profile->version)));
}

bool store_add_panel(struct store *store, const char *id, const struct settings *section,
                     const struct profile_version *profile, struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING);
    forget(&session, id);
    session_change(&session, "INSERT INTO panels (id) VALUES (?)", SQL_VALUES(SQL_TEXT(id)));
    write_section(&session, id, section);
    if (*profile->name)
        write_profile(&session, id, profile);
    return session_end(&session, error);
}

bool store_remove_panel(struct store *store, const char *id, struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING);
    forget(&session, id);
    return session_end(&session, error);
}

bool store_list_panels(struct store *store, struct sections *sections, struct error *error)
{
    struct arena arena = {0};
    struct session session;
    size_t first = sections->count;
    session_begin(&session, store, READING);
    session_query(&session, "SELECT id FROM panels ORDER BY position", NULL);
    while (session_next_row(&session))
        *LIST_PUSH(sections) =
            (struct section){.kind = memory_string("panel"),
                             .name = memory_string(session_text(&session, 0, &arena))};
    for (size_t i = first; i < sections->count; i++) {
        struct section *section = &sections->items[i];
        session_query(&session,
                      "SELECT key, value FROM panel_settings WHERE panel = ? ORDER BY rowid",
                      SQL_VALUES(SQL_TEXT(section->name)));
        while (session_next_row(&session))
            settings_put(&section->settings, session_text(&session, 0, &arena),
                         session_text(&session, 1, &arena), "");
    }
    arena_clear(&arena);
    return session_end(&session, error);
}

bool store_keep_profile(struct store *store, const char *id, const struct profile_version *profile,
                        const struct settings *section, struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING);
    write_profile(&session, id, profile);
    if (section)
        write_section(&session, id, section);
    return session_end(&session, error);
}

bool store_load_kept_profile(struct store *store, const char *id, struct profile_version *profile,
                             struct error *error)
{
    struct arena arena = {0};
    struct session session;
    *profile = (struct profile_version){0};
    session_begin(&session, store, READING);
    session_query(&session, "SELECT profile, version FROM kept_profiles WHERE panel = ?",
                  SQL_VALUES(SQL_TEXT(id)));
    if (session_next_row(&session)) {
        snprintf(profile->name, sizeof profile->name, "%s", session_text(&session, 0, &arena));
        profile->version = session_integer(&session, 1);
    }
    arena_clear(&arena);
    return session_end(&session, error);
}

bool store_save_fuses(struct store *store, const char *id, const char *chip,
                      const struct buffer *fuses, struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING);
    session_change(&session, "DELETE FROM virtual_fuses WHERE panel = ? AND chip = ?",
                   SQL_VALUES(SQL_TEXT(id), SQL_TEXT(chip)));
    if (fuses->size)
        session_change(
            &session, "INSERT INTO virtual_fuses VALUES (?, ?, ?)",
            SQL_VALUES(SQL_TEXT(id), SQL_TEXT(chip), SQL_BLOB(fuses->data, fuses->size)));
    return session_end(&session, error);
}

bool store_load_fuses(struct store *store, const char *id, const char *chip, struct buffer *fuses,
                      struct error *error)
{
    struct arena arena = {0};
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session, "SELECT data FROM virtual_fuses WHERE panel = ? AND chip = ?",
                  SQL_VALUES(SQL_TEXT(id), SQL_TEXT(chip)));
    if (session_next_row(&session)) {
        size_t size;
        const uint8_t *data = session_blob(&session, 0, &arena, &size);
        buffer_append(fuses, data, size);
    }
    arena_clear(&arena);
    return session_end(&session, error);
}
