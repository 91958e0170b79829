/* The program's end of the queue to the panel. Call these after machine_enter(). */
#pragma once

#include "preload/machine.h"

/* Makes room for all that one call may queue. Each that returns int gives 0 or a negated errno. */
int mailbox_make_room(struct machine *machine);

/* Queues the event at the present time, and moves the clock past it. */
void mailbox_post(struct machine *machine, struct host_event event);

/* Waits until the panel has answered all that is queued. */
int mailbox_ask(struct machine *machine);

/* Whether the panel's lines may have changed since its last answer. It needs no lock. */
bool mailbox_is_stale(const struct machine *machine);

/* The last `size` bytes that were read, after mailbox_ask(); NULL if there are fewer. */
const uint8_t *mailbox_replies(const struct machine *machine, size_t size);
