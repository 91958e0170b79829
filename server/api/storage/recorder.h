/* Writes telemetry and the audit log on its own thread, so that no panel waits for the disk. */
#pragma once

#include "lab/lab.h"
#include "store/history.h"

enum {
    AUDIT_DETAIL_BYTES = 256
};

struct recorder;

struct recorder *recorder_start(struct lab *lab, struct store *store, struct retention retention);

/* Writes what is left. */
void recorder_stop(struct recorder *recorder);

/* Copies the entry, and fills in its time and count. It never waits. */
void recorder_audit(struct recorder *recorder, const struct audit_entry *entry);

/* Returns once all that has happened so far is on the disk, or else in the log. */
void recorder_flush(struct recorder *recorder);
