/*
 * Keys with text values: a section of the configuration file, or a panel profile.
 * Each part of the server lists the keys that it reads in a table of setting_spec. Once
 * settings_apply() has passed, the typed getters cannot fail.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum setting_type {
    SETTING_TEXT, /* may span lines */
    SETTING_INTEGER,
    SETTING_NUMBER,
    SETTING_SWITCH,
    SETTING_CHOICE,
};

/* Tables of these end with a zeroed row. */
struct setting_spec {
    const char *key; /* with its unit, as in "clock_hz"; "pin.*" stands for every such key */
    enum setting_type type;
    const char *fallback; /* the default; NULL when the key may be absent */
    const char *description;
    double min, max;            /* for integers and numbers */
    const char *const *choices; /* ends with NULL */
};

struct setting {
    char *key;
    char *value;
    char *origin; /* for messages, such as "lab.ini:12" */
};

/* A zeroed list is empty and ready. */
struct settings {
    struct setting *items;
    size_t count;
    size_t capacity;
};

void settings_clear(struct settings *settings);

/* Both copy what they are given, and replace an earlier value of the same key. */
void settings_put(struct settings *settings, const char *key, const char *value,
                  const char *origin);
void settings_merge(struct settings *into, const struct settings *from);

/* The other keys keep their order. */
void settings_remove(struct settings *settings, const char *key);

/*
 * Checks every key and value against the tables (a list that ends with NULL), then adds the
 * defaults. Where two tables have a key, the first one counts.
 */
bool settings_apply(struct settings *settings, const struct setting_spec *const *tables,
                    struct error *error);

/* The row that describes a key, or NULL. */
const struct setting_spec *setting_spec_find(const struct setting_spec *table, const char *key);

/* An absent key gives NULL, 0 or false. A choice is spelt as in its spec. */
const char *settings_text(const struct settings *settings, const char *key);
double settings_number(const struct settings *settings, const char *key);
bool settings_switch(const struct settings *settings, const char *key);
bool settings_is(const struct settings *settings, const char *key, const char *choice);

/* Whether two values that have passed the spec mean the same, as "on" and "yes" do. */
bool setting_values_match(const struct setting_spec *spec, const char *a, const char *b);

/* Fails with "origin: key: message", for a value that only its reader can judge. */
bool settings_refuse(const struct settings *settings, const char *key, struct error *error,
                     const char *format, ...) PRINTF_LIKE(4, 5);
