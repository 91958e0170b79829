/* Turns the caller's transfers, pins and delays into a host's events. */
#include <string.h>

#include "base/clock.h"
#include "library/inside.h"

#define SPI_MODE_BITS 0x03U
#define LOOK_NS NS_PER_US
/* A hundred years, which leaves the model's 64 bits of nanoseconds room for its own waits. */
#define MAX_TIME_NS (UINT64_C(100) * 365 * 24 * 3600 * NS_PER_S)

enum {
    BITS_PER_BYTE = 8,
    NINE_BITS = 9,
    QUAD_LINES = 4,
    I2C_CLOCKS_PER_BYTE = 9,
    MAX_I2C_ADDRESS = 0x7F,
    MAX_TRANSFER_BYTES = 64 << 20,
};

static const struct rule wrong_call = {"library.wrong-call", SEVERITY_ERROR, "", false};

#define REFUSE(panel, ...) findings_add(&(panel)->findings, &wrong_call, 0, __VA_ARGS__)

/* Plays the event, unless its kind is 0, and lets its time pass. Its reply goes to `in`. */
static enum wire_answer play(struct panelbench *panel, struct host_event event, void *in)
{
    struct attachment_answer answer = {0};
    event.time_ns = panel->now_ns;
    panel->now_ns += MIN(event.duration_ns, MAX_TIME_NS - panel->now_ns);
    panel->has_just_looked = false;
    attachment_play(panel->attachment, panel->model, &event, event.kind ? 1 : 0, panel->now_ns,
                    &answer, &panel->findings);
    if (in && answer.replies.size)
        memcpy(in, answer.replies.data, answer.replies.size);
    buffer_clear(&answer.replies);
    return answer.i2c;
}

static void drive(struct panelbench *panel, int signal, bool is_high)
{
    bool ends_transfer = is_high && signal >= PINOUT_SELECT_0;
    play(panel,
         (struct host_event){is_high ? HOST_HIGH : HOST_LOW, .target = signal,
                             .duration_ns = ends_transfer ? panel->pinout.wiring->bus.gap_ns : 0},
         NULL);
}

static uint64_t clocks_ns(const struct panelbench *panel, uint64_t clocks)
{
    return DIVIDE_ROUNDING_UP(clocks * NS_PER_S, panel->clock_hz);
}

void panelbench_set_bus(struct panelbench *panel, uint32_t clock_hz, unsigned spi_mode)
{
    if (!clock_hz || spi_mode & ~(SPI_MODE_BITS | PANELBENCH_SPI_9BIT | PANELBENCH_SPI_QUAD)) {
        REFUSE(panel,
               "panelbench_set_bus() got %u Hz and the mode %u. Give a clock above 0, and a mode "
               "from 0 to 3 with any of the flags PANELBENCH_SPI_*.",
               clock_hz, spi_mode);
        return;
    }
    panel->clock_hz = clock_hz;
    panel->spi_mode = spi_mode;
}

static bool check_size(struct panelbench *panel, const char *function, bool has_buffer, size_t size)
{
    if (size > MAX_TRANSFER_BYTES)
        REFUSE(panel, "%s() got a size of %zu bytes. Give at most %d in one call.", function, size,
               MAX_TRANSFER_BYTES);
    else if (size && !has_buffer)
        REFUSE(panel, "%s() got a size of %zu bytes, but NULL for their buffer.", function, size);
    else
        return true;
    return false;
}

void panelbench_spi(struct panelbench *panel, const void *out, void *in, size_t size)
{
    bool has_words = out && panel->spi_mode & PANELBENCH_SPI_9BIT;
    bool is_quad = panel->spi_mode & PANELBENCH_SPI_QUAD;
    if (!size || !check_size(panel, __func__, out || in, size))
        return;
    if (has_words && size % sizeof(uint16_t)) {
        REFUSE(panel,
               "panelbench_spi() got %zu bytes of 9-bit words. Give two bytes for each word.",
               size);
        return;
    }
    uint64_t bits = has_words ? size / sizeof(uint16_t) * NINE_BITS : size * BITS_PER_BYTE;
    bool selects = !panel->drives_select && !panel->selects_second;
    if (selects)
        drive(panel, PINOUT_SELECT_0, false);
    play(panel,
         (struct host_event){
             .kind = HOST_SPI,
             .duration_ns = clocks_ns(panel, is_quad ? bits / QUAD_LINES : bits),
             .data = out,
             .size = out ? size : 0,
             .read_size = in ? size : 0,
             .clock_hz = panel->clock_hz,
             .spi_mode = panel->spi_mode & SPI_MODE_BITS,
             .nine_bits = has_words,
             .quad = is_quad,
             .three_wire = panel->pinout.wiring->bus.shared_data,
         },
         in);
    if (selects)
        drive(panel, PINOUT_SELECT_0, true);
}

