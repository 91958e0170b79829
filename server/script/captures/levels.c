#include "script/captures/levels.h"

#include <string.h>

#include "base/memory.h"

static const struct rule stray_bits = {"capture.stray-bits", SEVERITY_ERROR, "", false};

/* How the bits of SPI make words. */
struct framing {
    unsigned word_bits;
    unsigned cut_bits; /* at the start, of a word that began before the capture */
};

struct levels {
    struct capture capture;
    struct framing framing;
    struct channels channels;
    int before[SIGNAL_COUNT];
    int now[SIGNAL_COUNT];
    uint64_t time_ns;
    uint32_t line;
    bool has_settled;

    struct seen word; /* the one being shifted in */
    unsigned bits;
    uint8_t selects;
    bool is_in_transfer;
    bool starts_transfer;
    size_t stray_count; /* of transfers that end inside a word */
    uint32_t stray_line;

    bool is_in_step; /* an edge of a select or of D/C, or a start, has shown where words begin */
    size_t early_clocks; /* before that */
    bool has_select_edge;
    bool ends_in_word;
};

int levels_add_channel(struct levels *levels, struct span name)
{
    return channels_add(&levels->channels, &levels->capture, name);
}

bool levels_begin(struct levels *levels)
{
    const bool *has = levels->channels.is_present;
    if (!channels_check(&levels->channels, &levels->capture))
        return false;
    if (!levels->capture.bus && levels->channels.has_i2c_clock && !has[CHANNEL_SELECT] &&
        !has[CHANNEL_DC])
        levels->capture.bus = CAPTURE_I2C;
    if (levels->capture.bus != CAPTURE_I2C && levels->framing.word_bits == 8 &&
        !has[CHANNEL_SELECT] && !has[CHANNEL_DC])
        return error_set(&levels->capture.importer->error, ERROR_INVALID_ARGUMENT,
                         "nothing marks where a command starts; set \"capture.bus\", or give "
                         "\"capture.select\" or \"capture.dc\" one of: %s",
                         buffer_text(&levels->channels.names));
    return true;
}

void levels_set(struct levels *levels, int signal, int level)
{
    if (signal >= 0)
        levels->now[signal] = level;
}

static bool is_high(const struct levels *levels, int signal)
{
    return levels->now[signal] > 0;
}

static bool went_to(const struct levels *levels, int signal, int level)
{
    return levels->before[signal] == !level && levels->now[signal] == level;
}

static void settle_output(struct levels *levels, int signal, enum control_pin pin)
{
    int level = levels->now[signal];
    /* At the start, only a reset that is held or a supply that is up needs a step. */
    bool is_as_expected = !levels->has_settled && level == (signal == CHANNEL_RESET);
    if (level == levels->before[signal] || level == LEVEL_UNKNOWN || is_as_expected)
        return;
    bool is_rail = signal >= SIGNAL_FIRST_RAIL;
    struct seen *seen = capture_add(&levels->capture, is_rail ? SEEN_RAIL : SEEN_PIN, levels->line,
                                    levels->time_ns, levels->time_ns);
    seen->out = level;
    seen->pin = pin;
    seen->rail = is_rail ? levels->channels.rails[signal - SIGNAL_FIRST_RAIL] : NULL;
}

static void shift_in(struct levels *levels, unsigned value, unsigned bits)
{
    if (!levels->bits)
        levels->word = (struct seen){.start_ns = levels->time_ns, .line = levels->line};
    levels->word.out = levels->word.out << bits | value;
    levels->word.in =
        (int16_t)((levels->word.in << 1 | is_high(levels, CHANNEL_DATA_IN)) & UINT8_MAX);
    levels->bits += bits;
}

static struct seen *add_word(struct levels *levels, enum seen_kind kind)
{
    struct seen *seen = capture_add(&levels->capture, kind, levels->word.line,
                                    levels->word.start_ns, levels->time_ns);
    seen->out = levels->word.out;
    seen->starts_transfer = levels->starts_transfer;
    levels->starts_transfer = false;
    levels->bits = 0;
    return seen;
}

static void note_stray(struct levels *levels)
{
    if (!levels->stray_count++)
        levels->stray_line = levels->word.line;
}

static void end_transfer(struct levels *levels, unsigned harmless_bits)
{
    if (levels->bits > harmless_bits)
        note_stray(levels);
    levels->bits = 0;
    levels->starts_transfer = true;
}

