/* Writes down what reaches a panel, as a Script and as the Program that ran. */
#pragma once

#include "attach/unframing.h"
#include "model/wires.h"

/* Set `wiring`, `chips` and `idle_since_ns`, and zero the rest. Times are on the model's clock. */
struct transcript {
    const struct wiring *wiring;
    enum chip_select chips;
    uint64_t idle_since_ns;
    bool is_off; /* nobody will take it, so no event is added */

    /* The caller may take these three at any time, after transcript_end_part(). */
    struct script script;
    struct program program;
    struct program_result result;

    size_t times_capacity;
    uint64_t idle_ns; /* since the last step */
    bool has_begun;
    bool awaits_busy;
    bool starts_transfer;
    uint8_t target;

    /* For a framing that wraps its commands: the transfer that is under way. */
    struct unframing unframing;
    struct buffer written;
    struct buffer read;
    uint64_t began_ns;
};

void transcript_clear(struct transcript *transcript);

/* Comes before each thing that the host does. The time between two of them is a delay. */
void transcript_reach(struct transcript *transcript, uint64_t start_ns, uint64_t end_ns);

/* Takes an event that the model has been fed, with its reply filled in. */
void transcript_add(struct transcript *transcript, const struct wire_event *event);

/* The host has read BUSY, and so waits for it; and BUSY has ended. */
void transcript_await_busy(struct transcript *transcript, bool is_busy, uint64_t now_ns);
void transcript_end_busy(struct transcript *transcript, uint64_t now_ns);

/* The last part also gets the delay that no step has followed. */
void transcript_end_part(struct transcript *transcript, uint64_t now_ns, bool is_last);
