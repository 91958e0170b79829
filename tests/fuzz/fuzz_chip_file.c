/* A user's chip file. One that loads must also run: power, a picture, each control and register. */
#include "chips/simulation.h"
#include "families/families.h"

enum {
    MAX_SHOWN_PIXELS = 100000
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void use_controls(struct driver *driver)
{
    struct error error;
    for (const struct control *control = driver->chip->controls; control->name; control++) {
        if (!control_applies(control, driver->settings) ||
            model_power(driver_twin(driver)) == POWER_OFF)
            continue;
        control_get(control, driver);
        control_set(control, driver, control->type == CONTROL_NUMBER ? control->max : 0, &error);
    }
}

static void use_registers(struct driver *driver)
{
    const struct register_info *table = driver->chip->sheet.registers;
    struct error error;
    for (const struct register_info *info = table; info->name; info++) {
        uint8_t value[MAX_VALUE_BYTES] = {0};
        const struct model *twin = driver_twin(driver);
        if (info->access == ACCESS_COMMAND || model_power(twin) == POWER_OFF)
            continue;
        twin->ops->get_register(twin, info, CHIP_0, value);
        if (info->access & ACCESS_READ)
            driver->chip->read_register(driver, info, CHIP_0, value, &error);
        if (info->access & ACCESS_WRITE && model_power(driver_twin(driver)) != POWER_OFF)
            driver->chip->write_register(driver, info, CHIP_BOTH, value, &error);
    }
}

static void show(struct driver *driver)
{
    const struct panel_spec *spec = driver->spec;
    const struct model *twin = driver_twin(driver);
    if (!spec->width || spec->width * spec->height > MAX_SHOWN_PIXELS ||
        model_power(twin) != POWER_ON)
        return;
    struct pattern pattern = {.kind = PATTERN_TEST_CARD};
    struct image card = pattern_draw(&pattern, spec->width, spec->height, spec->colours);
    driver->chip->show(driver, &card, REFRESH_AUTO, &(struct show_report){0}, &(struct error){0});
    image_clear(&card);
    card = twin->ops->render(twin, VIEW_GLASS);
    image_clear(&card);
}

static void run(const struct setup *setup)
{
    struct simulation *simulation = simulation_create(setup);
    struct driver *driver = simulation_driver(simulation);
    struct readings readings = {0};
    struct causes causes = {0};
    struct error error;
    if (setup->chip->power_on(driver, &error) && model_power(driver_twin(driver)) != POWER_OFF) {
        setup->chip->read_status(driver, &readings, &error);
        show(driver);
        use_controls(driver);
        use_registers(driver);
    }
    setup->chip->diagnose(driver, &causes);
    setup->chip->power_off(driver, &error);
    readings_clear(&readings);
    causes_clear(&causes);
    simulation_destroy(simulation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct catalogue *catalogue = families_create_catalogue();
    struct settings settings = {0};
    struct error error;
    settings_put(&settings, "chip", "mine", "");
    const struct setup *setup =
        catalogue_add(catalogue, &(struct chip_text){"mine.yaml", data, size}, 1, &error)
            ? setup_create(catalogue, &settings, NULL, &error)
            : NULL;
    if (setup)
        run(setup);
    setup_release(setup);
    settings_clear(&settings);
    catalogue_destroy(catalogue);
    return 0;
}