static void clock_spi(struct levels *levels)
{
    bool is_quad = is_high(levels, SIGNAL_IS_QUAD);
    bool is_read = is_high(levels, SIGNAL_IS_READ);
    unsigned value = is_high(levels, CHANNEL_DATA_OUT);
    if (is_quad)
        value |= is_high(levels, CHANNEL_DATA_IN) << 1 | is_high(levels, SIGNAL_QUAD_2) << 2 |
                 is_high(levels, SIGNAL_QUAD_3) << 3;
    shift_in(levels, value, is_quad ? 4 : 1);
    if (levels->bits < (is_read || is_quad ? 8 : levels->framing.word_bits))
        return;
    struct seen *word = add_word(levels, SEEN_WORD);
    word->out &= NINTH_BIT | UINT8_MAX;
    word->is_read = is_read;
    word->is_quad = is_quad;
    word->selects = levels->channels.is_present[CHANNEL_SECOND_SELECT]
                        ? levels->selects
                        : levels->selects & SEEN_FLASH_SELECT;
    if (levels->channels.is_present[CHANNEL_DC])
        word->dc = (int8_t)is_high(levels, CHANNEL_DC);
    if (levels->channels.is_present[CHANNEL_DATA_IN] &&
        !levels->channels.is_present[SIGNAL_IS_READ])
        word->in = levels->word.in;
}

static bool has_changed(const struct levels *levels, int signal)
{
    return went_to(levels, signal, 0) || went_to(levels, signal, 1);
}

static void settle_spi(struct levels *levels)
{
    uint32_t mode = levels->capture.importer->options->capture.spi_mode;
    bool is_first =
        !levels->channels.is_present[CHANNEL_SELECT] || levels->now[CHANNEL_SELECT] == 0;
    uint8_t selects = is_first * SEEN_FIRST_SELECT |
                      (levels->now[CHANNEL_SECOND_SELECT] == 0) * SEEN_SECOND_SELECT |
                      (levels->now[SIGNAL_FLASH_SELECT] == 0) * SEEN_FLASH_SELECT;
    if (selects != levels->selects)
        end_transfer(levels, 0);
    levels->has_select_edge |= levels->has_settled && selects != levels->selects;
    levels->is_in_step |= levels->has_select_edge || has_changed(levels, CHANNEL_DC);
    /* With no select to go by, only D/C can show that a clock was lost. */
    if (!levels->has_select_edge && has_changed(levels, CHANNEL_DC) && levels->bits)
        note_stray(levels);
    levels->selects = selects;
    if (!selects || !went_to(levels, CHANNEL_CLOCK, mode == 0 || mode == 3))
        return;
    levels->early_clocks += !levels->is_in_step;
    if (levels->is_in_step || levels->early_clocks > levels->framing.cut_bits)
        clock_spi(levels);
}

static void settle_i2c(struct levels *levels)
{
    bool is_start = went_to(levels, CHANNEL_DATA_OUT, 0);
    if (levels->before[CHANNEL_CLOCK] > 0 && is_high(levels, CHANNEL_CLOCK) &&
        (is_start || went_to(levels, CHANNEL_DATA_OUT, 1))) {
        end_transfer(levels, 1); /* the clock rises once before a stop or a repeated start */
        levels->is_in_transfer = is_start;
        levels->is_in_step = true;
    }
    levels->early_clocks += !levels->is_in_step && went_to(levels, CHANNEL_CLOCK, 1);
    if (!levels->is_in_transfer || !went_to(levels, CHANNEL_CLOCK, 1))
        return;
    if (levels->bits < 8) {
        shift_in(levels, is_high(levels, CHANNEL_DATA_OUT), 1);
        return;
    }
    struct seen *seen = add_word(levels, levels->starts_transfer ? SEEN_ADDRESS : SEEN_WORD);
    if (seen->kind == SEEN_ADDRESS) {
        seen->is_read = seen->out & 1;
        seen->out >>= 1;
        seen->is_refused = is_high(levels, CHANNEL_DATA_OUT);
    }
}

void levels_settle(struct levels *levels, uint64_t time_ns, uint32_t line)
{
    levels->time_ns = time_ns;
    levels->line = line;
    /* Nothing drives an idle I2C line, and its resistor pulls it up. */
    for (int signal = 0; levels->capture.bus == CAPTURE_I2C && signal <= CHANNEL_DATA_OUT; signal++)
        levels->now[signal] = levels->now[signal] != 0;
    for (int signal = SIGNAL_FIRST_RAIL; signal < SIGNAL_COUNT; signal++)
        settle_output(levels, signal, PIN_RESET);
    settle_output(levels, CHANNEL_RESET, PIN_RESET);
    settle_output(levels, SIGNAL_STANDBY, PIN_STANDBY);
    settle_output(levels, SIGNAL_CONVERTER_RESET, PIN_CONVERTER_RESET);
    settle_output(levels, SIGNAL_OTP_VOLTAGE, PIN_OTP_VOLTAGE);
    (levels->capture.bus == CAPTURE_I2C ? settle_i2c : settle_spi)(levels);
    memcpy(levels->before, levels->now, sizeof levels->before);
    levels->has_settled = true;
}

