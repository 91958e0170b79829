/* Each change is tried on a model, so nothing here needs to know what a key does to a chip. */
#include "chips/capture.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "chips/simulation.h"
#include "chips/tuning.h"
#include "script/text_form.h"

#define TOLERANCE 1e-9
#define NO_KEY "no setting brings this value back after a power-on"

enum {
    SHORT_DIGITS = 4,
    FULL_DIGITS = 12,
    PASS_COUNT = 3, /* one control may limit or move another */
};

static const char *const waveform_keys[] = {"waveform_full", "waveform_partial"};

/* A model of the panel after power-on. */
struct outcome {
    double controls[MAX_CONTROLS];
    double at_rest[2][MAX_CONTROLS]; /* before power-on, and after power-off */
    struct drive_tables tables;
};

struct search {
    const struct tuned_panel *panel;
    const struct chip *chip;
    struct settings *settings;
    struct outcome outcome;      /* of `settings` */
    double wanted[MAX_CONTROLS]; /* NAN for one that does not matter */
};

void drive_tables_read_waveforms(struct driver *driver, struct drive_tables *tables)
{
    const struct waveform_ops *ops = driver->chip->waveforms;
    for (size_t i = 0; ops && i < COUNT_OF(waveform_keys); i++) {
        enum refresh refresh = i ? REFRESH_PARTIAL : REFRESH_FULL;
        struct panel_waveform found;
        struct error unused;
        tables->has_waveform[i] =
            !ops->is_in_otp(driver, refresh) && ops->read(driver, refresh, &found, &unused);
        if (tables->has_waveform[i])
            tables->waveforms[i] = found.waveform;
    }
}

static bool simulate(const struct search *search, const struct settings *settings,
                     struct outcome *outcome)
{
    struct error unused;
    const struct chip *chip = search->chip;
    const struct setup *setup = setup_of_chip(chip, settings, search->panel->more_keys, &unused);
    if (!setup)
        return false;
    struct simulation *simulation = simulation_create(setup);
    struct driver *driver = simulation_driver(simulation);
    *outcome = (struct outcome){0};
    controls_read(driver, outcome->at_rest[0]);
    bool is_on =
        tuning_power_on(driver, &unused) && model_power(simulation_model(simulation)) == POWER_ON;
    controls_read(driver, outcome->controls);
    drive_tables_read_waveforms(driver, &outcome->tables);
    outcome->tables.has_gamma = is_on && search->panel->tables.has_gamma &&
                                chip->dsi->read_gamma(driver, &outcome->tables.gamma, &unused);
    chip->power_off(driver, &unused);
    controls_read(driver, outcome->at_rest[1]);
    simulation_destroy(simulation);
    setup_release(setup);
    return is_on;
}

static bool is_near(double a, double b)
{
    return fabs(a - b) <= TOLERANCE * MAX(1, fabs(a));
}

/* A chip that is off or asleep reports values that nobody chose. */
static void choose_wanted(struct search *search)
{
    const struct tuned_panel *panel = search->panel;
    const struct outcome *usual = &search->outcome;
    for (size_t i = 0; i < MAX_CONTROLS && search->chip->controls[i].name; i++) {
        const struct control *control = &search->chip->controls[i];
        double value = panel->controls[i];
        bool is_at_rest = panel->power != POWER_ON && (is_near(value, usual->at_rest[0][i]) ||
                                                       is_near(value, usual->at_rest[1][i]));
        bool is_valid = control->type != CONTROL_CHOICE ||
                        (value >= 0 && value < control_choice_count(control));
        search->wanted[i] = control_can_be_kept(control) && is_valid && !is_at_rest ? value : NAN;
    }
}

static char *control_text(const struct control *control, double value, int digits)
{
    if (control->type == CONTROL_NUMBER)
        return memory_format("%.*g", value == floor(value) ? FULL_DIGITS : digits, value);
    return memory_string(control->type == CONTROL_CHOICE ? control->choices[(size_t)value]
                         : value                         ? "on"
                                                         : "off");
}

typedef bool goal(const struct search *search, const struct outcome *outcome, size_t index);

static bool has_control(const struct search *search, const struct outcome *outcome, size_t index)
{
    return isnan(search->wanted[index]) || is_near(search->wanted[index], outcome->controls[index]);
}

static bool has_waveform(const struct search *search, const struct outcome *outcome, size_t index)
{
    const struct drive_tables *wanted = &search->panel->tables, *found = &outcome->tables;
    return !wanted->has_waveform[index] ||
           (found->has_waveform[index] &&
            memcmp(&wanted->waveforms[index], &found->waveforms[index],
                   sizeof wanted->waveforms[index]) == 0);
}

/* Takes the change if it reaches the goal. A NULL value removes the key. */
static bool try_key(struct search *search, const char *key, const char *value, goal *is_reached,
                    size_t index)
{
    struct settings trial = {0};
    struct outcome outcome;
    settings_merge(&trial, search->settings);
    tuning_make_way(search->chip, &trial, key);
    if (value)
        settings_put(&trial, key, value, "");
    else
        settings_remove(&trial, key);
    bool works = simulate(search, &trial, &outcome) && is_reached(search, &outcome, index);
    settings_clear(works ? search->settings : &trial);
    if (works) {
        *search->settings = trial;
        search->outcome = outcome;
    }
    return works;
}

