#include "store/holders.h"

#include "store/session.h"

bool store_save_holder(struct store *store, const char *panel, const char *holder,
                       struct error *error)
{
    struct session session;
    session_begin(&session, store, WRITING_IF_FREE);
    session_change(&session, "INSERT OR REPLACE INTO lease_holders VALUES (?, ?)",
                   SQL_VALUES(SQL_TEXT(panel), SQL_TEXT(holder)));
    return session_end(&session, error);
}

const char *store_load_holder(struct store *store, const char *panel, struct arena *arena)
{
    struct session session;
    session_begin(&session, store, READING);
    session_query(&session, "SELECT holder FROM lease_holders WHERE panel = ?",
                  SQL_VALUES(SQL_TEXT(panel)));
    const char *holder = session_next_row(&session) ? session_text(&session, 0, arena) : "";
    session_end(&session, &(struct error){0});
    return holder;
}
