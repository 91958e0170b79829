/* What a logic analyser saw, whatever its file format, and the Script that comes of it. */
#pragma once

#include "script/archive.h"
#include "script/importer.h"

enum seen_kind {
    SEEN_WORD,
    SEEN_ADDRESS, /* starts an I2C transfer; `out` is the 7-bit address */
    SEEN_PIN,     /* `pin` goes to the level `out` */
    SEEN_RAIL,    /* so does the supply `rail` */
};

enum {
    NOT_SEEN = -1,
    NINTH_BIT = 0x100,
    /* Of `selects`. */
    SEEN_FIRST_SELECT = 1,
    SEEN_SECOND_SELECT = 2,
    SEEN_FLASH_SELECT = 4,
};

struct seen {
    uint64_t start_ns;
    uint64_t end_ns;
    const char *rail;
    uint32_t line;
    uint16_t out;
    int16_t in; /* or NOT_SEEN */
    int8_t dc;  /* or NOT_SEEN */
    uint8_t kind;
    uint8_t pin;
    uint8_t selects; /* 0 where there is only one chip */
    bool starts_transfer;
    bool is_read;
    bool is_quad;
    bool is_refused; /* an address that was not acknowledged */
};

struct capture {
    struct importer *importer;
    enum capture_bus bus;
    struct seen *items;
    size_t count;
    size_t capacity;
};

extern const struct rule capture_cut, capture_no_timing;

struct capture capture_create(struct importer *importer);

/* Each returns what it adds, which is valid until the next. Past the limit, the import fails. */
struct seen *capture_add(struct capture *capture, enum seen_kind kind, uint32_t line,
                         uint64_t start_ns, uint64_t end_ns);

/* Adds the steps to the importer, and releases the capture. */
void capture_finish(struct capture *capture);

/* The name that the user gave for a channel, or NULL. */
const char *capture_channel_name(const struct capture *capture, enum channel channel);

bool vcd_is(struct span text);
void vcd_read(struct importer *importer);
bool saleae_is(struct span text);
void saleae_read(struct importer *importer);
bool sigrok_is(struct span text);
void sigrok_read(struct importer *importer);
bool sigrok_csv_is(struct span text);
void sigrok_csv_read(struct importer *importer);
bool sigrok_session_is(const struct archive *archive);
void sigrok_session_read(struct importer *importer, const struct archive *archive);