static bool try_control_as(struct search *search, const char *key, size_t index)
{
    const struct control *control = &search->chip->controls[index];
    char *rounded = control_text(control, search->wanted[index], SHORT_DIGITS);
    char *exact = control_text(control, search->wanted[index], FULL_DIGITS);
    bool works = try_key(search, key, rounded, has_control, index) ||
                 (strcmp(rounded, exact) != 0 && try_key(search, key, exact, has_control, index));
    free(rounded);
    free(exact);
    return works;
}

/* The chip's own setting is best: it holds from the first command, and OTP images use it too. */
static void try_control(struct search *search, size_t index, bool may_add_key)
{
    const struct control *control = &search->chip->controls[index];
    const struct setting_spec *spec = control_setting(search->chip, control);
    char *key = memory_format(CONTROL_KEY_PREFIX "%s", control->name);
    bool works =
        (settings_text(search->settings, key) && try_key(search, key, NULL, has_control, index)) ||
        (spec && try_control_as(search, spec->key, index));
    if (!works && may_add_key)
        try_control_as(search, key, index);
    free(key);
}

static void capture_controls(struct search *search, struct settings *misses)
{
    const struct control *controls = search->chip->controls;
    for (int pass = 0; pass < PASS_COUNT; pass++) {
        for (size_t i = 0; i < MAX_CONTROLS && controls[i].name; i++) {
            if (!has_control(search, &search->outcome, i))
                try_control(search, i, pass > 0);
        }
    }
    for (size_t i = 0; i < MAX_CONTROLS && controls[i].name; i++) {
        if (has_control(search, &search->outcome, i))
            continue;
        char *key = memory_format(CONTROL_KEY_PREFIX "%s", controls[i].name);
        char *text = control_text(&controls[i], search->wanted[i], SHORT_DIGITS);
        settings_put(misses, key, text, NO_KEY);
        free(text);
        free(key);
    }
}

static const char *builtin_name(const struct waveform_ops *ops, const struct waveform *waveform)
{
    for (const struct builtin_waveform *builtin = ops->builtins; builtin->name; builtin++) {
        if (memcmp(&builtin->waveform, waveform, sizeof *waveform) == 0)
            return builtin->name;
    }
    return NULL;
}

/* Returns the text that was tried in vain, or NULL. The caller frees it. */
static char *try_waveform(struct search *search, size_t index)
{
    if (has_waveform(search, &search->outcome, index))
        return NULL;
    const struct waveform *waveform = &search->panel->tables.waveforms[index];
    const char *name = builtin_name(search->chip->waveforms, waveform);
    struct script script = {0};
    struct buffer text = {0};
    search->chip->waveforms->to_script(search->chip, waveform, NULL, &script);
    script_print_text(&script, &text);
    script_clear(&script);
    if (try_key(search, waveform_keys[index], name ? name : buffer_text(&text), has_waveform,
                index))
        buffer_clear(&text);
    return (char *)text.data;
}

static void put_codes(struct settings *settings, const char *key, const uint8_t codes[GAMMA_TAPS])
{
    struct buffer text = {0};
    for (size_t i = 0; i < GAMMA_TAPS; i++)
        buffer_printf(&text, "%s%u", i ? " " : "", codes[i]);
    settings_put(settings, key, buffer_text(&text), "");
    buffer_clear(&text);
}

static void capture_gamma(struct search *search)
{
    const struct drive_tables *wanted = &search->panel->tables, *found = &search->outcome.tables;
    if (!wanted->has_gamma || search->panel->power == POWER_OFF ||
        (found->has_gamma && memcmp(&wanted->gamma, &found->gamma, sizeof found->gamma) == 0))
        return;
    put_codes(search->settings, GAMMA_POSITIVE_KEY, wanted->gamma.positive);
    put_codes(search->settings, GAMMA_NEGATIVE_KEY, wanted->gamma.negative);
}

void capture_settings(const struct tuned_panel *panel, struct settings *settings,
                      struct settings *misses)
{
    struct search search = {panel, panel->setup->chip, settings};
    settings_merge(settings, &panel->setup->settings);
    if (!simulate(&search, settings, &search.outcome)) {
        settings_put(misses, CONTROL_KEY_PREFIX "*", "not known",
                     "a model of the chip does not power on with these settings, so what was "
                     "tuned cannot be compared with them");
        return;
    }
    choose_wanted(&search);
    /* A waveform can settle a control, and a control can be what a waveform needs. */
    for (size_t i = 0; i < COUNT_OF(waveform_keys); i++)
        free(try_waveform(&search, i));
    capture_controls(&search, misses);
    for (size_t i = 0; i < COUNT_OF(waveform_keys); i++) {
        char *missed = try_waveform(&search, i);
        if (missed)
            settings_put(misses, waveform_keys[i], missed, NO_KEY);
        free(missed);
    }
    capture_gamma(&search);
}
