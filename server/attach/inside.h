/* The inside of an attachment, for attachment.c and buses.c. */
#pragma once

#include "attach/attachment.h"
#include "attach/miswiring.h"

enum {
    NO_COMMAND = -1
};

struct attachment {
    const struct setup *setup;
    struct pinout pinout;
    struct miswiring seen;
    struct transcript transcript;
    uint64_t time_ns;      /* the host's clock at the end of the last play */
    uint64_t origin_ns;    /* the model's clock when the host's read 0 */
    uint64_t low_lines;    /* of the host's outputs */
    uint64_t panel_levels; /* the high ones of the panel's outputs, as the host was last told */

    uint8_t selected;          /* the target of the transfer that is under way, or 0 */
    int command;               /* the last opcode, or NO_COMMAND */
    size_t sent_size;          /* of that command, with its opcode */
    size_t question_size;      /* the most bytes before its reply; 0 if it has none */
    size_t missing_parameters; /* where they are sent as commands are */
    uint32_t spare_bits;       /* of a word that is not yet whole */
    unsigned spare_bit_count;
    enum wire_answer i2c_answer; /* so far in the transfer that is under way */

    /* Only during a play. */
    struct model *model;
    struct attachment_answer *answer;
    struct findings *findings;
};

/* attachment.c */
/* Feeds the model now, and writes the event down if the chip could hear it. */
enum wire_answer attachment_feed(struct attachment *attachment, struct wire_event event);
/* Moves the model to a time on the host's clock. */
void attachment_advance(struct attachment *attachment, uint64_t time_ns);

/* buses.c */
void buses_play_spi(struct attachment *attachment, const struct host_event *event);
void buses_play_i2c(struct attachment *attachment, const struct host_event *event);
/* Ends the transfer if its select has risen. */
void buses_follow_selects(struct attachment *attachment);
void buses_deselect(struct attachment *attachment);
/* Whether the chip answers this opcode on any of its pages. */
bool buses_is_question(const struct setup *setup, uint8_t opcode);
