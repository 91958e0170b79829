#include "store/session.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/stop.h"

#define LOCK_WAIT_US (10 * US_PER_S)
#define BRIEF_LOCK_WAIT_US (100 * US_PER_MS)
#define LOCK_RETRY_US (5 * US_PER_MS)

bool store_explain(sqlite3 *database, struct error *error)
{
    int code = sqlite3_errcode(database);
    int detail = sqlite3_extended_errcode(database);
    /* SQLite reports a quota or a limit on file size only as a failed write. */
    if (code == SQLITE_FULL || detail == SQLITE_IOERR_WRITE || detail == SQLITE_IOERR_SHMSIZE)
        return error_set(error, ERROR_RESOURCE_EXHAUSTED,
                         "the disk of the server's state directory is full or failing, so "
                         "nothing was stored; free some space");
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        return error_set(error, ERROR_DATA_LOSS,
                         "the database is damaged (%s); restore it from a backup, or move it "
                         "aside to start afresh",
                         sqlite3_errmsg(database));
    return error_set(error, ERROR_UNAVAILABLE,
                     "the database cannot be used (%s); check the state directory's permissions, "
                     "and that no other program holds it",
                     sqlite3_errmsg(database));
}

static bool check(struct session *session, int status)
{
    return status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE ||
           store_explain(session->connection->database, &session->error);
}

static void drop_statement(struct session *session)
{
    sqlite3_finalize(session->statement);
    session->statement = NULL;
}

void session_run_script(struct session *session, const char *sql)
{
    drop_statement(session);
    if (!session->error.code)
        check(session, sqlite3_exec(session->connection->database, sql, NULL, NULL, NULL));
}

/* Returns false, with no error, when another program has the write lock and there is time left. */
static bool try_write_lock(struct session *session, bool is_last_try)
{
    if (!stop_check(&session->error))
        return true;
    sqlite3 *database = session->connection->database;
    sqlite3_busy_timeout(database, 0);
    int status = sqlite3_exec(database, "BEGIN IMMEDIATE", NULL, NULL, NULL);
    if (status == SQLITE_BUSY && !is_last_try)
        return false;
    check(session, status);
    return true;
}

/* The connection is let go between tries, so that each writer's wait is its own. */
static void take_write_lock(struct session *session, uint64_t wait_us)
{
    uint64_t until_us = clock_monotonic_us() + wait_us;
    while (!try_write_lock(session, clock_monotonic_us() >= until_us)) {
        pthread_mutex_unlock(&session->connection->lock);
        clock_sleep_us(LOCK_RETRY_US);
        pthread_mutex_lock(&session->connection->lock);
    }
}

void session_begin(struct session *session, struct store *store, enum session_kind kind)
{
    bool writes = kind == WRITING || kind == WRITING_IF_FREE;
    *session = (struct session){.connection = writes            ? &store->writer
                                              : kind == READING ? &store->reader
                                                                : &store->gate};
    pthread_mutex_lock(&session->connection->lock);
    if (writes)
        take_write_lock(session, kind == WRITING ? LOCK_WAIT_US : BRIEF_LOCK_WAIT_US);
    else
        session_run_script(session, "BEGIN");
}

bool session_end(struct session *session, struct error *error)
{
    session_run_script(session, "COMMIT");
    if (session->error.code) {
        sqlite3_exec(session->connection->database, "ROLLBACK", NULL, NULL, NULL);
        *error = session->error;
    }
    pthread_mutex_unlock(&session->connection->lock);
    return !session->error.code;
}

static int bind(sqlite3_stmt *statement, int index, const struct sql_value *value)
{
    const void *data = value->data ? value->data : "";
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, index, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, index, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(statement, index, data, -1, SQLITE_TRANSIENT);
    default:
        return sqlite3_bind_blob64(statement, index, data, value->size, SQLITE_TRANSIENT);
    }
}

void session_query(struct session *session, const char *sql, const struct sql_value *values)
{
    drop_statement(session);
    if (session->error.code)
        return;
    int status =
        sqlite3_prepare_v2(session->connection->database, sql, -1, &session->statement, NULL);
    for (int i = 0; status == SQLITE_OK && values && values[i].type; i++)
        status = bind(session->statement, i + 1, &values[i]);
    check(session, status);
}

bool session_next_row(struct session *session)
{
    if (session->error.code)
        return false;
    int status = sqlite3_step(session->statement);
    return check(session, status) && status == SQLITE_ROW;
}

int session_change(struct session *session, const char *sql, const struct sql_value *values)
{
    session_query(session, sql, values);
    session_next_row(session);
    return session->error.code ? 0 : sqlite3_changes(session->connection->database);
}

uint64_t session_ask(struct session *session, const char *sql, const struct sql_value *values)
{
    session_query(session, sql, values);
    return session_next_row(session) ? session_integer(session, 0) : 0;
}

uint64_t session_integer(const struct session *session, int column)
{
    return sqlite3_column_int64(session->statement, column);
}

char *session_text(const struct session *session, int column, struct arena *arena)
{
    return arena_string(arena, (const char *)sqlite3_column_text(session->statement, column));
}

uint8_t *session_blob(const struct session *session, int column, struct arena *arena, size_t *size)
{
    const void *bytes = sqlite3_column_blob(session->statement, column);
    *size = sqlite3_column_bytes(session->statement, column);
    return arena_copy(arena, bytes ? bytes : "", *size);
}

void *session_keep_rows(struct arena *arena, void *items, size_t count, size_t item_size)
{
    void *kept = arena_copy(arena, items ? items : "", count * item_size);
    free(items);
    return kept;
}
