#include "preload/timeline.h"

#include <errno.h>
#include <unistd.h>

#include "preload/mailbox.h"
#include "preload/threads.h"

/* The driver's clocks leave out the time that it computes for, until they are this far behind. */
#define MAX_LAG_AT_USE_NS (500 * NS_PER_MS)
#define MAX_LAG_NS (3 * NS_PER_S)
/* A shorter lead costs more to sleep than it lasts. */
#define MAX_LEAD_NS NS_PER_MS
/* The most that is skipped in all. A longer sleep means "for ever". */
#define MAX_SKIPPED_NS (UINT64_C(20) * 365 * 24 * 3600 * NS_PER_S)
/* So that the dashboard moves on during a long sleep. */
#define SLICE_NS (250 * NS_PER_MS)
/* The real time that a program gets to act on an edge before the clock skips on. */
#define EDGE_GRACE_NS (50 * NS_PER_MS)
/* How long the driver must be blocked before it counts as waiting for an edge, or for a person. */
#define IDLE_FOR_EDGE_NS (5 * NS_PER_MS)
#define IDLE_FOR_GOOD_NS NS_PER_S
/* Shorter waits of a helper thread are a library's polling, as lgpio's are. */
#define SHORTEST_HELPER_WAIT_NS NS_PER_MS
#define RECHECK_NS NS_PER_MS
#define MAX_RECHECKING_NS (100 * NS_PER_MS)
#define MAX_CLOCK_SPIN_STEP_NS (10 * NS_PER_US)
#define MAX_LINE_SPIN_STEP_NS NS_PER_MS
/* A loop that also writes costs a call to the server each time, so it takes longer steps. */
#define POLL_STEP_NS (100 * NS_PER_MS)

enum {
    /* So many reads of a clock, or early ends of a wait, do not yet make a loop. */
    FREE_SPINS = 256,
    FREE_EARLY_ENDS = 16,
    FREE_POLLS = 32,
    MAX_USES_IN_A_POLL = 8,
    SPINS_PER_DOUBLING = 64,
    /* A program that sleeps more often with no use of the panel is waiting to be stopped. */
    MAX_SKIPS_IN_A_ROW = 1000,
};

static _Thread_local struct {
    pid_t id;
    bool is_main;
    bool has_driven;
    bool has_looked; /* its last use of the panel was to read a line */
    uint32_t spins;  /* since its last write or full wait */
    uint32_t polls;  /* in a row: a short write, then a look that finds no change */
    uint64_t looked_at_use, lines_seen;
    bool has_read;           /* a clock, since it last waited */
    uint64_t seen_ns;        /* the latest time that it has seen on its monotonic clock */
    uint64_t read_at_use;    /* the timeline's `use_count` when it last read a clock */
    uint64_t waited_at_use;  /* the same, when it last began a wait */
    uint64_t waits_in_a_row; /* since then, before the present one */
    uint64_t owed_ns;        /* the panel's time at the end of its last wait, had that counted */
} self;

static pid_t own_id(void)
{
    if (!self.id) {
        self.id = gettid();
        self.is_main = self.id == getpid();
    }
    return self.id;
}

void timeline_forget_thread(void)
{
    self.id = 0;
}

static bool is_driver(const struct timeline *timeline)
{
    return timeline->driver_thread == own_id();
}

/* The main thread of the driver's process, such as an event loop that hands transfers to a pool. */
static bool leads_driver(const struct timeline *timeline)
{
    return !is_driver(timeline) && self.is_main && timeline->driver_process == self.id;
}

static void raise_to(_Atomic uint64_t *time_ns, uint64_t least_ns)
{
    for (uint64_t seen = *time_ns; seen < least_ns;)
        atomic_compare_exchange_weak(time_ns, &seen, least_ns);
}

static void sleep_really(uint64_t duration_ns)
{
    struct timespec duration = timespec_of(duration_ns);
    REAL(clock_nanosleep)(CLOCK_MONOTONIC, 0, &duration, NULL);
}

