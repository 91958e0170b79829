/*
 * The panel's clock, which must not depend on how the host schedules the program.
 *
 * The thread that last used the panel is the driver. The clock moves by the driver's transfers and
 * by the times that it asks to wait. The driver's own clocks follow the panel's, so a wait that it
 * measures is as long for the panel, and so do those of its main thread. The rest see real time.
 * The waits of any thread but the driver count only while the driver is blocked, as when a shell
 * runs `sleep` between two commands.
 */
#pragma once

#include "preload/machine.h"

/* The relay calls this once. */
void timeline_start(struct machine *machine);
/* For the child of a fork. */
void timeline_forget_thread(void);

/* The calling thread becomes the driver. The second does that only if there is none. */
void timeline_use_panel(struct machine *machine);
void timeline_claim(struct machine *machine);
/* As timeline_use_panel(), for reading one of its lines. A loop of such reads gathers speed. */
void timeline_look(struct machine *machine);

/* Marks the calling thread as one that would run if it could. */
void timeline_hold(struct machine *machine, bool is_held);

/* Lets real time catch up with the bus, or skips the difference. */
void timeline_keep_pace(struct machine *machine);

bool timeline_knows_clock(clockid_t clock);
/* What the calling thread reads on a clock. A loop of such reads is a wait. */
uint64_t timeline_read(struct machine *machine, clockid_t clock);
/* The same with no side effect. */
uint64_t timeline_peek(const struct machine *machine, clockid_t clock);

struct wait {
    uint64_t duration_ns;
    uint64_t elapsed_ns; /* of it, before the wait began; see timeline_wait_until() */
    /* Really waits for at most that long. Returns whether anything but time has ended the wait. */
    bool (*attempt)(void *context, uint64_t timeout_ns);
    void *context;
    bool is_sleep;     /* only a signal can end it early */
    bool is_one_piece; /* a second attempt might miss what it waits for */
};

/* Sets the wait's times for a deadline on one of the calling thread's clocks. */
void timeline_wait_until(const struct machine *machine, struct wait *wait, clockid_t clock,
                         uint64_t deadline_ns);

/* Returns whether an attempt ended it, and then leaves in `duration_ns` what was left. */
bool timeline_wait(struct machine *machine, struct wait *wait);

/* For a wait with no time limit: delivers the edges that are due. */
void timeline_before_blocking(struct machine *machine);

/* For the relay, which alone can move the clock while the driver is blocked without a limit. */
struct idleness {
    uint64_t use_count;
    uint64_t since_ns;
    uint64_t checked_ns;
};

void timeline_pass_idle_time(struct machine *machine, struct idleness *idleness);
