/*
 * What the models of DSI panels share: supplies, reset, the command routes, the DSI receiver and
 * the stream of video. A chip adds its registers, its rules and the way that it draws.
 */
#pragma once

#include "base/settings.h"
#include "chips/chip.h"
#include "chips/dsi/ssd2828_model.h"
#include "dsi/timing.h"
#include "model/register_file.h"
#include "model/video.h"

enum {
    MOST_SUPPLIES = 4,
    SUPPLY_LOGIC = 0, /* the first in each chip's table */
    SERIAL_MOST_BYTES = 2 + 256,
};

enum dsi_route {
    ROUTE_SSD2828,
    ROUTE_SPI,
    ROUTE_INDEXED_I2C,
    ROUTE_WIDE_I2C,
};

struct dsi_supply {
    const char *rail;
    const char *label; /* as the datasheet spells it */
    const char *key;   /* of the setting that gives its voltage */
    double least_v, most_v;
    double rating_v; /* the absolute maximum, with its sign */
};

struct supply_state {
    bool is_on;
    uint64_t changed_ns; /* MODEL_NEVER until it is first switched */
    double volts;
};

/* A command, or on I2C a part of one. */
struct dsi_write {
    uint8_t opcode;
    size_t first; /* the number of the first parameter */
    const uint8_t *bytes;
    size_t size;
};

struct dsi_stream {
    struct shared_frame *frame; /* NULL with no video */
    struct video_mode mode;
    uint64_t started_ns;
    uint32_t rows;
    bool is_sound; /* its format and rates are ones that the chip takes */
};

struct serial_port {
    bool is_open;
    uint32_t clock_hz;
    uint8_t bytes[SERIAL_MOST_BYTES];
    size_t size;
    size_t parameters_done; /* SPI: the select may rise between a command's bytes */
    size_t bytes_read;
    struct register_value reply;
};

/* All that a reset clears. */
struct dsi_state {
    uint16_t page;
    uint8_t offset;       /* the parameter at which the next command starts */
    uint8_t reply_offset; /* that at which the last DSI reply started */
    bool is_awake;
    bool is_display_on;
    bool is_idle;
    bool is_tearing;
    bool is_shut_down; /* by a shutdown packet */
    uint16_t return_size;
    uint16_t error_report;
    uint32_t error_count;
};

/* The first member of each chip's model. Drivers may read their twin's. */
struct dsi_model {
    struct model model;
    const struct dsi_chip *chip;
    enum dsi_route route;
    uint32_t width, height;
    uint32_t lines; /* BIT(enum line) of those that are wired */
    uint8_t addresses[2];
    uint8_t supply_of_rail[MOST_RAILS];
    size_t rail_count;

    struct supply_state supplies[MOST_SUPPLIES];
    bool is_in_reset;
    bool has_been_reset; /* since the logic was powered */
    bool is_forgotten;   /* its registers may hold anything until its next reset */
    uint64_t reset_changed_ns;
    bool is_in_standby;
    uint32_t backlight;
    uint64_t settled_ns; /* from then on, no command comes too soon */

    struct dsi_state state;
    struct register_file registers;
    struct dsi_stream stream;
    struct serial_port serial;
    struct ssd2828_model converter;
};

struct dsi_rules {
    struct rule voltage_rating, voltage_range, reset_width, not_listening, bus_clock, lp_clock,
        bad_packet, lane_count, overlap, wrong_page, unknown_command;
};

/* Those marked optional may be NULL. */
struct dsi_chip {
    size_t model_size;
    const struct dsi_limits *limits;
    const struct dsi_rules *rules;
    const struct register_info *registers;
    uint16_t standard_page; /* where the register table has the DCS commands */
    struct dsi_supply supplies[MOST_SUPPLIES];
    uint64_t least_reset_ns;
    uint32_t most_i2c_hz, most_spi_write_hz, most_spi_read_hz; /* 0 for no limit */
    bool ignores_dsi_beside_serial;

    /* After the shared state has been reset. */
    void (*reset)(struct dsi_model *panel);
    /* Before the supply's state changes. */
    void (*switch_supply)(struct dsi_model *panel, size_t supply, bool on);
    /* Optional. */
    void (*conditions_changed)(struct dsi_model *panel);

    void (*write)(struct dsi_model *panel, const struct dsi_write *write);
    /* The page that an opcode lands on now. */
    uint16_t (*page_of)(const struct dsi_model *panel, uint8_t opcode);
    struct register_value (*value)(const struct dsi_model *panel, uint16_t page, uint8_t opcode);
    /* The rules and effects of a read, after its value has been taken. */
    void (*after_read)(struct dsi_model *panel, uint8_t opcode);