bool timeline_knows_clock(clockid_t clock)
{
    return clock >= 0 && clock < CLOCK_COUNT &&
           BIT(clock) & (BIT(CLOCK_REALTIME) | BIT(CLOCK_MONOTONIC) | BIT(CLOCK_MONOTONIC_RAW) |
                         BIT(CLOCK_REALTIME_COARSE) | BIT(CLOCK_MONOTONIC_COARSE) |
                         BIT(CLOCK_BOOTTIME) | BIT(CLOCK_TAI));
}

void timeline_start(struct machine *machine)
{
    struct timeline *timeline = &machine->timeline;
    timeline->origin_ns = real_now_ns();
    for (clockid_t clock = 0; clock < CLOCK_COUNT; clock++) {
        struct timespec now;
        if (clock != CLOCK_MONOTONIC && timeline_knows_clock(clock) &&
            REAL(clock_gettime)(clock, &now) == 0)
            timeline->clock_offsets_ns[clock] = timespec_ns(&now) - real_now_ns();
    }
}

/* How far the driver's clocks are behind those of other threads. */
static int64_t lag_ns(const struct timeline *timeline)
{
    return (int64_t)(real_now_ns() + timeline->skipped_ns - timeline->origin_ns - timeline->now_ns);
}

static void drop_lag(struct timeline *timeline, uint64_t allowed_ns)
{
    int64_t behind_ns = lag_ns(timeline);
    if (behind_ns > (int64_t)allowed_ns)
        timeline->origin_ns += behind_ns;
}

static void become_driver(struct timeline *timeline)
{
    if (!is_driver(timeline)) {
        raise_to(&timeline->now_ns, self.owed_ns);
        timeline->origin_ns += lag_ns(timeline);
        timeline->driver_process = getpid();
        timeline->driver_thread = timeline->held_thread = own_id();
        self.has_driven = true;
    }
    timeline->use_count++;
}

void timeline_use_panel(struct machine *machine)
{
    struct timeline *timeline = &machine->timeline;
    become_driver(timeline);
    drop_lag(timeline, MAX_LAG_AT_USE_NS);
    self.has_looked = false;
    self.spins = 0;
}

static enum thread_state driver_state(const struct timeline *timeline)
{
    pid_t driver = timeline->driver_thread;
    if (!driver)
        return THREAD_GONE;
    uint64_t use_count = timeline->use_count;
    bool was_held = timeline->held_thread == driver;
    enum thread_state state = thread_state(timeline->driver_process, driver);
    bool is_held = was_held || timeline->held_thread == driver || timeline->use_count != use_count;
    return state == THREAD_BLOCKED && is_held ? THREAD_RUNNING : state;
}

void timeline_claim(struct machine *machine)
{
    if (driver_state(&machine->timeline) == THREAD_GONE)
        become_driver(&machine->timeline);
}

static uint64_t spin_step_ns(uint64_t longest_ns)
{
    if (self.spins < FREE_SPINS) {
        self.spins++;
        return 1;
    }
    uint64_t step_ns = NS_PER_US << (self.spins - FREE_SPINS) / SPINS_PER_DOUBLING;
    self.spins += step_ns < MAX_LINE_SPIN_STEP_NS;
    return MIN(step_ns, longest_ns);
}

/* A wait that is cut short again and again must still come to its end, so these count. */
static bool ends_early_too_often(void)
{
    self.spins += self.spins < FREE_SPINS ? FREE_SPINS / FREE_EARLY_ENDS : 0;
    return self.spins >= FREE_SPINS;
}

/* Some drivers wait for BUSY with no sleep, and send a status command before each look. */
static void follow_polling(struct machine *machine)
{
    struct timeline *timeline = &machine->timeline;
    uint64_t change_ns = machine->mailbox.next_change_ns;
    bool goes_on = change_ns != NEVER && machine->mailbox.high_lines == self.lines_seen &&
                   timeline->use_count - self.looked_at_use <= MAX_USES_IN_A_POLL;
    self.polls = goes_on ? self.polls + !self.has_looked : 0;
    self.looked_at_use = timeline->use_count;
    self.lines_seen = machine->mailbox.high_lines;
    if (self.polls > FREE_POLLS && !self.has_looked)
        raise_to(&timeline->now_ns, MIN(timeline->now_ns + POLL_STEP_NS, change_ns));
}

