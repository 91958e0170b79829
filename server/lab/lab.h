/* The panels of one server. Everything here may be called from any thread. */
#pragma once

#include "chips/setup.h"
#include "lab/events.h"
#include "link/link.h"

struct lab;
struct panel;

/* With `fast`, virtual panels skip their waits. */
struct lab *lab_create(struct catalogue *catalogue, bool fast);

/* Before any call is served. `settings` is the panel's section, merged over its profile. */
bool lab_add_panel(struct lab *lab, const char *id, const struct settings *settings,
                   struct error *error);

/* Whether such a panel could be added. It touches no hardware. */
bool lab_check_panel(struct catalogue *catalogue, const char *id, const struct settings *settings,
                     struct error *error);

/* Cancels all work, powers every panel down in order, and refuses jobs from then on. */
void lab_stop(struct lab *lab);
void lab_destroy(struct lab *lab);

struct catalogue *lab_catalogue(const struct lab *lab);
size_t lab_panel_count(const struct lab *lab);
struct panel *lab_panel_at(const struct lab *lab, size_t index);
struct panel *lab_panel_named(const struct lab *lab, const char *id, struct error *error);
struct events *lab_events(const struct lab *lab);

struct panel_status {
    bool is_virtual;
    bool has_video;
    bool connected;
    char bridge_problem[ERROR_MESSAGE_BYTES];
    enum power_state power;
    char operation[32]; /* the one that is running, or "" */
    uint32_t queued;
    double temperature_c;          /* the last reading, or NAN */
    uint64_t picture_serial;       /* grows whenever the glass may have changed */
    double controls[MAX_CONTROLS]; /* by index in the chip's table */
    struct conditions conditions;
    struct link_counters link;
    uint64_t finding_totals[SEVERITY_HAZARD + 1];
    char holder[64]; /* of the lease, or "" */
    uint64_t held_since_unix_us;
    uint64_t held_until_unix_us;
};

const char *panel_id(const struct panel *panel);

/* The caller releases it. */
const struct setup *panel_setup(struct panel *panel);

/* `open_findings`, if not NULL, gets those since the panel was last powered on. */
void panel_status(struct panel *panel, struct panel_status *status, struct findings *open_findings);

/* The panel as of now, even in mid-operation: the virtual panel itself, or a real one's twin. */
struct model *panel_copy_model(struct panel *panel);

/* The twin as of now, and the setup that it belongs to. The caller destroys and releases them. */
struct model *panel_copy_twin(struct panel *panel, const struct setup **setup);

bool panel_set_conditions(struct panel *panel, struct conditions conditions, struct error *error);
/* As bridge_cut_link(). It does nothing to a real panel. */
void panel_cut_link(struct panel *panel, uint32_t after_ops);

/* Shows a lease in the status. NULL for none. */
void panel_set_holder(struct panel *panel, const char *holder, uint64_t since_unix_us,
                      uint64_t until_unix_us);

struct trace *panel_trace(struct panel *panel);

/* State that another module keeps for each panel, such as its lease. */
struct panel_part {
    void *(*create)(struct panel *panel);
    /* Optional: ends the part's threads, before the panel's worker stops. */
    void (*stop)(void *part);
    void (*destroy)(void *part);
};

/* Creates the part at first use. */
void *panel_part(struct panel *panel, const struct panel_part *kind);
