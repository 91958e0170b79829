/* What the lab does with a panel, in the order of its life. */
#pragma once

#include "lab/lab.h"

struct panel *panel_create(struct catalogue *catalogue, const char *id,
                           const struct settings *settings, struct events *events, bool fast,
                           struct error *error);
bool worker_start(struct panel *panel, struct error *error);

/* Sends a heartbeat if one is due and the link is free. For any thread. */
void sending_keep_alive(struct panel *panel);

void panel_stop_parts(struct panel *panel);
void worker_ask_to_stop(struct panel *panel);
void worker_join(struct panel *panel);
void panel_destroy(struct panel *panel);
