#include "rig.h"

#include "base/memory.h"
#include "script/text_form.h"
#include "test_chips.h"

struct rig rig_create(const char *settings_line)
{
    struct settings settings = {0};
    struct error error;
    char *line = memory_string(settings_line), *rest = line;
    settings_put(&settings, "chip", "jbd013vga", "");
    for (char *key; (key = strtok_r(rest, "=", &rest));)
        settings_put(&settings, key, strtok_r(rest, " ", &rest), "");
    free(line);
    const struct setup *setup = setup_create(test_catalogue(), &settings, NULL, &error);
    assert_ok(setup, &error);
    struct simulation *simulation = simulation_create(setup);
    setup_release(setup);
    settings_clear(&settings);
    return (struct rig){simulation, simulation_driver(simulation), simulation_model(simulation),
                        simulation_findings(simulation)};
}

struct rig rig_start(const char *settings)
{
    struct rig rig = rig_create(settings);
    assert_ok(rig.driver->chip->power_on(rig.driver, &rig.error), &rig.error);
    assert_no_findings(&rig);
    return rig;
}

void rig_clear(struct rig *rig)
{
    simulation_destroy(rig->simulation);
}

struct hex rig_run(struct rig *rig, const char *text)
{
    struct script script = {0};
    struct replies replies = {0};
    char *lines = memory_string(text);
    for (char *end = lines; (end = strchr(end, ';'));)
        *end = '\n';
    assert_ok(script_parse_text(lines, &script, &rig->error), &rig->error);
    assert_ok(simulation_run(rig->simulation, &script, &replies, &rig->error), &rig->error);

    struct buffer read = {0};
    struct hex hex = {""};
    for (size_t i = 0; i < replies.count; i++) {
        buffer_append_text(&read, i ? " " : "");
        buffer_append_hex(&read, replies.items[i].bytes.data, replies.items[i].bytes.size);
    }
    memcpy(hex.text, buffer_text(&read), MIN(read.size, sizeof hex.text - 1));
    buffer_clear(&read);
    replies_clear(&replies);
    script_clear(&script);
    free(lines);
    return hex;
}

bool rig_set(struct rig *rig, const char *name, double value)
{
    struct driver *driver = rig->driver;
    const struct control *control = control_named(driver->chip->controls, driver->settings, name);
    assert_non_null(control);
    return control_set(control, driver, value, &rig->error);
}

struct window rig_show(struct rig *rig, const struct image *picture)
{
    struct show_report report = {0};
    assert_ok(rig->driver->chip->show(rig->driver, picture, REFRESH_AUTO, &report, &rig->error),
              &rig->error);
    return report.window;
}

unsigned rig_level(const struct rig *rig, enum view view, size_t x, size_t y)
{
    struct image image = rig->model->ops->render(rig->model, view);
    unsigned level = image.pixels[3 * (y * image.width + x)] / 17;
    image_clear(&image);
    return level;
}

void assert_shows(const struct rig *rig, enum view view, const struct image *picture)
{
    struct image image = rig->model->ops->render(rig->model, view);
    for (size_t i = 0; i < image_size_bytes(picture); i++) {
        if (image.pixels[3 * i] != 17 * picture->pixels[i])
            fail_msg("pixel (%zu, %zu) is grey %u, not level %u", i % 640, i / 640,
                     image.pixels[3 * i], picture->pixels[i]);
    }
    image_clear(&image);
}

void assert_no_findings(const struct rig *rig)
{
    if (rig->findings->count)
        fail_msg("%s: %s", rig->findings->items[0].rule->id, rig->findings->items[0].message);
}

uint32_t random_below(uint32_t *seed, uint32_t limit)
{
    *seed ^= *seed << 13;
    *seed ^= *seed >> 17;
    *seed ^= *seed << 5;
    return *seed % limit;
}

struct image noise(uint32_t seed)
{
    struct image picture = image_create(640, 480, COLOURS_GREY16);
    for (size_t i = 0; i < image_size_bytes(&picture); i++)
        picture.pixels[i] = random_below(&seed, 16);
    return picture;
}
