#include "lab/profile_review.h"

#include <string.h>

#include "chips/tuning.h"
#include "lab/rehearsal.h"

#define LIMIT_PREFIX "limit."

static const struct rule unknown_limit = {"profile.unknown-limit", SEVERITY_WARNING, "", false};
static const struct rule does_not_start = {"profile.does-not-start", SEVERITY_ERROR, "", false};

/* The Python package's acceptance and soak runs measure these. A test compares the two lists. */
static const char *const quantities[] = {
    "luminance_cd_m2",
    "contrast",
    "luminance_uniformity_percent",
    "colour_uniformity_uv",
    "colour_uniformity_xy",
    "red_x",
    "red_y",
    "green_x",
    "green_y",
    "blue_x",
    "blue_y",
    "white_x",
    "white_y",
    "gamut_ntsc_percent",
    "colour_temperature_k",
    "temperature_c",
    "power_mw",
    "view_angle_deg",
};

static bool is_unknown_limit(const char *key)
{
    if (strncmp(key, LIMIT_PREFIX, strlen(LIMIT_PREFIX)) != 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(quantities); i++) {
        if (strcmp(key + strlen(LIMIT_PREFIX), quantities[i]) == 0)
            return false;
    }
    return true;
}

static void review_limits(const struct settings *settings, struct findings *findings)
{
    struct buffer unknown = {0}, known = {0};
    for (size_t i = 0; i < settings->count; i++) {
        if (is_unknown_limit(settings->items[i].key))
            buffer_printf(&unknown, "%s%s", unknown.size ? ", " : "", settings->items[i].key);
    }
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        buffer_printf(&known, "%s%s", i ? ", " : "", quantities[i]);
    if (unknown.size)
        findings_add(findings, &unknown_limit, 0,
                     "No run measures %.300s, and an acceptance run refuses such a limit. After "
                     "\"" LIMIT_PREFIX "\", write one of: %s.",
                     buffer_text(&unknown), buffer_text(&known));
    buffer_clear(&unknown);
    buffer_clear(&known);
}

static void review_power_on(const struct setup *setup, struct findings *findings)
{
    struct simulation *simulation = simulation_create(setup);
    struct error why;
    bool starts = tuning_power_on(simulation_driver(simulation), &why);
    if (starts)
        rehearsal_settle(simulation, &(struct script){0});
    findings_merge(findings, simulation_findings(simulation));
    if (!starts)
        findings_add(findings, &does_not_start, 0,
                     "A model of the panel does not power on with this profile: %s", why.message);
    simulation_destroy(simulation);
}

void profile_review(const struct setup *setup, struct findings *findings)
{
    review_power_on(setup, findings);
    review_limits(&setup->settings, findings);
}
