/* Small OLEDs. Their templates write the RAM page by page. */
#include "codegen/plan/recorder.h"
#include "families/ssd1306/driver.h"

enum {
    STEPS_FOR_PAGE = 4 /* the page, the two halves of the column, and the pixels */
};

static size_t page_count(const struct recorder *recorder)
{
    return DIVIDE_ROUNDING_UP(recorder->setup->spec.height, OLED_PAGE_ROWS);
}

/* The driver's own steps have no line, and it writes pixels only to clear all pages. */
static size_t take_clearing(struct recorder *recorder, size_t index)
{
    size_t count = STEPS_FOR_PAGE * page_count(recorder);
    const uint8_t *page = recorder_bytes(recorder, index, COMMAND_PANEL);
    if (!page || *page != OLED_PAGE || recorder->script.items[index].line ||
        !recorder_bytes(recorder, index + STEPS_FOR_PAGE - 1, COMMAND_DATA) ||
        !recorder_bytes(recorder, index + count - 1, COMMAND_DATA))
        return 0;
    recorder_add_call(recorder, "clear_pages", "")->comment = "They hold noise after power-on.";
    return count;
}

static void set_drawing_values(const struct recorder *recorder)
{
    const struct driver *driver = recorder->driver;
    struct oled_module module = oled_module(driver->chip, driver->settings);
    bool is_remapped = oled_twin_value(driver, OLED_SEGMENT_REMAP) & OLED_ON;
    values_set(&recorder->folder->values, "first_column", "%u",
               oled_first_column(oled_traits(driver->chip), &module, is_remapped));
    values_set(&recorder->folder->values, "pages", "%zu", page_count(recorder));
}

bool plan_ssd1306(struct folder *folder, struct plan *plan, struct error *error)
{
    struct recorder recorder;
    struct routine *routines = plan->routines;
    bool is_made = recorder_open(&recorder, folder, NULL, error);
    recorder.take_steps = take_clearing;
    is_made = is_made && record_power_on(&recorder, plan, error);
    if (is_made)
        set_drawing_values(&recorder);
    is_made = is_made &&
              record_sequence(&recorder, SEQUENCE_SLEEP, &routines[ROUTINE_SLEEP], error) &&
              record_sequence(&recorder, SEQUENCE_WAKE, &routines[ROUTINE_WAKE], error) &&
              record_power_off(&recorder, plan, error);
    recorder_close(&recorder);
    return is_made;
}
