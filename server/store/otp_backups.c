#include "store/otp_backups.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/memory.h"
#include "store/session.h"

#define COLUMNS "id, unix_us, panel, chip, chip_index, author, length(data)"

static struct otp_backup read_backup(const struct session *session, struct arena *arena)
{
    return (struct otp_backup){
        .id = session_integer(session, 0),
        .unix_us = session_integer(session, 1),
        .panel = session_text(session, 2, arena),
        .chip = session_text(session, 3, arena),
        .chip_index = session_integer(session, 4),
        .author = session_text(session, 5, arena),
        .size = session_integer(session, 6),
    };
}

bool store_save_otp_backup(struct store *store, struct otp_backup *backup, struct error *error)
{
    backup->unix_us = clock_unix_us();
    struct session session;
    session_begin(&session, store, WRITING);
    session_change(&session, "INSERT INTO otp_backups VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                   SQL_VALUES(SQL_INTEGER(backup->unix_us), SQL_TEXT(backup->panel),
                              SQL_TEXT(backup->chip), SQL_INTEGER(backup->chip_index),
                              SQL_TEXT(backup->author), SQL_BLOB(backup->data, backup->size)));
    backup->id = sqlite3_last_insert_rowid(session.connection->database);
    return session_end(&session, error);
}

bool store_load_otp_backup(struct store *store, uint64_t id, struct arena *arena,
                           struct otp_backup *backup, struct error *error)
{
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session, "SELECT " COLUMNS ", data FROM otp_backups WHERE id = ?",
                  SQL_VALUES(SQL_INTEGER(id)));
    bool is_found = session_next_row(&session);
    if (is_found) {
        *backup = read_backup(&session, arena);
        backup->data = session_blob(&session, 7, arena, &backup->size);
    }
    return session_end(&session, error) &&
           (is_found ||
            error_set(error, ERROR_NOT_FOUND,
                      "there is no OTP backup %" PRIu64 "; list them to see their ids", id));
}

bool store_list_otp_backups(struct store *store, const char *panel, struct arena *arena,
                            struct otp_backup **backups, size_t *count, struct error *error)
{
    struct {
        struct otp_backup *items;
        size_t count, capacity;
    } rows = {0};
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session,
                  "SELECT " COLUMNS " FROM otp_backups WHERE ? IN ('', panel) ORDER BY id DESC",
                  SQL_VALUES(SQL_TEXT(panel)));
    while (session_next_row(&session))
        *LIST_PUSH(&rows) = read_backup(&session, arena);
    *backups = session_keep_rows(arena, rows.items, rows.count, sizeof *rows.items);
    *count = rows.count;
    return session_end(&session, error);
}
