/* Records of a command, flags with a count, the parameters, and perhaps a delay. */
#include "base/clock.h"
#include "script/formats/formats.h"
#include "script/formats/packed.h"

enum {
    HAS_DELAY = 0x80,
    COUNT_MASK = 0x7F,
    /* The player keeps a count in 8 bits, and adds one to it for a delay. */
    MAX_LONG_COUNT = UINT8_MAX - 1,
    LONG_DELAY_CODE = 255,
    LONG_DELAY_MS = 500,
    BYTES_PER_LINE = 20,
};

static const struct rule implied_delay = {"import.implied-delay", SEVERITY_WARNING, "", false};

static size_t short_record_size(const uint8_t *header)
{
    return 2 + (header[1] & COUNT_MASK) + !!(header[1] & HAS_DELAY);
}

static size_t long_record_size(const uint8_t *header)
{
    return 3 + ((header[1] & COUNT_MASK) << 8 | header[2]) + !!(header[1] & HAS_DELAY);
}

static void read_record(struct importer *importer, const uint8_t *record, size_t header_size,
                        size_t size)
{
    bool has_delay = record[1] & HAS_DELAY;
    uint8_t code = has_delay ? record[size - 1] : 0;
    packed_command(importer, record[0], record + header_size, size - header_size - has_delay);
    import_delay(importer, code == LONG_DELAY_CODE ? LONG_DELAY_MS : code, US_PER_MS);
}

static void read_short_record(struct importer *importer, const uint8_t *record, size_t size)
{
    read_record(importer, record, 2, size);
    if (!(record[1] & HAS_DELAY))
        import_note(importer, &implied_delay,
                    "CircuitPython's BusDisplay waits 10 ms after each command that has no delay, "
                    "and the script does not. Add a delay wherever the chip relies on that.");
}

static void read_long_record(struct importer *importer, const uint8_t *record, size_t size)
{
    read_record(importer, record, 3, size);
}

static const struct packing short_packing = {"circuitpython", 2, short_record_size,
                                             read_short_record};
static const struct packing epaper_packing = {"circuitpython-epaper", 3, long_record_size,
                                              read_long_record};

void circuitpython_read(struct importer *importer, const struct packed *packed,
                        bool has_long_counts)
{
    has_long_counts |= importer_is_format(importer, epaper_packing.format);
    packed_read(importer, packed, has_long_counts ? &epaper_packing : &short_packing);
}

static uint32_t fit_delay_ms(uint32_t delay_ms)
{
    return delay_ms < LONG_DELAY_CODE ? delay_ms : LONG_DELAY_MS;
}

static void write_record(struct exporter *exporter, const struct write *write, bool is_long)
{
    struct buffer record = {0};
    size_t count = write->size - 1;
    buffer_append_byte(&record, write->bytes[0]);
    buffer_append_byte(&record, (write->delay_ms ? HAS_DELAY : 0) | (is_long ? count >> 8 : count));
    if (is_long)
        buffer_append_byte(&record, count);
    buffer_append(&record, write->bytes + 1, count);
    if (write->delay_ms)
        buffer_append_byte(&record, MIN(write->delay_ms, LONG_DELAY_CODE));
    for (size_t i = 0; i < record.size; i++) {
        bool ends_line = i + 1 == record.size || (i + 1) % BYTES_PER_LINE == 0;
        buffer_printf(exporter->output, "%s\\x%02X%s", i % BYTES_PER_LINE ? "" : "    b\"",
                      record.data[i], ends_line ? "\"\n" : "");
    }
    buffer_clear(&record);
}

static void write_short_record(struct exporter *exporter, const struct write *write)
{
    write_record(exporter, write, false);
}

static void write_long_record(struct exporter *exporter, const struct write *write)
{
    write_record(exporter, write, true);
}

static void write_sequence(struct exporter *exporter, const char *start, bool is_long)
{
    const struct dialect dialect = {
        .comment = "    # ",
        .most_bytes = 1 + (is_long ? MAX_LONG_COUNT : COUNT_MASK),
        .waits_while_busy = is_long,
        .fit_delay_ms = fit_delay_ms,
        .write = is_long ? write_long_record : write_short_record,
    };
    buffer_append_text(exporter->output, start);
    size_t before = exporter->output->size;
    export_steps(exporter, &dialect);
    struct span written = span_from(span_of(buffer_text(exporter->output)), before);
    buffer_append_text(exporter->output, span_has(written, "b\"") ? ")\n" : "    b\"\"\n)\n");
}

void circuitpython_write(struct exporter *exporter)
{
    write_sequence(exporter,
                   "# BusDisplay also waits 10 ms after each command that has no delay.\n"
                   "_INIT_SEQUENCE = (\n",
                   false);
}

void circuitpython_epaper_write(struct exporter *exporter)
{
    write_sequence(exporter,
                   "# Give both to EPaperDisplay. With a busy_pin, it waits after each command.\n"
                   "two_byte_sequence_length = True\n"
                   "_START_SEQUENCE = (\n",
                   true);
}
