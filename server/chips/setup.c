#include "chips/setup.h"

#include <stdatomic.h>
#include <string.h>

#include "base/memory.h"

struct counted_setup {
    struct setup setup;
    atomic_uint references;
};

const struct setting_spec common_settings[] = {
    {"chip", SETTING_TEXT, NULL, "The panel's controller."},
    {"profile", SETTING_TEXT, NULL, "The built-in or stored profile to start from."},
    {"description", SETTING_TEXT, NULL, "What the panel is, in words."},
    {"poll_interval_ms", SETTING_INTEGER, "1000",
     "How often a powered panel's guards and health are checked; 0 for never.", 0, 3600000},
    {"can_read", SETTING_SWITCH, "on",
     "Whether the panel's replies reach the bridge. Off, calls cannot check that it answers."},
    {"remember_picture", SETTING_SWITCH, "off",
     "Trusts that the glass keeps its picture through a power-off and a new lease. Leave it off "
     "where modules are swapped."},
    {"limit.*", SETTING_TEXT, NULL, "A limit for acceptance runs."},
    {0},
};

static bool work_out(struct setup *setup, const struct setting_spec *more_keys, struct error *error)
{
    const char *chip_name = settings_text(&setup->settings, "chip");
    if (!chip_name)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "no chip is given; set \"chip\", or \"profile\" to start from one");
    setup->chip = chip_named(chip_name, error);
    if (!setup->chip)
        return settings_refuse(&setup->settings, "chip", error, "%s", error->message);
    const struct setting_spec *tables[] = {setup->chip->settings, common_settings, more_keys, NULL};
    return settings_apply(&setup->settings, tables, error) &&
           setup->chip->describe(&setup->settings, &setup->spec, error);
}

const struct setup *setup_create(const struct settings *settings,
                                 const struct setting_spec *more_keys, struct error *error)
{
    struct counted_setup *counted = memory_zeroed(1, sizeof *counted);
    atomic_init(&counted->references, 1);
    settings_merge(&counted->setup.settings, settings);
    if (work_out(&counted->setup, more_keys, error))
        return &counted->setup;
    setup_release(&counted->setup);
    return NULL;
}

const struct setup *setup_retain(const struct setup *setup)
{
    atomic_fetch_add(&((struct counted_setup *)setup)->references, 1);
    return setup;
}

void setup_release(const struct setup *setup)
{
    struct counted_setup *counted = (struct counted_setup *)setup;
    if (counted && atomic_fetch_sub(&counted->references, 1) == 1) {
        settings_clear(&counted->setup.settings);
        free(counted);
    }
}

struct model *setup_create_model(const struct setup *setup, bool is_virtual)
{
    struct model *model = setup->chip->create_model(&setup->settings, &setup->spec, is_virtual);
    model->rail_count = setup->spec.wiring.rail_count;
    return model;
}

static const struct builtin_profile *profile_at(size_t index, const struct chip **chip)
{
    for (size_t i = 0; (*chip = chip_table[i]); i++) {
        for (const struct builtin_profile *profile = (*chip)->profiles; profile->name; profile++) {
            if (index-- == 0)
                return profile;
        }
    }
    return NULL;
}

bool builtin_profile_load(const char *name, struct settings *settings)
{
    const struct chip *chip;
    const struct builtin_profile *profile;
    for (size_t i = 0; (profile = profile_at(i, &chip)); i++) {
        if (strcmp(profile->name, name) != 0)
            continue;
        settings_put(settings, "chip", chip->name, "");
        for (const char *const *pair = profile->settings; pair && *pair; pair += 2)
            settings_put(settings, pair[0], pair[1], "");
        return true;
    }
    return false;
}

const char *builtin_profile_name(size_t index)
{
    const struct chip *chip;
    const struct builtin_profile *profile = profile_at(index, &chip);
    return profile ? profile->name : NULL;
}