void timeline_look(struct machine *machine)
{
    become_driver(&machine->timeline);
    follow_polling(machine);
    machine->timeline.now_ns += spin_step_ns(MAX_LINE_SPIN_STEP_NS);
    self.has_looked = true;
}

void timeline_hold(struct machine *machine, bool is_held)
{
    if (is_driver(&machine->timeline))
        machine->timeline.held_thread = is_held ? own_id() : 0;
}

static void skip_lead(struct timeline *timeline)
{
    int64_t lead_ns = -lag_ns(timeline);
    if (lead_ns > 0)
        timeline->skipped_ns += lead_ns;
}

void timeline_keep_pace(struct machine *machine)
{
    if (!is_driver(&machine->timeline))
        return;
    if (machine->config.fast) {
        skip_lead(&machine->timeline);
        return;
    }
    int64_t lead_ns = -lag_ns(&machine->timeline);
    if (lead_ns > (int64_t)MAX_LEAD_NS) {
        pid_t held_thread = atomic_exchange(&machine->timeline.held_thread, own_id());
        sleep_really(lead_ns);
        machine->timeline.held_thread = held_thread;
    }
}

static uint64_t others_now_ns(const struct timeline *timeline)
{
    return real_now_ns() + timeline->skipped_ns;
}

uint64_t timeline_peek(const struct machine *machine, clockid_t clock)
{
    const struct timeline *timeline = &machine->timeline;
    uint64_t now_ns = is_driver(timeline) || leads_driver(timeline)
                          ? timeline->origin_ns + timeline->now_ns
                          : others_now_ns(timeline);
    return MAX(now_ns, self.seen_ns) + timeline->clock_offsets_ns[clock];
}

uint64_t timeline_read(struct machine *machine, clockid_t clock)
{
    struct timeline *timeline = &machine->timeline;
    if (is_driver(timeline)) {
        timeline->now_ns += spin_step_ns(MAX_CLOCK_SPIN_STEP_NS);
        drop_lag(timeline, MAX_LAG_NS);
        timeline_keep_pace(machine);
    }
    self.seen_ns = timeline_peek(machine, CLOCK_MONOTONIC);
    self.has_read = true;
    if (leads_driver(timeline)) {
        /* Its loop of reads begins anew with each use of the panel. */
        self.spins = self.read_at_use == timeline->use_count ? self.spins : 0;
        self.read_at_use = timeline->use_count;
        uint64_t real_ns = others_now_ns(timeline);
        uint64_t behind_ns = real_ns - MIN(self.seen_ns, real_ns);
        uint64_t step_ns = spin_step_ns(MAX_CLOCK_SPIN_STEP_NS);
        self.seen_ns += behind_ns > MAX_LAG_AT_USE_NS ? behind_ns : MIN(step_ns, behind_ns);
    }
    return self.seen_ns + timeline->clock_offsets_ns[clock];
}

/* A thread that sees real time has worked its deadline out from its last reading. */
void timeline_wait_until(const struct machine *machine, struct wait *wait, clockid_t clock,
                         uint64_t deadline_ns)
{
    uint64_t now_ns = timeline_peek(machine, clock);
    uint64_t read_ns = self.seen_ns + machine->timeline.clock_offsets_ns[clock];
    uint64_t from_ns = self.has_read && !is_driver(&machine->timeline) ? read_ns : now_ns;
    wait->duration_ns = deadline_ns - MIN(from_ns, deadline_ns);
    wait->elapsed_ns = MIN(now_ns - from_ns, wait->duration_ns);
}

