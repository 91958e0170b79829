/* What an attached host does on its header. HostEvent in attach_service.proto has the details. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_HOST_LINES = 64,
    HOST_LINE_COUNT = 58, /* a Raspberry Pi 4's */
    HOST_LINE_CE1 = 7,
    HOST_LINE_CE0 = 8,
    MAX_LEVEL_CHANGES = 64,
};

/* A line as a member of a set of lines. */
#define LINE_BIT(line) (UINT64_C(1) << (line))

/* The numbers are those of the API. */
enum host_event_kind {
    HOST_LOW = 1,
    HOST_HIGH,
    HOST_RELEASE,
    HOST_LOOK,
    HOST_SPI,
    HOST_I2C,
    HOST_I2C_STOP,
};

struct host_event {
    enum host_event_kind kind;
    uint64_t time_ns;
    uint64_t duration_ns;
    uint32_t target; /* a line, or an I2C address */
    const uint8_t *data;
    size_t size;
    size_t read_size;
    uint32_t clock_hz;
    uint8_t spi_mode;
    bool nine_bits;
    bool quad;
    bool three_wire;
};

struct panel_levels {
    uint64_t time_ns;
    uint64_t high_lines;
};
