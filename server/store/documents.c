#include "store/documents.h"

#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "store/session.h"

#define COLUMNS "kind, name, version, saved_unix_us, author, note, length(content)"

static const char *noun_of(enum document_kind kind)
{
    return kind == DOCUMENT_SCRIPT ? "script" : kind == DOCUMENT_WAVEFORM ? "waveform" : "profile";
}

static bool refuse_missing(enum document_kind kind, const char *name, uint32_t version,
                           struct error *error)
{
    const char *noun = noun_of(kind);
    if (version)
        return error_set(error, ERROR_NOT_FOUND, "there is no version %u of the %s \"%.200s\"",
                         version, noun, name);
    return error_set(error, ERROR_NOT_FOUND, "there is no %s \"%.200s\"; choose one from the list",
                     noun, name);
}

static struct document read_document(const struct session *session, struct arena *arena)
{
    return (struct document){
        .kind = session_integer(session, 0),
        .name = session_text(session, 1, arena),
        .version = session_integer(session, 2),
        .saved_unix_us = session_integer(session, 3),
        .author = session_text(session, 4, arena),
        .note = session_text(session, 5, arena),
        .size = session_integer(session, 6),
    };
}

static bool find(struct session *session, struct document *document, struct arena *arena)
{
    session_query(session,
                  "SELECT " COLUMNS ", content FROM documents WHERE kind = ? AND name = ?"
                  " AND ? IN (0, version) ORDER BY version DESC LIMIT 1",
                  SQL_VALUES(SQL_INTEGER(document->kind), SQL_TEXT(document->name),
                             SQL_INTEGER(document->version)));
    if (!session_next_row(session))
        return false;
    *document = read_document(session, arena);
    document->content = session_blob(session, 7, arena, &document->size);
    return true;
}

static bool has_same_content(const struct document *a, const struct document *b)
{
    return a->size == b->size && (!a->size || memcmp(a->content, b->content, a->size) == 0);
}

bool store_save_document(struct store *store, struct document *document, struct save_guard guard,
                         struct arena *arena, struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING);
    struct document newest = {.kind = document->kind, .name = document->name};
    bool exists = find(&session, &newest, arena);
    if (!session.error.code && guard.base_version && guard.base_version != newest.version) {
        error_set(&session.error, ERROR_ABORTED,
                  "\"%s\" has been %s since version %u; load it again, and redo the change",
                  document->name, exists ? "saved by someone else" : "deleted", guard.base_version);
    } else if (exists && has_same_content(&newest, document)) {
        *document = newest;
    } else if (exists && guard.only_if_new) {
        error_set(&session.error, ERROR_ALREADY_EXISTS,
                  "there is already a %s \"%s\"; choose another name, or load it and change it",
                  noun_of(document->kind), document->name);
    } else {
        document->version = newest.version + 1;
        document->saved_unix_us = clock_unix_us();
        session_change(&session, "INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?)",
                       SQL_VALUES(SQL_INTEGER(document->kind), SQL_TEXT(document->name),
                                  SQL_INTEGER(document->version),
                                  SQL_INTEGER(document->saved_unix_us), SQL_TEXT(document->author),
                                  SQL_TEXT(document->note),
                                  SQL_BLOB(document->content, document->size)));
    }
    return session_end(&session, error);
}

bool store_load_document(struct store *store, struct document *document, struct arena *arena,
                         struct error *error)
{
    struct session session;
    session_begin(&session, store, READING);
    bool exists = find(&session, document, arena);
    return session_end(&session, error) &&
           (exists || refuse_missing(document->kind, document->name, document->version, error));
}

bool store_delete_document(struct store *store, enum document_kind kind, const char *name,
                           struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING);
    int deleted = session_change(&session, "DELETE FROM documents WHERE kind = ? AND name = ?",
                                 SQL_VALUES(SQL_INTEGER(kind), SQL_TEXT(name)));
    if (kind == DOCUMENT_PROFILE)
        session_change(&session, "DELETE FROM kept_profiles WHERE profile = ? AND version > 0",
                       SQL_VALUES(SQL_TEXT(name)));
    return session_end(&session, error) && (deleted || refuse_missing(kind, name, 0, error));
}

static bool list(struct store *store, const char *sql, const struct sql_value *values,
                 struct arena *arena, struct documents *rows, struct error *error)
{
    *rows = (struct documents){0};
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session, sql, values);
    while (session_next_row(&session))
        *LIST_PUSH(rows) = read_document(&session, arena);
    rows->items = session_keep_rows(arena, rows->items, rows->count, sizeof *rows->items);
    return session_end(&session, error);
}

bool store_list_documents(struct store *store, enum document_kind kind, struct arena *arena,
                          struct documents *documents, struct error *error)
{
    return list(store,
                "SELECT " COLUMNS " FROM documents WHERE (kind, name, version) IN"
                " (SELECT kind, name, max(version) FROM documents WHERE kind = ? GROUP BY name)"
                " ORDER BY name",
                SQL_VALUES(SQL_INTEGER(kind)), arena, documents, error);
}

bool store_list_versions(struct store *store, enum document_kind kind, const char *name,
                         struct version_page page, struct arena *arena, struct documents *documents,
                         struct error *error)
{
    int64_t before = page.before_version ? page.before_version : INT64_MAX;
    int64_t limit = page.limit ? page.limit : INT64_MAX;
    if (!list(
            store,
            "SELECT " COLUMNS " FROM documents WHERE kind = ? AND name = ? AND version < ?"
            " ORDER BY version DESC LIMIT ?",
            SQL_VALUES(SQL_INTEGER(kind), SQL_TEXT(name), SQL_INTEGER(before), SQL_INTEGER(limit)),
            arena, documents, error))
        return false;
    /* The page after the last is empty, but only if the document is there. */
    return documents->count ||
           store_load_document(store, &(struct document){.kind = kind, .name = name}, arena, error);
}