struct source {
    struct importer *importer;
    levels_reader *read;
    const void *context;
};

static struct levels *decode(const struct source *source, struct framing framing)
{
    struct levels *levels = memory_zeroed(1, sizeof *levels);
    levels->capture = capture_create(source->importer);
    levels->framing = framing;
    if (framing.word_bits == 9)
        levels->capture.bus = CAPTURE_SPI_9BIT;
    for (int signal = 0; signal < SIGNAL_COUNT; signal++)
        levels->before[signal] = levels->now[signal] = LEVEL_UNKNOWN;
    findings_clear(&source->importer->current->findings);
    source->read(source->importer, levels, source->context);
    /* Bits that are left over where nothing ever marked a word may mean that all words are wrong.
     */
    if (levels->is_in_step)
        levels->ends_in_word = levels->bits || levels->is_in_transfer;
    else
        end_transfer(levels, 0);
    return levels;
}

static void destroy(struct levels *levels)
{
    free(levels->capture.items);
    buffer_clear(&levels->channels.names);
    free(levels);
}

/* The first and the last transfer may just be cut, so they weigh half. */
static size_t count_misfits(const struct levels *levels)
{
    bool starts_in_word = levels->stray_count && levels->early_clocks % levels->framing.word_bits;
    return 2 * levels->stray_count - starts_in_word + levels->ends_in_word;
}

/* Keeps the other framing only if fewer transfers then end inside a word. */
static struct levels *try_framing(const struct source *source, struct levels *levels,
                                  struct framing framing)
{
    if (importer_failed(source->importer))
        return levels;
    struct levels *other = decode(source, framing);
    bool fits_better = count_misfits(other) < count_misfits(levels);
    destroy(fits_better ? levels : other);
    return fits_better ? other : levels;
}

static struct levels *decode_best(const struct source *source)
{
    bool is_9bit = source->importer->options->capture.bus == CAPTURE_SPI_9BIT;
    struct levels *levels = decode(source, (struct framing){is_9bit ? 9 : 8});
    if (count_misfits(levels) && !levels->capture.bus && !levels->channels.is_present[CHANNEL_DC])
        levels = try_framing(source, levels, (struct framing){9});
    struct framing framing = levels->framing;
    framing.cut_bits = levels->early_clocks % framing.word_bits;
    if (!framing.cut_bits || !levels->is_in_step || levels->capture.bus == CAPTURE_I2C ||
        importer_failed(source->importer))
        return levels;
    destroy(levels);
    return decode(source, framing);
}

/* What is left of a command that began before the capture would pass for a command of its own. */
static void drop_cut_command(struct levels *levels)
{
    struct capture *capture = &levels->capture;
    size_t early_words = levels->early_clocks / levels->framing.word_bits, kept = 0;
    bool has_dc = levels->channels.is_present[CHANNEL_DC] || levels->framing.word_bits == 9;
    for (size_t i = 0; i < capture->count; i++) {
        if (!has_dc && early_words && capture->items[i].kind == SEEN_WORD)
            early_words--;
        else
            capture->items[kept++] = capture->items[i];
    }
    capture->count = kept;
}

static void note_faults(const struct levels *levels, struct findings *findings)
{
    bool starts_in_word =
        levels->capture.bus == CAPTURE_I2C ? levels->early_clocks > 1 : levels->framing.cut_bits;
    if (starts_in_word)
        findings_add(findings, &capture_cut, 0,
                     "The capture starts inside a transfer, whose beginning is missing. To see it, "
                     "start the capture earlier.");
    if (levels->ends_in_word)
        findings_add(findings, &capture_cut, levels->line,
                     "The capture ends inside a transfer, so its last command may be incomplete. "
                     "To see the rest, capture for longer.");
    if (levels->stray_count)
        findings_add(findings, &stray_bits, levels->stray_line,
                     "%zu transfers end inside a word, whose bits are left out. Check the bus and "
                     "the SPI mode, and sample at four times the clock or more.",
                     levels->stray_count);
    if (levels->channels.is_present[SIGNAL_QUAD_2] && !levels->channels.is_present[SIGNAL_IS_QUAD])
        findings_add(findings, &import_left_out, 0,
                     "The capture has four data lines but does not say when they are in use, so "
                     "only the first is read. Quad transfers come out wrong.");
}

void levels_decode(struct importer *importer, levels_reader *read, const void *context)
{
    struct levels *levels = decode_best(&(struct source){importer, read, context});
    if (levels->framing.cut_bits)
        drop_cut_command(levels);
    note_faults(levels, &importer->current->findings);
    capture_finish(&levels->capture);
    destroy(levels);
}
