/* What expressions come to, and the memory that holds it. */
#pragma once

#include "script/code/syntax/syntax.h"

enum value_kind {
    VALUE_OPEN, /* the code does not give it */
    VALUE_NUMBER,
    VALUE_REAL,
    VALUE_NULL, /* also None */
    VALUE_LIST, /* an array or struct, or a pointer into one */
    VALUE_FUNCTION,
    VALUE_SCOPE, /* a class, namespace or module */
};

/* A variable, member or item is a *cell*: a value with a place. A zeroed one is open. */
struct value {
    uint8_t kind;
    int8_t bits;          /* of a cell: what is stored in it is cut to this; 0 for no limit */
    bool is_lasting : 1;  /* of a cell: it outlives the sequence, which must undo its changes */
    bool is_presumed : 1; /* an open value has a likely `number`; a number was guessed by name */
    bool is_status : 1;   /* it is presumed only because calls succeed */
    uint32_t table;       /* the number of the table in which it is written, or 0 */
    union {
        int64_t number; /* for a list, the index that it points at */
        double real;
    };
    union {
        struct list *list; /* an open value may have one too, for what is learned about it */
        struct function *function;
        struct scope *scope;
    };
    const struct node *source; /* where an item is written, or the name that is open; or NULL */
};

struct list {
    struct value *items;
    struct span *names; /* of the members of a struct or object; NULL for an array */
    uint32_t count, capacity;
    uint32_t written; /* how many items its initializer has */
    uint32_t table;   /* its number, if it is a table */
    const struct node *type;
    struct scope *class;
    int64_t presumed;
    bool is_presumed, is_status; /* as in a value, and shared by all copies of an open one */
    bool is_open;                /* a member that it lacks is open, and not 0 */
    bool is_handle;              /* it points to something that is no number */
    bool is_struct;              /* if it has no names, its type is not defined */
    bool has_nul;                /* after its items, as a string of C has */
    bool owns_members;           /* it shares none with other objects of its type */
    bool can_grow;               /* Python's += changes it in place */
    bool is_view;                /* it and its slices share their items with another list */
    bool is_const, is_text, is_bytes, is_map, is_lasting;
};

enum {
    MAX_BLANK_ITEMS = 1 << 12, /* a longer array with no initializer holds a picture */
};

struct memory {
    struct importer *importer;
    struct arena lasting; /* what the top level of the file makes */
    struct arena passing; /* what one sequence makes */
    size_t lasting_bytes, passing_bytes;
    bool in_sequence;
    int64_t fuel; /* the work that may still be done, so that time stays in step with size */
    struct {
        struct change *items;
        size_t count, capacity;
    } changes;
};

/* Zeroed. Past the limit on memory it still succeeds, but sets the importer's error. */
void *memory_take(struct memory *memory, size_t count, size_t size);
void *memory_take_lasting(struct memory *memory, size_t size);
/* Frees what the sequence made, and undoes what it changed. */
void memory_end_sequence(struct memory *memory);
void memory_clear(struct memory *memory);

/* UNKNOWN gives an open value. */
struct value number_of(int64_t number);
struct value open_at(const struct node *source);
/* UNKNOWN unless it is a number. */
int64_t value_number(struct value value);
int64_t cut_to_bits(int64_t number, int bits);

/* A new list of open items; but an open value if it would be too long. */
struct value list_create(struct memory *memory, int64_t count);
/* The items from the one that the value points at. Both give none for anything but a list. */
struct value *list_items(struct value value);
size_t list_count(struct value value);
/* Whether it is an array, or NULL, and no struct or text. */
bool is_array(struct value value);

/* Each comes before a change. */
void cell_will_change(struct memory *memory, struct value *cell);
void list_will_change(struct memory *memory, struct list *list);

void cell_store(struct memory *memory, struct value *cell, struct value value);
/* Returns the new cell. `name` is empty for an array. */
struct value *list_append(struct memory *memory, struct list *list, struct span name);
/* Appends the items of `more`; or one open item, if that is no list. */
void list_extend(struct memory *memory, struct list *list, struct value more);
/* NULL if it has none of that name. */
struct value *list_member(struct memory *memory, struct list *list, struct span name);
/* Makes all that a pointer points at open, unless that is constant. */
void list_forget(struct memory *memory, struct value value);
