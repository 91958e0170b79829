/* The further files and the -D values that come with init code. Nothing here opens a path. */
#pragma once

#include "base/arena.h"
#include "script/code/tokens.h"
#include "script/importer.h"

struct source {
    const struct source_file *file;
    struct buffer text;
    struct tokens tokens; /* empty until it is loaded */
    bool is_open;         /* being read, so that it cannot include itself */
    bool was_read;
    struct scope *module; /* its names, once it is imported */
};

struct define {
    struct span name;
    struct tokens value;
    struct tokens expanded; /* with the macros of the code; empty unless that is C */
    bool is_used;
};

/* An #if of the main file that offers variants of bytes, of which none was taken. */
struct gap {
    uint32_t line;
    uint32_t end_line;
    struct span name; /* one that would choose a variant */
};

struct sources {
    struct importer *importer;
    enum language language;
    struct arena arena; /* for the text of tokens that macros make */
    struct source *items;
    size_t count;
    struct define *defines;
    size_t define_count;
    size_t name_bytes;
    size_t token_count; /* of the files that are loaded */
    struct {
        struct gap *items; /* in the order of their ends */
        size_t count, capacity;
    } gaps;
};

/* Takes them from the importer's options. If those are wrong, it sets the importer's error. */
void sources_init(struct sources *sources, struct importer *importer);
void sources_clear(struct sources *sources);

/*
 * The file whose name shares the most folders with the end of `path`, and of those the one nearest
 * to `from`, which is NULL for the main file. NULL if none has the same last part.
 */
struct source *sources_find(struct sources *sources, struct span path, const struct source *from);
/* The same, if the two share at least that many parts. */
struct source *sources_find_module(struct sources *sources, struct span path, size_t least_parts);
/* The work of one search, in about the time that a token takes. */
size_t sources_search_cost(const struct sources *sources);
/* Lists a file as missing, unless it is one of the C library's. */
void sources_lack(struct sources *sources, struct span path);

/* Its tokens all get the line of the main file that brings it in. Fails with the error set. */
bool source_load(struct sources *sources, struct source *source, uint32_t line);
