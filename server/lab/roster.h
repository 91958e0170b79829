/* How a panel joins the lab: when the server starts, or at a caller's request. */
#pragma once

#include "lab/panel_profile.h"

struct roster {
    struct lab *lab;
    struct store *store;
    const char *tty_class; /* the folder in which bridges on USB are looked for */
};

/* What the configuration, the demo or the database says about a panel. */
struct panel_plan {
    const char *id;
    struct panel_section section;   /* its chip is filled in */
    struct settings settings;       /* the section over the profile that it names, if any */
    struct profile_version profile; /* that one */
};

void panel_plan_clear(struct panel_plan *plan);

/* Makes the panel, with its kept profile if it has one. The caller adds and releases it. */
struct panel *roster_make_panel(const struct roster *roster, struct panel_plan *plan,
                                struct error *error);

/* Stores and starts a panel. `own` can name no file, and no bridge but one that is found. */
struct panel *roster_add_panel(const struct roster *roster, const char *id, const char *profile,
                               const struct settings *own, struct error *error);
bool roster_remove_panel(const struct roster *roster, struct panel *panel, struct error *error);

/* Puts each Pico that is plugged in as "usb:SERIAL", with the id of its panel or "" as the value.
 */
void roster_list_bridges(const struct roster *roster, struct settings *bridges);