    /* The lanes that it listens on, or 0 when that is not known. */
    unsigned (*lanes)(const struct dsi_model *panel);
    /* Optional: its own rules for the stream. */
    void (*check_stream)(struct dsi_model *panel);

    /* Whether its self-test is running, and when the pattern next changes. */
    bool (*is_testing)(const struct dsi_model *panel);
    uint64_t (*next_pattern_ns)(const struct dsi_model *panel);
    /* Optional: the level of its one status pin, which is wired as BUSY. */
    bool (*flag_level)(const struct dsi_model *panel);

    /* Both are called only while the chip is listening. The glass starts black. */
    void (*draw)(const struct dsi_model *panel, struct image *glass);
    void (*explain_dark)(const struct dsi_model *panel, struct causes *causes);
};

/* model.c */
struct dsi_model *dsi_model_create(const struct dsi_chip *chip, const struct settings *settings,
                                   const struct panel_spec *spec);
void dsi_model_reset(struct dsi_model *panel);
bool dsi_model_is_listening(const struct dsi_model *panel);
/* The first supply that is off, or NULL. */
const struct dsi_supply *dsi_model_missing_supply(const struct dsi_model *panel);
/* Says that no command may follow for this long. */
void dsi_model_settle(struct dsi_model *panel, uint64_t duration_ns);
/* The time since a moment; MODEL_NEVER if the moment is. */
uint64_t dsi_model_since_ns(const struct dsi_model *panel, uint64_t moment_ns);
uint8_t dsi_model_byte(const struct dsi_model *panel, uint16_t page, uint8_t opcode, size_t index);
/* As command 0Ah gives it, without the booster. */
uint8_t dsi_model_power_mode(const struct dsi_model *panel);
/* Applies a DCS command that only sets or clears a flag of the state. */
void dsi_model_switch(struct dsi_model *panel, uint8_t opcode);
/* Reports a command that the register table does not have, and returns whether it has it. */
bool dsi_model_knows(struct dsi_model *panel, uint8_t opcode);

/* What arrives by any route. Each reports a chip that is not listening. */
void dsi_model_write(struct dsi_model *panel, const struct dsi_write *write);
bool dsi_model_read(struct dsi_model *panel, uint8_t opcode, struct register_value *value);
void dsi_model_learn(struct dsi_model *panel, uint8_t opcode, size_t index, uint8_t byte);

/* model_serial.c: I2C and SPI. Each does what its namesake in model_ops promises. */
bool dsi_serial_begin(struct dsi_model *panel, uint8_t target, uint32_t clock_hz);
void dsi_serial_write(struct dsi_model *panel, const uint8_t *bytes, size_t size,
                      enum byte_phase phase);
void dsi_serial_read(struct dsi_model *panel, uint8_t *bytes, size_t size, const uint8_t *seen);
void dsi_serial_end(struct dsi_model *panel);

/* model_link.c: the DSI receiver. */
extern const struct video_sink_ops dsi_video_sink;
/*
 * Takes one transmission at a low-power clock. With `reply` the bus is then turned round: it gets
 * the panel's packets, none for a plain acknowledge. Returns false when the panel is silent.
 */
bool dsi_link_transmit(struct dsi_model *panel, const struct buffer *packets, uint32_t lp_clock_hz,
                       struct buffer *reply);
bool dsi_link_has_errors(const struct dsi_model *panel);
void dsi_link_check_stream(struct dsi_model *panel);
/* The picture that the chip receives, or NULL when there is none that it can read. */
const struct image *dsi_link_picture(const struct dsi_model *panel);
/* Adds the reason why dsi_link_picture() gives nothing to see, if there is one. */
void dsi_link_explain(const struct dsi_model *panel, struct causes *causes);

/* model_scan.c: where the scan is, and what it does to the picture. */
uint32_t dsi_scan_line(const struct dsi_model *panel);
bool dsi_tearing_level(const struct dsi_model *panel);
uint64_t dsi_tearing_change_ns(const struct dsi_model *panel);
/* Copies the part of `picture` that falls on the glass. */
void dsi_paste(struct image *glass, const struct image *picture, int x, int y);
void dsi_draw_pattern(struct image *glass, const struct pattern *pattern);
void dsi_keep_eight_colours(struct image *glass);
