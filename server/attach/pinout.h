/* Which of an attached host's lines each of a panel's signals is wired to. */
#pragma once

#include "attach/host_event.h"
#include "base/settings.h"
#include "wiring/wiring.h"

/* Those below LINE_COUNT are the values of enum line. */
enum {
    PINOUT_DC = LINE_COUNT,
    PINOUT_SELECT_0,
    PINOUT_SELECT_1,
    PINOUT_SIGNALS,
    NOT_WIRED = -1,
};

struct pinout {
    const struct wiring *wiring;
    int lines[PINOUT_SIGNALS]; /* or NOT_WIRED */
};

/* Starts from the pins of Waveshare's HATs. The wiring must outlive the pinout. */
bool pinout_read(struct pinout *pinout, const struct wiring *wiring, const struct settings *pins,
                 struct error *error);

/* Whether the panel has the signal. A user may also name the line of one that it lacks. */
bool pinout_has(const struct pinout *pinout, int signal);

/* The signal on a line, or NOT_WIRED. */
int pinout_signal_at(const struct pinout *pinout, unsigned line);

/* The line of a signal that the panel has, as a set with one member or none. */
uint64_t pinout_lines_of(const struct pinout *pinout, int signal);

/* The name for `--pin`, without the "rail." before a rail's; NULL for no such rail. */
const char *pinout_name(const struct pinout *pinout, int signal);
