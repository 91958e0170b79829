#include "attach/pinout.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define RAIL_PREFIX "rail."
#define LINE_PREFIX "GPIO"

static const struct {
    const char *name;
    int usual_line; /* 0 for none */
} signals[PINOUT_SIGNALS] = {
    [LINE_RESET] = {"reset", 17},
    [LINE_STANDBY] = {"standby"},
    [LINE_CONVERTER_RESET] = {"converter_reset"},
    [LINE_OTP_VOLTAGE] = {"otp_voltage"},
    [LINE_BACKLIGHT] = {"backlight"},
    [LINE_BUSY] = {"busy", 24},
    [LINE_TEARING] = {"tearing"},
    [PINOUT_DC] = {"dc", 25},
    [PINOUT_SELECT_0] = {"select", HOST_LINE_CE0},
    [PINOUT_SELECT_1] = {"select1", HOST_LINE_CE1},
};

static bool is_rail(int signal)
{
    return signal >= LINE_RAIL_0 && signal < LINE_COUNT;
}

bool pinout_is_input(int signal)
{
    return signal == LINE_BUSY || signal == LINE_TEARING;
}

bool pinout_has(const struct pinout *pinout, int signal)
{
    const struct bus_config *bus = &pinout->wiring->bus;
    if (is_rail(signal))
        return (size_t)(signal - LINE_RAIL_0) < pinout->wiring->rail_count;
    if (signal < LINE_COUNT)
        return signal >= 0 && bus->lines & BIT(signal);
    if (signal == PINOUT_DC)
        return bus->kind == BUS_SPI && bus->has_dc;
    return bus->kind != BUS_I2C && bus->selects & (signal == PINOUT_SELECT_0 ? SELECT_0 : SELECT_1);
}

const char *pinout_name(const struct pinout *pinout, int signal)
{
    if (is_rail(signal) && pinout_has(pinout, signal))
        return pinout->wiring->rails[signal - LINE_RAIL_0].name;
    return signals[signal].name;
}

int pinout_signal_at(const struct pinout *pinout, unsigned line)
{
    for (int signal = 0; signal < PINOUT_SIGNALS; signal++) {
        if (pinout->lines[signal] == (int)line)
            return signal;
    }
    return NOT_WIRED;
}

uint64_t pinout_lines_of(const struct pinout *pinout, int signal)
{
    int line = pinout->lines[signal];
    return line != NOT_WIRED && pinout_has(pinout, signal) ? LINE_BIT(line) : 0;
}

static const char *after_prefix(const char *text, const char *prefix)
{
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

int pinout_signal_named(const struct pinout *pinout, const char *key, struct error *error)
{
    const char *name = after_prefix(key, RAIL_PREFIX);
    for (int signal = 0; signal < PINOUT_SIGNALS; signal++) {
        const char *own = pinout_name(pinout, signal);
        if (own && is_rail(signal) == (name != key) && strcasecmp(own, name) == 0)
            return signal;
    }
    struct buffer known = {0};
    for (int signal = PINOUT_SIGNALS; signal-- > 0;) {
        if (pinout_has(pinout, signal))
            buffer_printf(&known, "%s%s%s", known.size ? ", " : "",
                          is_rail(signal) ? RAIL_PREFIX : "", pinout_name(pinout, signal));
    }
    error_set(error, ERROR_INVALID_ARGUMENT, "there is no pin \"%.40s\"; this panel's pins are: %s",
              key, buffer_text(&known));
    buffer_clear(&known);
    return NOT_WIRED;
}

static bool read_line(const struct setting *pin, int *line, struct error *error)
{
    *line = NOT_WIRED;
    if (strcasecmp(pin->value, "none") == 0)
        return true;
    const char *digits = after_prefix(pin->value, LINE_PREFIX);
    char *end;
    long number = strtol(digits, &end, 10);
    if (!isdigit((unsigned char)*digits) || *end || number >= HOST_LINE_COUNT)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "\"%.40s\" is not a line for the pin %s; give a GPIO number from 0 to %d, "
                         "or \"none\"",
                         pin->value, pin->key, HOST_LINE_COUNT - 1);
    *line = (int)number;
    return true;
}

bool pinout_read(struct pinout *pinout, const struct wiring *wiring, const struct settings *pins,
                 struct error *error)
{
    bool is_given[PINOUT_SIGNALS] = {0};
    *pinout = (struct pinout){wiring};
    for (int signal = 0; signal < PINOUT_SIGNALS; signal++)
        pinout->lines[signal] = NOT_WIRED;
    for (size_t i = 0; i < pins->count; i++) {
        int signal = pinout_signal_named(pinout, pins->items[i].key, error);
        int line;
        if (signal == NOT_WIRED || !read_line(&pins->items[i], &line, error))
            return false;
        int other = line == NOT_WIRED ? NOT_WIRED : pinout_signal_at(pinout, line);
        if (other != NOT_WIRED)
            return error_set(error, ERROR_INVALID_ARGUMENT,
                             "line %d is given for both %s and %s; give each pin its own line",
                             line, pinout_name(pinout, other), pinout_name(pinout, signal));
        pinout->lines[signal] = line;
        is_given[signal] = true;
    }
    for (int signal = 0; signal < PINOUT_SIGNALS; signal++) {
        int line = signals[signal].usual_line;
        if (is_given[signal] || !line || !pinout_has(pinout, signal))
            continue;
        int other = pinout_signal_at(pinout, line);
        if (other != NOT_WIRED)
            return error_set(error, ERROR_INVALID_ARGUMENT,
                             "line %d is given for %s, but %s is there unless you move it; give "
                             "%s another line, or \"none\"",
                             line, pinout_name(pinout, other), signals[signal].name,
                             signals[signal].name);
        pinout->lines[signal] = line;
    }
    return true;
}

struct pinout pinout_by_name(const struct wiring *wiring, bool has_rails)
{
    struct pinout pinout = {wiring, .is_by_name = true};
    for (int signal = 0; signal < PINOUT_SIGNALS; signal++)
        pinout.lines[signal] = has_rails || !is_rail(signal) ? signal : NOT_WIRED;
    return pinout;
}
