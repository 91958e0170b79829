/* The micro-LED family. Its templates write the cache row by row, so they need no frame buffer. */
#include "codegen/plan/recorder.h"
#include "families/jbd/driver.h"

static size_t take_clearing(struct recorder *recorder, size_t index)
{
    const uint8_t *bytes = recorder_bytes(recorder, index, COMMAND_PANEL);
    if (!bytes || (*bytes != JBD_WRITE_CACHE && *bytes != JBD_WRITE_CACHE_QUAD) ||
        recorder->script.items[index].command.size < JBD_CACHE_BYTES)
        return 0;
    recorder_add_call(recorder, "clear_cache", "")->comment = "It holds noise after a reset.";
    return 1;
}

static size_t take_luminance(struct recorder *recorder, size_t index)
{
    const uint8_t *bytes = recorder_bytes(recorder, index, COMMAND_PANEL);
    if (!bytes || *bytes != JBD_WRITE_LUMINANCE)
        return 0;
    recorder_add_call(recorder, "put_luminance", "luminance");
    return 1;
}

static void record_flows(struct recorder *recorder, struct plan *plan)
{
    struct jbd_config present = jbd_present_config(recorder->driver), other = present;
    struct values *values = &recorder->folder->values;
    values_set(values, "max_luminance", "%d", jbd_config_luminance_limit(&present));
    values_set(values, "luminance", "%d", present.luminance);

    jbd_write_sync(&recorder->script, present.oscillator, recorder->driver->settings);
    recorder_take(recorder, &plan->routines[ROUTINE_SYNC]);

    other.luminance = !present.luminance;
    jbd_write_change(&recorder->script, &present, &other, recorder->driver);
    recorder->take_steps = take_luminance;
    recorder_take(recorder, &plan->routines[ROUTINE_SET_LUMINANCE]);
    recorder->take_steps = NULL;
}

bool plan_jbd(struct folder *folder, struct plan *plan, struct error *error)
{
    struct recorder recorder;
    bool is_made = recorder_open(&recorder, folder, NULL, error);
    recorder.take_steps = take_clearing;
    is_made = is_made && record_power_on(&recorder, plan, error);
    if (is_made)
        record_flows(&recorder, plan);
    is_made = is_made &&
              record_sequence(&recorder, SEQUENCE_SLEEP, &plan->routines[ROUTINE_SLEEP], error) &&
              record_power_off(&recorder, plan, error);
    recorder_close(&recorder);
    return is_made;
}
