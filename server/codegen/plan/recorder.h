/* Runs the server's own driver on a model, and turns the steps that it sends into actions. */
#pragma once

#include "chips/annotation.h"
#include "chips/simulation.h"
#include "codegen/plan/plan.h"

struct recorder;

/* Adds actions for the steps from `index` on, and returns for how many. 0 leaves them alone. */
typedef size_t step_taker(struct recorder *recorder, size_t index);

struct recorder {
    struct folder *folder;
    const struct setup *setup; /* the folder's, for a host that does not read */
    struct simulation *simulation;
    struct driver *driver;
    struct script script; /* what has been sent since the last recorder_take() */

    /* The family's own. */
    step_taker *take_steps;
    void *context;

    /* During recorder_take(). */
    struct routine *routine;
    struct annotator annotator;
    enum chip_select chips;
    enum chip_select said_chips;
};

/* `changes` has keys and values for the profile, and ends with NULL. Close it in any case. */
bool recorder_open(struct recorder *recorder, struct folder *folder, const char *const *changes,
                   struct error *error);
void recorder_close(struct recorder *recorder);

/* Moves what has been sent to the end of a routine. */
void recorder_take(struct recorder *recorder, struct routine *routine);

/* Each does its work on the model, and then takes it. */
bool record_power_on(struct recorder *recorder, struct plan *plan, struct error *error);
bool record_sequence(struct recorder *recorder, enum chip_sequence sequence,
                     struct routine *routine, struct error *error);
bool record_power_off(struct recorder *recorder, struct plan *plan, struct error *error);

/* For a step_taker. The first adds only the first `size` bytes of a write. */
void recorder_add_write(struct recorder *recorder, const struct step *step, size_t size);
struct action *recorder_add_call(struct recorder *recorder, const char *function,
                                 const char *arguments);

/* The bytes of the step at `index` if it is a write of this kind, or else NULL. */
const uint8_t *recorder_bytes(const struct recorder *recorder, size_t index,
                              enum command_kind kind);

/* One for each family. */
bool plan_dbi(struct folder *folder, struct plan *plan, struct error *error);
bool plan_dbi_suits(const struct setup *setup, struct error *why_not);
bool plan_dsi(struct folder *folder, struct plan *plan, struct error *error);
bool plan_jbd(struct folder *folder, struct plan *plan, struct error *error);
bool plan_ssd1306(struct folder *folder, struct plan *plan, struct error *error);
bool plan_ssd16xx(struct folder *folder, struct plan *plan, struct error *error);
bool plan_uc81xx(struct folder *folder, struct plan *plan, struct error *error);
