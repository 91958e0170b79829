/* Named content with all its earlier versions. What is read lives in the arena. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "store/store.h"

/* The numbers are the database's, and the first two the API's. */
enum document_kind {
    DOCUMENT_SCRIPT = 1,
    DOCUMENT_WAVEFORM = 2,
    DOCUMENT_PROFILE = 100,
};

struct document {
    enum document_kind kind;
    const char *name;
    uint32_t version; /* from 1 */
    uint64_t saved_unix_us;
    const char *author;
    const char *note;
    const uint8_t *content; /* NULL in a list */
    size_t size;
};

struct documents {
    struct document *items;
    size_t count;
    size_t capacity;
};

/* What the one who saves has seen. Zeroed, it allows any save. */
struct save_guard {
    uint32_t base_version; /* unless it is 0, this must still be the newest */
    bool only_if_new;      /* the name must not hold other content */
};

/*
 * Adds a version unless the content is that of the newest, and makes `document` describe the
 * newest.
 */
bool store_save_document(struct store *store, struct document *document, struct save_guard guard,
                         struct arena *arena, struct error *error);

/* Completes a document from its kind, name and version, where 0 is the newest. */
bool store_load_document(struct store *store, struct document *document, struct arena *arena,
                         struct error *error);

/* Panels no longer start with a profile that is deleted. */
bool store_delete_document(struct store *store, enum document_kind kind, const char *name,
                           struct error *error);

/* The newest version of each, by name. */
bool store_list_documents(struct store *store, enum document_kind kind, struct arena *arena,
                          struct documents *documents, struct error *error);

/* A zeroed page is the whole list. */
struct version_page {
    uint32_t before_version;
    uint32_t limit;
};

/* The newest first. */
bool store_list_versions(struct store *store, enum document_kind kind, const char *name,
                         struct version_page page, struct arena *arena, struct documents *documents,
                         struct error *error);
