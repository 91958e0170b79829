/* Every format of init code and of captures. A new one is a file here and a row in formats.c. */
#pragma once

#include "script/archive.h"
#include "script/code/tokens.h"
#include "script/exporter.h"
#include "script/formats/packed.h"
#include "script/importer.h"

/* Every format can be read. One with neither reader is a dialect of code; see code/shapes.c. */
struct format {
    const char *name;
    const char *extension;
    const char *description;
    void (*write)(struct exporter *exporter);

    bool (*is_text)(struct span text);
    void (*read)(struct importer *importer);
    bool (*is_tokens)(struct range source);
    void (*read_tokens)(struct importer *importer, struct range source);
};

/* The text form comes first. Ends with a zeroed row. */
extern const struct format format_table[];

/* Names are compared without case or punctuation. No name to write means the text form. */
const struct format *format_to_read(const char *name, struct error *error);
const struct format *format_to_write(const char *name, struct error *error);

/* Each gives the first format that recognises the content, or NULL. */
const struct format *format_of_text(struct span text);
const struct format *format_of_tokens(struct range source);

/* binary.c: reads or refuses a file that its first bytes give away. False for any other. */
bool binary_read(struct importer *importer);

/* text.c */
void text_read(struct importer *importer);
void text_write(struct exporter *exporter);

/* c_table.c */
void c_table_write(struct exporter *exporter);

/* c_code.c */
void linux_write(struct exporter *exporter);
void esp_idf_write(struct exporter *exporter);

/* device_tree.c */
bool device_tree_is(struct range source);
void device_tree_read(struct importer *importer, struct range source);
void rockchip_write(struct exporter *exporter);
void qualcomm_write(struct exporter *exporter);
/* NULL for a property that holds no commands. */
const struct packing *device_tree_packing(struct span name);
void device_tree_begin(struct importer *importer, struct span node, struct span property,
                       uint32_t line);

/* device_tree_blob.c */
bool device_tree_is_blob(struct span file);
void device_tree_read_blob(struct importer *importer);

/* esphome.c */
bool esphome_is(struct range source);
void esphome_read(struct importer *importer, struct range source);

/* esphome_export.c */
void esphome_write(struct exporter *exporter);

/* circuitpython.c */
void circuitpython_read(struct importer *importer, const struct packed *packed,
                        bool has_long_counts);
void circuitpython_write(struct exporter *exporter);
void circuitpython_epaper_write(struct exporter *exporter);

/* mipi_dbi.c */
bool dbi_is_binary(struct span file);
void dbi_read_binary(struct importer *importer);
void dbi_write_binary(struct exporter *exporter);
void dbi_write_text(struct exporter *exporter);

/* regw.c */
void regw_write(struct exporter *exporter);
void regw_i2c_write(struct exporter *exporter);

/* sheet.c */
bool sheet_has_header(struct span text);
bool sheet_is_headless(struct span text);
void sheet_read(struct importer *importer);
void sheet_write(struct exporter *exporter);

/* workbook.c */
bool workbook_is(const struct archive *archive);
void workbook_read(struct importer *importer, const struct archive *archive);
