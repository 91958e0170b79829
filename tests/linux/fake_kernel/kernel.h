/*
 * A host with one GPIO chip, one spidev device and one I2C adapter, all wired to a chip model that
 * runs on the wall clock. Their files are below the folder $FAKE_KERNEL, where the file `panel`
 * holds the model's settings and the socket `report` tells what has happened.
 */
#pragma once

#include <pthread.h>

#include "model/wires.h"

/* The offsets of the GPIO lines; those below LINE_COUNT are the panel's lines. */
enum {
    OFFSET_DC = LINE_COUNT,
    OFFSET_SELECT_0,
    OFFSET_SELECT_1,
    OFFSET_RUN,
    OFFSET_BOOTSEL,
    OFFSET_LED, /* held by the kernel */
    OFFSET_COUNT,
};

struct fake_line {
    char consumer[32]; /* "" while it is free */
    int descriptor;    /* the one that its holder has */
    int event_writer;  /* for an input; 0 otherwise */
    bool has_v2_events;
    bool is_open_drain;
    bool level;
};

/* All but the functions that say otherwise need the lock to be held. */
struct kernel {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct model *model;
    struct bus_config bus;
    struct findings findings;
    struct buffer events;
    uint64_t started_us;

    struct fake_line lines[OFFSET_COUNT];
    uint32_t spi_mode;
    bool controller_selects;
    uint8_t selected; /* the target that the model has been told of */
};

/* Takes the lock and brings the model up to the present. */
struct kernel *kernel_enter(void);
void kernel_leave(struct kernel *kernel);

/* The path below $FAKE_KERNEL, for the caller to free. Needs no lock. */
char *kernel_path(const char *path);
/* The number in one of its files, or `fallback`. Needs no lock. */
unsigned long kernel_number(const char *path, unsigned long fallback);

/* Each returns what the system call does, or a negated errno. */
int gpio_chip_ioctl(struct kernel *kernel, unsigned long request, void *argument);
int gpio_line_ioctl(struct kernel *kernel, unsigned offset, unsigned long request, void *argument);
int spi_ioctl(struct kernel *kernel, unsigned long request, void *argument);
int i2c_ioctl(struct kernel *kernel, unsigned long request, void *argument);

/* Frees a line whose descriptor is being closed. Returns another to close, or 0. */
int gpio_line_free(struct fake_line *line);
/* Queues an event for each input that the model has changed. */
void gpio_follow_inputs(struct kernel *kernel);
/* Ends the model's transfer if no select holds it any more. */
void spi_follow_selects(struct kernel *kernel);
