/* Sequences that are a string of records, each with a header that gives its length. */
#pragma once

#include "script/importer.h"

/* Bytes, and the line of each. A zeroed struct is empty and ready. */
struct packed {
    struct buffer bytes;
    uint32_t *items;
    size_t count;
    size_t capacity;
};

void packed_add(struct packed *packed, uint8_t byte, uint32_t line);
void packed_clear(struct packed *packed);

struct packing {
    const char *format;
    size_t header_size;
    /* The size of the whole record; 0 when the header cannot be one. */
    size_t (*record_size)(const uint8_t *header);
    void (*read_record)(struct importer *importer, const uint8_t *record, size_t size);
    bool has_types; /* so that data seldom looks like a header */
};

extern const struct packing rockchip_packing, qualcomm_packing;

/* Whether the records end exactly where the bytes do. */
bool packed_fits(const struct packed *packed, const struct packing *packing);
void packed_read(struct importer *importer, const struct packed *packed,
                 const struct packing *packing);

/* Adds a command whose opcode is apart from its parameters. */
void packed_command(struct importer *importer, uint8_t opcode, const uint8_t *parameters,
                    size_t size);