static void catch_up_with_panel(struct machine *machine)
{
    if (!mailbox_is_stale(machine))
        return;
    machine_enter(machine);
    mailbox_ask(machine);
    machine_leave(machine, 0);
}

void timeline_before_blocking(struct machine *machine)
{
    if (is_driver(&machine->timeline) && machine->watched_lines)
        catch_up_with_panel(machine);
}

static bool may_skip(const struct machine *machine, uint64_t until_ns)
{
    const struct timeline *timeline = &machine->timeline;
    return machine->config.fast && self.waits_in_a_row < MAX_SKIPS_IN_A_ROW &&
           timeline->skipped_ns + until_ns - timeline->now_ns < MAX_SKIPPED_NS;
}

static bool has_fresh_edge(const struct timeline *timeline)
{
    return real_now_ns() - timeline->last_edge_ns < EDGE_GRACE_NS;
}

/* One attempt of the driver's, which ends no later than `end_ns` on the panel's clock. */
static bool take_step(struct machine *machine, const struct wait *wait, uint64_t end_ns)
{
    struct timeline *timeline = &machine->timeline;
    bool follows_panel = machine->watched_lines || (self.has_looked && !wait->is_sleep);
    if (follows_panel && end_ns > timeline->now_ns)
        catch_up_with_panel(machine);
    uint64_t start_ns = timeline->now_ns;
    uint64_t change_ns = follows_panel ? machine->mailbox.next_change_ns : NEVER;
    uint64_t until_ns = MAX(wait->is_one_piece ? end_ns : MIN(end_ns, change_ns), start_ns);
    /* Only while the panel is busy is it a fair guess that the wait is for nothing else. */
    bool awaits_panel = change_ns != NEVER && until_ns <= change_ns;
    bool gives_grace = !wait->is_sleep && has_fresh_edge(timeline);
    bool skips = may_skip(machine, until_ns) && (wait->is_sleep || (awaits_panel && !gives_grace));
    /* Sleeps in a row may be a poll for a child or a worker, which must not run out at once. */
    if (skips && wait->is_sleep && self.waits_in_a_row && thread_has_running_kin()) {
        skips = false;
        until_ns = MIN(until_ns, start_ns + RECHECK_NS);
    }
    if (!skips && !wait->is_one_piece)
        until_ns = MIN(until_ns, start_ns + (gives_grace ? EDGE_GRACE_NS : SLICE_NS));

    uint64_t began_ns = real_now_ns();
    timeline_hold(machine, true);
    bool has_ended =
        !(skips && wait->is_sleep) && wait->attempt(wait->context, skips ? 0 : until_ns - start_ns);
    int attempt_errno = errno;
    if (has_ended && !skips && ends_early_too_often())
        until_ns = MIN(until_ns, start_ns + real_now_ns() - began_ns);
    else if (has_ended)
        until_ns = start_ns;
    if (is_driver(timeline)) {
        raise_to(&timeline->now_ns, until_ns);
        timeline_keep_pace(machine);
    }
    timeline_hold(machine, false);
    errno = attempt_errno;
    return has_ended;
}

/* A driver that is still running has either not yet blocked, or is about to use the panel again. */
static bool driver_stays_away(struct timeline *timeline, uint64_t use_count)
{
    uint64_t give_up_ns = real_now_ns() + MAX_RECHECKING_NS;
    while (driver_state(timeline) == THREAD_RUNNING) {
        if (timeline->use_count != use_count || timeline->awaited_use == use_count)
            return false;
        if (real_now_ns() > give_up_ns)
            timeline->awaited_use = use_count;
        sleep_really(RECHECK_NS / 10);
    }
    return true;
}