static void play_i2c(struct panelbench *panel, struct host_event event, void *in)
{
    event.kind = HOST_I2C;
    event.clock_hz = panel->clock_hz;
    event.duration_ns = clocks_ns(panel, I2C_CLOCKS_PER_BYTE * (1 + event.size + event.read_size));
    play(panel, event, in);
}

bool panelbench_i2c(struct panelbench *panel, unsigned address, const void *out, size_t out_size,
                    void *in, size_t in_size)
{
    if (address > MAX_I2C_ADDRESS) {
        REFUSE(panel,
               "panelbench_i2c() got the address %02Xh. Give its seven bits, without the bit for "
               "reading.",
               address);
        return false;
    }
    if (!check_size(panel, __func__, out, out_size) || !check_size(panel, __func__, in, in_size))
        return false;
    if (out_size || !in_size)
        play_i2c(panel, (struct host_event){.target = address, .data = out, .size = out_size},
                 NULL);
    if (in_size)
        play_i2c(panel, (struct host_event){.target = address, .read_size = in_size}, in);
    return play(panel, (struct host_event){HOST_I2C_STOP}, NULL) == WIRE_OK;
}

static int signal_named(struct panelbench *panel, const char *function, const char *pin)
{
    struct error error;
    int signal = pinout_signal_named(&panel->pinout, pin ? pin : "", &error);
    if (signal == NOT_WIRED)
        REFUSE(panel, "In %s(), %s.", function, error.message);
    return signal;
}

void panelbench_set_pin(struct panelbench *panel, const char *pin, bool is_high)
{
    int signal = signal_named(panel, __func__, pin);
    if (signal == NOT_WIRED)
        return;
    if (pinout_is_input(signal)) {
        REFUSE(panel, "The panel drives the pin \"%s\". Read it with panelbench_get_pin().", pin);
    } else if (panel->pinout.lines[signal] == NOT_WIRED) {
        REFUSE(panel,
               "The supplies are always on, so the pin \"%s\" does nothing. To switch them, open "
               "the panel with the setting \"supplies=off\".",
               pin);
    } else {
        panel->drives_select |= signal == PINOUT_SELECT_0;
        if (signal == PINOUT_SELECT_1 && pinout_has(&panel->pinout, signal))
            panel->selects_second = !is_high;
        drive(panel, signal, is_high);
    }
}

static void look(struct panelbench *panel)
{
    if (panel->has_just_looked)
        play(panel, (struct host_event){.duration_ns = LOOK_NS}, NULL);
    panel->has_just_looked = true;
}

bool panelbench_get_pin(struct panelbench *panel, const char *pin)
{
    int signal = signal_named(panel, __func__, pin);
    look(panel);
    if (pinout_is_input(signal) && pinout_has(&panel->pinout, signal))
        return model_line_level(panel->model, signal);
    if (signal != NOT_WIRED)
        REFUSE(panel, "This panel does not drive a pin \"%s\", so there is nothing to read.", pin);
    return false;
}

void panelbench_delay_us(struct panelbench *panel, uint64_t duration_us)
{
    uint64_t duration_ns = MIN(duration_us, MAX_TIME_NS / NS_PER_US) * NS_PER_US;
    if (duration_ns)
        play(panel, (struct host_event){.duration_ns = duration_ns}, NULL);
}

uint64_t panelbench_time_us(struct panelbench *panel)
{
    look(panel);
    return panel->now_ns / NS_PER_US;
}
