/* A user's script on a fresh model, with no panel and no bridge. */
#pragma once

#include "chips/simulation.h"

/* The numbers are those of the API. */
enum script_start {
    START_AS_SCRIPT_NEEDS,
    START_OFF,
    START_RESET,
    START_AWAKE
};

/*
 * Returns the simulation as the script leaves it, with only the script's findings; one of them says
 * if a wait or an expected reply stopped it. Fails for a script that this panel cannot be sent.
 * `replies` and `duration_us` may be NULL.
 */
struct simulation *rehearse(const struct setup *setup, enum script_start start,
                            const struct script *script, struct replies *replies,
                            uint64_t *duration_us, struct error *error);

/* Does what init code leaves to the board, which is video and backlight, and lets a refresh end. */
void rehearsal_settle(struct simulation *simulation, const struct script *script);

/*
 * For a script that comes with no profile: the setup with as many DSI lanes as the script selects,
 * at a pixel clock that they can carry, or with the module that it plainly expects. The caller
 * releases it.
 */
const struct setup *rehearsal_suit_script(const struct setup *setup, const struct script *script,
                                          struct findings *findings);
