/* The relay's end of the machine. _attach/machine.py calls these. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "preload/drivers/drivers.h"
#include "preload/drivers/lines.h"
#include "preload/mailbox.h"
#include "preload/timeline.h"

#define TICK_NS (20 * NS_PER_MS)
#define EDGE_TICK_NS (2 * NS_PER_MS)
/* How often the dashboard hears of a working program, and the server of one that is quiet. */
#define NEWS_INTERVAL_NS (100 * NS_PER_MS)
#define HEARTBEAT_INTERVAL_NS NS_PER_S

struct relay {
    struct machine *machine; /* first, so that Python can reach its configuration */
    struct idleness idleness;
    uint64_t taken_at_ns;   /* on the real clock */
    uint64_t taken_time_ns; /* on the panel's */
    uint8_t events[QUEUE_BYTES];
};

struct batch {
    const uint8_t *events;
    size_t size;
    uint64_t time_ns;
};

/* See SendHostEventsResponse. */
struct answer {
    const uint8_t *replies;
    size_t reply_size;
    const struct panel_levels *changes;
    size_t change_count;
    uint64_t next_change_ns;
    int i2c_error;
};

/* The root must hold a file for each device. Returns NULL with errno set. */
EXPORTED struct relay *relay_open(const char *root, const struct machine_config *config);
/* Waits for one tick, and returns whether a batch is due. With `at_once`, one always is. */
EXPORTED bool relay_take(struct relay *relay, bool at_once, struct batch *batch);
EXPORTED void relay_answer(struct relay *relay, const struct answer *answer);
/* Any thread may end relay_take() early. */
EXPORTED void relay_wake(struct relay *relay);
/* From now on, the program's calls on the devices fail. */
EXPORTED void relay_refuse(struct relay *relay);
/* For the thread that opened it. */
EXPORTED void relay_close(struct relay *relay);

static void share_mutex(pthread_mutex_t *mutex)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(mutex, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

static bool find_nodes(struct machine *machine)
{
    for (enum node node = 0; node < NODE_COUNT; node++) {
        struct stat status;
        if (stat(machine_path(machine, "%s", nodes[node].path).text, &status) < 0)
            return false;
        machine->root_device = status.st_dev;
        machine->node_inodes[node] = status.st_ino;
    }
    return true;
}

struct relay *relay_open(const char *root, const struct machine_config *config)
{
    errno = ENAMETOOLONG;
    struct machine *machine = strlen(root) < MAX_ROOT_BYTES ? machine_map(root, true) : NULL;
    if (!machine)
        return NULL;
    strcpy(machine->root, root);
    struct relay *relay = find_nodes(machine) ? calloc(1, sizeof *relay) : NULL;
    if (!relay) {
        munmap(machine, sizeof *machine);
        return NULL;
    }
    machine->config = *config;
    machine->mailbox.serial = 1; /* the panel's first levels are not known yet */
    share_mutex(&machine->relay_lives);
    share_mutex(&machine->turn);
    share_mutex(&machine->lock);
    machine_lock(&machine->relay_lives);
    timeline_start(machine);
    spi_start(machine);
    relay->machine = machine;
    return relay;
}

static bool is_due(const struct relay *relay)
{
    const struct machine *machine = relay->machine;
    uint64_t silence_ns = real_now_ns() - relay->taken_at_ns;
    bool has_news = machine->mailbox.queue_size || machine->timeline.now_ns != relay->taken_time_ns;
    bool awaits_edge = machine->watched_lines && mailbox_is_stale(machine);
    return machine->mailbox.is_awaited || silence_ns >= (awaits_edge ? EDGE_TICK_NS
                                                         : has_news  ? NEWS_INTERVAL_NS
                                                                     : HEARTBEAT_INTERVAL_NS);
}

bool relay_take(struct relay *relay, bool at_once, struct batch *batch)
{
    struct machine *machine = relay->machine;
    struct mailbox *mailbox = &machine->mailbox;
    uint32_t doorbell = mailbox->doorbell;
    machine_lock(&machine->lock);
    if (!at_once && !is_due(relay)) {
        bool expects_edge = machine->watched_lines && mailbox->next_change_ns != NEVER;
        pthread_mutex_unlock(&machine->lock);
        futex_wait(&mailbox->doorbell, doorbell, expects_edge ? EDGE_TICK_NS : TICK_NS);
        machine_lock(&machine->lock);
    }
    if (!mailbox->is_awaited) {
        lines_free_abandoned(machine);
        timeline_pass_idle_time(machine, &relay->idleness);
    }
    bool takes = at_once || is_due(relay);
    if (takes) {
        *batch = (struct batch){memcpy(relay->events, mailbox->queue, mailbox->queue_size),
                                mailbox->queue_size, machine->timeline.now_ns};
        relay->taken_at_ns = real_now_ns();
        relay->taken_time_ns = batch->time_ns;
        mailbox->queue_size = 0;
        mailbox->taken_serial = mailbox->serial;
        mailbox->taken_is_awaited = mailbox->is_awaited;
        mailbox->is_awaited = false;
    }
    pthread_mutex_unlock(&machine->lock);
    return takes;
}

void relay_answer(struct relay *relay, const struct answer *answer)
{
    struct machine *machine = relay->machine;
    struct mailbox *mailbox = &machine->mailbox;
    machine_lock(&machine->lock);
    if (mailbox->taken_is_awaited) {
        mailbox->reply_size = MIN(answer->reply_size, sizeof mailbox->replies);
        memcpy(mailbox->replies, answer->replies + answer->reply_size - mailbox->reply_size,
               mailbox->reply_size);
        mailbox->i2c_error = answer->i2c_error;
    }
    for (size_t i = 0; i < answer->change_count; i++)
        lines_follow_panel(machine, answer->changes[i]);
    mailbox->next_change_ns = answer->next_change_ns ? answer->next_change_ns : NEVER;
    mailbox->answered_serial = mailbox->taken_serial;
    pthread_mutex_unlock(&machine->lock);
    futex_wake(&mailbox->answered_serial);
}

void relay_wake(struct relay *relay)
{
    relay->machine->mailbox.doorbell++;
    futex_wake(&relay->machine->mailbox.doorbell);
}

void relay_refuse(struct relay *relay)
{
    struct mailbox *mailbox = &relay->machine->mailbox;
    mailbox->is_closed = true;
    mailbox->next_change_ns = NEVER;
    futex_wake(&mailbox->answered_serial);
}

void relay_close(struct relay *relay)
{
    struct machine *machine = relay->machine;
    relay_refuse(relay);
    pthread_mutex_unlock(&machine->relay_lives);
    munmap(machine, sizeof *machine);
    free(relay);
}
