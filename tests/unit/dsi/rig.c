#include "rig.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "script/text_form.h"
#include "test_chips.h"

struct simulation *rig_open(const char *profile, const char *settings)
{
    struct settings all = {0};
    struct error error;
    char *copy = memory_string(settings);
    assert_true(catalogue_load_profile(test_catalogue(), profile, &all));
    for (char *rest = copy, *pair; (pair = strsep(&rest, ",")) && *pair;) {
        const char *key = strsep(&pair, "=");
        settings_put(&all, key, pair, "");
    }
    const struct setup *setup = setup_create(test_catalogue(), &all, NULL, &error);
    assert_ok(setup, &error);
    struct simulation *rig = simulation_create(setup);
    setup_release(setup);
    settings_clear(&all);
    free(copy);
    return rig;
}

const char *rig_run(struct simulation *rig, const char *text)
{
    static struct error outcome;
    struct script script = {0};
    struct replies replies = {0};
    struct buffer hex = {0};
    char *lines = memory_string(text);
    for (char *end = lines; (end = strchr(end, ';'));)
        *end = '\n';
    assert_ok(script_parse_text(lines, &script, &outcome), &outcome);
    if (simulation_run(rig, &script, &replies, &outcome)) {
        for (size_t i = 0; i < replies.count; i++) {
            buffer_append_text(&hex, i ? "; " : "");
            buffer_append_hex(&hex, replies.items[i].bytes.data, replies.items[i].bytes.size);
        }
        snprintf(outcome.message, sizeof outcome.message, "%s", buffer_text(&hex));
    }
    buffer_clear(&hex);
    replies_clear(&replies);
    script_clear(&script);
    free(lines);
    return outcome.message;
}

void rig_power_on(struct simulation *rig)
{
    struct driver *driver = simulation_driver(rig);
    struct error error;
    assert_ok(driver->chip->power_on(driver, &error), &error);
}

void rig_show(struct simulation *rig, uint32_t rgb)
{
    struct driver *driver = simulation_driver(rig);
    struct image picture = image_create(driver->spec->width, driver->spec->height, COLOURS_RGB);
    struct show_report report;
    struct error error;
    memcpy(picture.pixels, (const uint8_t[]){rgb >> 16, rgb >> 8, rgb}, 3);
    assert_ok(driver->chip->show(driver, &picture, REFRESH_AUTO, &report, &error), &error);
    image_clear(&picture);
}

void rig_set(struct simulation *rig, const char *control, double value)
{
    struct driver *driver = simulation_driver(rig);
    const struct control *found = control_named(driver->chip->controls, driver->settings, control);
    struct error error;
    assert_non_null(found);
    assert_ok(control_set(found, driver, value, &error), &error);
    assert_float_equal(control_get(found, driver), value, 0);
}

uint32_t rig_pixel(struct simulation *rig, uint32_t x, uint32_t y)
{
    struct model *model = simulation_model(rig);
    struct image glass = model->ops->render(model, VIEW_GLASS);
    const uint8_t *pixel = glass.pixels + 3 * ((size_t)y * glass.width + x);
    uint32_t rgb = pixel[0] << 16 | pixel[1] << 8 | pixel[2];
    image_clear(&glass);
    return rgb;
}

bool rig_found(struct simulation *rig, const char *rule)
{
    return findings_with_rule(simulation_findings(rig), rule);
}

void rig_assert_clean(struct simulation *rig)
{
    const struct findings *findings = simulation_findings(rig);
    if (findings->count)
        fail_msg("%s: %s", findings->items[0].rule->id, findings->items[0].message);
}

static void fill_in(const char *pattern, const char *value, struct buffer *text)
{
    const char *hole = strstr(pattern, "%s");
    if (hole)
        buffer_printf(text, "%.*s%s%s", (int)(hole - pattern), pattern, value, hole + 2);
    else
        buffer_append_text(text, pattern);
}

static struct simulation *try_side(const char *profile, const struct limit *limit,
                                   const char *value)
{
    struct buffer settings = {0};
    struct buffer script = {0};
    fill_in(limit->settings, value, &settings);
    fill_in(limit->script, value, &script);
    struct simulation *rig = rig_open(profile, buffer_text(&settings));
    const char *text = buffer_text(&script);
    bool shows = strncmp(text, "SHOW", 4) == 0;
    if (shows || strncmp(text, "ON", 2) == 0) {
        rig_power_on(rig);
        text += strcspn(text, ";");
    }
    if (shows)
        rig_show(rig, 0);
    rig_run(rig, text);
    buffer_clear(&settings);
    buffer_clear(&script);
    return rig;
}

void rig_check_limits(const char *profile, const struct limit *limits, size_t count)
{
    for (const struct limit *limit = limits; limit < limits + count; limit++) {
        struct simulation *within = try_side(profile, limit, limit->within);
        struct simulation *beyond = try_side(profile, limit, limit->beyond);
        const struct findings *unwanted = simulation_findings(within);
        const struct finding *found = findings_with_rule(simulation_findings(beyond), limit->rule);
        bool is_hazard = limit->severity == SEVERITY_HAZARD;
        for (size_t i = 0; i < unwanted->count; i++) {
            if (!is_hazard || unwanted->items[i].rule->severity == SEVERITY_HAZARD)
                fail_msg("%s, with %s: %s", limit->rule, limit->within, unwanted->items[i].message);
        }
        if (!found || found->rule->severity != limit->severity)
            fail_msg("%s, with %s: not found at its severity", limit->rule, limit->beyond);
        simulation_destroy(within);
        simulation_destroy(beyond);
    }
}

void rig_check_endings(const char *profile, const char *settings, const char *const *endings)
{
    for (size_t i = 0; endings[i]; i++) {
        struct simulation *rig = rig_open(profile, settings);
        struct driver *driver = simulation_driver(rig);
        struct error error;
        rig_power_on(rig);
        rig_run(rig, endings[i]);
        rig_set(rig, "sleep", true);
        rig_set(rig, "sleep", false);
        assert_ok(driver->chip->power_off(driver, &error), &error);
        rig_assert_clean(rig);
        simulation_destroy(rig);
    }
}
