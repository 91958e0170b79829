/* Who holds each panel, so that the next start can tell whose lease it has lost. */
#pragma once

#include "base/arena.h"
#include "store/store.h"

/* "" is nobody. It fails at once while another program locks the database. */
bool store_save_holder(struct store *store, const char *panel, const char *holder,
                       struct error *error);

/* Gives "" for nobody, and if the database cannot be read. */
const char *store_load_holder(struct store *store, const char *panel, struct arena *arena);
