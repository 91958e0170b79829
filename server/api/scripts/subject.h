/* The model on which a call checks, explains or compares a file. */
#pragma once

#include "analysis/chip_fit.h"
#include "api/call.h"
#include "panelbench/v1/script_service.pb-c.h"

/* A zeroed subject is empty. Release `setup` if it is set. */
struct subject {
    const struct setup *setup;
    bool is_chip_alone; /* no profile says how it is wired */
    struct fits fits;
};

/* Takes the call's panel, a profile or a chip. With none of them, it leaves the subject empty. */
bool subject_open(struct subject *subject, struct call *call, const char *profile, const char *chip,
                  struct error *error);

/* Fills an empty subject from the script's commands, or warns if they are for another chip. */
bool subject_match(struct subject *subject, struct call *call, const struct script *script,
                   struct findings *findings, struct error *error);

/* Each words its advice for the format of the file that was read. `summary` may be NULL. */
void reword_findings(struct findings *findings, const Panelbench__V1__ScriptSummary *summary);
char *reword_text(struct arena *arena, const char *text,
                  const Panelbench__V1__ScriptSummary *summary);
