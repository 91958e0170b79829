/*
 * The Raspberry Pi that an attached program sees. Its state is a file that all the program's
 * processes map, and `panelctl attach` too. The program queues events for the panel and goes on; it
 * waits only when it needs an answer. panelctl, here called the relay, carries the queue to paneld.
 */
#pragma once

#include <limits.h>
#include <linux/gpio.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/types.h>
#include <time.h>

#include "attach/host_event.h"
#include "base/clock.h"
#include "base/macros.h"

#define EXPORTED __attribute__((visibility("default")))
#define ROOT_VARIABLE "PANELBENCH_ATTACH_ROOT"
#define NEVER UINT64_MAX

/* The least time that one call into the kernel takes. */
#define CALL_NS (2 * NS_PER_US)

enum {
    MAX_MESSAGE_BYTES = 1 << 20, /* the largest `bufsiz` */
    QUEUE_BYTES = 4 << 20,
    MAX_ROOT_BYTES = 512,
    MAX_REQUESTS = MAX_HOST_LINES,
    CLOCK_COUNT = CLOCK_TAI + 1,
};

enum node {
    NODE_GPIO,
    NODE_SPI_0,
    NODE_SPI_1,
    NODE_I2C,
    NODE_COUNT,
};

struct node_facts {
    const char *path;
    unsigned major, minor;
};

extern const struct node_facts nodes[NODE_COUNT];

/* The relay fills it in; _attach/machine.py has the same layout. */
struct machine_config {
    uint64_t panel_lines;
    uint64_t timed_lines;
    uint64_t dc_lines;
    uint64_t failing_lines;
    uint64_t i2c_functions;
    uint32_t spi_mode_bits;
    uint32_t spi_word_sizes; /* bit n-1 for words of n bits */
    uint32_t spi_buffer_bytes;
    uint32_t i2c_hz;
    uint8_t is_question[UINT8_MAX + 1];
    bool fast;
};

struct gpio_line {
    uint64_t flags; /* GPIO_V2_LINE_FLAG_; USED while a request holds the line */
    uint32_t debounce_us;
    uint32_t event_count;
    uint8_t request;
    bool is_high; /* of an output */
};

/* Its descriptor is a FIFO, which carries edge events and shows when its last holder has gone. */
struct gpio_request {
    ino_t inode;
    char consumer[GPIO_MAX_NAME_SIZE];
    uint8_t lines[GPIO_V2_LINES_MAX];
    uint32_t line_count; /* 0 while it is free */
    uint32_t event_count;
    bool is_v1;
};

struct spi_device {
    uint32_t mode;
    uint32_t clock_hz;
    uint8_t word_bits;
    bool is_selected;
};

/* See timeline.h. */
struct timeline {
    _Atomic uint64_t now_ns;     /* the panel's clock */
    _Atomic uint64_t origin_ns;  /* the driver's monotonic clock, less the panel's */
    _Atomic uint64_t skipped_ns; /* every other thread's monotonic clock, less the real one */
    _Atomic uint64_t use_count;
    _Atomic uint64_t awaited_use;  /* the `use_count` at which another thread gave up waiting */
    _Atomic uint64_t last_edge_ns; /* on the real clock */
    _Atomic pid_t driver_process;
    _Atomic pid_t driver_thread;
    _Atomic pid_t held_thread; /* the driver, while it waits for something that is not time */
    uint64_t clock_offsets_ns[CLOCK_COUNT]; /* from the monotonic clock */
};

/* What goes between the program and the relay. Each event that may change the panel has a serial.
 */
struct mailbox {
    _Atomic uint32_t serial;
    uint32_t taken_serial;
    _Atomic uint32_t answered_serial;
    _Atomic uint32_t doorbell;
    bool is_awaited;
    bool taken_is_awaited;
    _Atomic bool is_closed;

    uint64_t high_lines;             /* of those that the panel drives */
    _Atomic uint64_t next_change_ns; /* or NEVER */
    int i2c_error;
    size_t reply_size;
    size_t queue_size;
    uint8_t replies[MAX_MESSAGE_BYTES];
    uint8_t queue[QUEUE_BYTES]; /* a HostEvents message */
};

struct machine {
    struct machine_config config;
    char root[MAX_ROOT_BYTES];
    dev_t root_device;
    ino_t node_inodes[NODE_COUNT];
    pthread_mutex_t relay_lives; /* held by the relay throughout */
    pthread_mutex_t turn;        /* held by a program's thread for the whole of a call */
    pthread_mutex_t lock;        /* for all that follows and is not atomic */

    struct gpio_line lines[HOST_LINE_COUNT];
    struct gpio_request requests[MAX_REQUESTS];
    uint64_t low_lines;
    _Atomic uint64_t watched_lines; /* the panel's lines whose edges are wanted */
    uint64_t looked_lines;          /* since the last event of another kind */
    uint32_t look_count;
    struct spi_device spi[NODE_I2C - NODE_SPI_0];
    bool may_answer; /* the last command is a question */

    struct timeline timeline;
    struct mailbox mailbox;
};

/* NULL in a process that is not attached, and in calls that this library makes itself. */
struct machine *machine_of_program(void);

/* Between these, this library's own calls go straight to the C library. They nest. */
void machine_begin_own_calls(void);
void machine_end_own_calls(void);

/* Creates or opens the state below `root`. Returns NULL with errno set. */
struct machine *machine_map(const char *root, bool creates);

void machine_lock(pthread_mutex_t *mutex);

/* Takes both locks. The other gives them up, and turns a negated errno into -1 and errno. */
void machine_enter(struct machine *machine);
long machine_leave(struct machine *machine, long result);

struct path {
    char text[PATH_MAX];
};

/* A path below the root, which is empty if it would be too long. */
struct path machine_path(const struct machine *machine, const char *format, ...) PRINTF_LIKE(2, 3);

uint64_t real_now_ns(void);
struct timespec timespec_of(uint64_t time_ns);
/* Returns NEVER for a time that is too far away to count. */
uint64_t timespec_ns(const struct timespec *time);
void futex_wait(_Atomic uint32_t *word, uint32_t seen, uint64_t timeout_ns);
void futex_wake(_Atomic uint32_t *word);

/* The C library's own function of that name. */
void *real_function(_Atomic(void *) *cache, const char *name);
#define REAL(name)                                                                                 \
    __extension__({                                                                                \
        static _Atomic(void *) cache;                                                              \
        (__typeof__(&(name)))real_function(&cache, #name);                                         \
    })