/* Waits in real time. A main thread's sleep is skipped once nothing else would use that time. */
static bool wait_really(struct machine *machine, struct wait *wait)
{
    struct timeline *timeline = &machine->timeline;
    uint64_t end_ns = others_now_ns(timeline) + wait->duration_ns - wait->elapsed_ns;
    bool hurries =
        self.is_main && wait->is_sleep && may_skip(machine, timeline->now_ns + wait->duration_ns);
    uint64_t left_ns = wait->duration_ns - wait->elapsed_ns;
    bool has_ended;
    do {
        if (hurries && driver_state(timeline) != THREAD_RUNNING && !thread_has_running_kin()) {
            timeline->skipped_ns += left_ns;
            return false;
        }
        has_ended = wait->attempt(wait->context, hurries ? MIN(left_ns, RECHECK_NS) : left_ns);
        uint64_t now_ns = others_now_ns(timeline);
        wait->duration_ns = left_ns = end_ns - MIN(now_ns, end_ns);
    } while (hurries && left_ns && !has_ended);
    return has_ended;
}

static bool wait_beside_driver(struct machine *machine, struct wait *wait)
{
    struct timeline *timeline = &machine->timeline;
    uint64_t asked_ns = wait->duration_ns;
    uint64_t use_count = timeline->use_count;
    uint64_t end_ns = timeline->now_ns + asked_ns;
    uint64_t began_ns = timeline_peek(machine, CLOCK_MONOTONIC) - wait->elapsed_ns;
    if (wait_really(machine, wait)) {
        if (ends_early_too_often())
            self.seen_ns = MAX(self.seen_ns, began_ns + asked_ns - wait->duration_ns);
        return true;
    }
    self.seen_ns = MAX(self.seen_ns, began_ns + asked_ns);
    self.spins = 0;
    if (!use_count)
        return false;
    self.owed_ns = end_ns;
    bool counts = self.is_main || self.has_driven || asked_ns >= SHORTEST_HELPER_WAIT_NS;
    if (counts && end_ns > timeline->now_ns && driver_stays_away(timeline, use_count))
        raise_to(&timeline->now_ns, end_ns);
    return false;
}

bool timeline_wait(struct machine *machine, struct wait *wait)
{
    struct timeline *timeline = &machine->timeline;
    uint64_t end_ns = timeline->now_ns + wait->duration_ns;
    self.has_read = false;
    if (!wait->duration_ns) {
        timeline_before_blocking(machine);
        return wait->attempt(wait->context, 0);
    }
    self.polls = 0;
    self.waits_in_a_row = self.waited_at_use == timeline->use_count ? self.waits_in_a_row + 1 : 0;
    self.waited_at_use = timeline->use_count;
    while (is_driver(timeline) && wait->duration_ns) {
        bool has_ended = take_step(machine, wait, end_ns);
        uint64_t now_ns = timeline->now_ns;
        wait->duration_ns = end_ns - MIN(now_ns, end_ns);
        if (has_ended)
            return true;
    }
    if (wait->duration_ns)
        return wait_beside_driver(machine, wait);
    self.spins = 0;
    return false;
}

void timeline_pass_idle_time(struct machine *machine, struct idleness *idleness)
{
    struct timeline *timeline = &machine->timeline;
    uint64_t now_ns = real_now_ns();
    uint64_t until_ns = timeline->now_ns + now_ns - idleness->checked_ns;
    idleness->checked_ns = now_ns;
    if (!timeline->driver_thread || driver_state(timeline) == THREAD_RUNNING ||
        idleness->use_count != timeline->use_count) {
        idleness->use_count = timeline->use_count;
        idleness->since_ns = now_ns;
        return;
    }
    uint64_t change_ns = machine->watched_lines ? machine->mailbox.next_change_ns : NEVER;
    uint64_t idle_ns = now_ns - idleness->since_ns;
    if (mailbox_is_stale(machine) ||
        idle_ns < (change_ns == NEVER ? IDLE_FOR_GOOD_NS : IDLE_FOR_EDGE_NS))
        return;
    bool skips = change_ns != NEVER && may_skip(machine, change_ns) && !has_fresh_edge(timeline);
    raise_to(&timeline->now_ns, skips ? change_ns : MIN(until_ns, change_ns));
    if (skips)
        skip_lead(timeline);
}
