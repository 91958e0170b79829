/* Every call of the API, with its handler, its role and the fields that the dispatcher deals in. */
#pragma once

#include "api/call.h"

#define METHOD_PATH_PREFIX "/panelbench.v1."

struct method {
    char *call;       /* such as "PanelService/PowerOn" */
    const char *name; /* such as "PowerOn"; static */
    const ProtobufCMessageDescriptor *input, *output;
    const struct handler *handler;
    enum role role;
    bool needs_lease;

    /* NULL where the message has no such field. */
    const ProtobufCFieldDescriptor *panel, *force, *dry_run;
    const ProtobufCFieldDescriptor *findings, *stats;
};

/* Sorted by `call`. */
struct methods {
    struct method *items;
    size_t count;
    size_t capacity;
};

/* Fails if a call lacks its handler or its role. */
bool methods_load(struct methods *methods, struct error *error);
void methods_clear(struct methods *methods);

const struct method *methods_find(const struct methods *methods, const char *call,
                                  struct error *error);
