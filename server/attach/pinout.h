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
    bool is_by_name;           /* the user names signals, and never sees a line's number */
};

/* Starts from the pins of Waveshare's HATs. The wiring must outlive the pinout. */
bool pinout_read(struct pinout *pinout, const struct wiring *wiring, const struct settings *pins,
                 struct error *error);

/* Each signal is on the line of its own number. Without `has_rails`, the rails are on none. */
struct pinout pinout_by_name(const struct wiring *wiring, bool has_rails);

/* Takes a name as for `--pin`. Fails with NOT_WIRED. */
int pinout_signal_named(const struct pinout *pinout, const char *key, struct error *error);

/* Whether the panel drives the signal. */
bool pinout_is_input(int signal);

/* Whether the panel has the signal. A user may also name the line of one that it lacks. */
bool pinout_has(const struct pinout *pinout, int signal);

/* The signal on a line, or NOT_WIRED. */
int pinout_signal_at(const struct pinout *pinout, unsigned line);

/* The line of a signal that the panel has, as a set with one member or none. */
uint64_t pinout_lines_of(const struct pinout *pinout, int signal);

/* The name for `--pin`, without the "rail." before a rail's; NULL for no such rail. */
const char *pinout_name(const struct pinout *pinout, int signal);
