#include "families/ssd1306/module.h"

#include <string.h>

static uint8_t com_layout(const struct settings *settings, unsigned height)
{
    const char *name = settings_text(settings, "com_pins");
    if (!name)
        return height > OLED_ROWS / 2 ? OLED_COM_ALTERNATIVE : 0;
    return (strstr(name, "alternative") ? OLED_COM_ALTERNATIVE : 0) |
           (strstr(name, "swapped") ? OLED_COM_SWAPPED : 0);
}

struct oled_module oled_module(const struct chip *chip, const struct settings *settings)
{
    const struct oled_traits *traits = oled_traits(chip);
    struct oled_module module = {
        .width = settings_number(settings, "width"),
        .height = settings_number(settings, "height"),
        .column_offset = settings_number(settings, "column_offset"),
        .needs_pump = traits->pump && settings_switch(settings, "charge_pump"),
    };
    module.com_pins = OLED_COM_FIXED_BITS | com_layout(settings, module.height);
    if (!settings_text(settings, "column_offset") && module.width < traits->columns)
        module.column_offset = (traits->columns - module.width) / 2;
    return module;
}

unsigned oled_first_column(const struct oled_traits *traits, const struct oled_module *module,
                           bool is_remapped)
{
    return is_remapped ? module->column_offset
                       : traits->columns - module->column_offset - module->width;
}

uint8_t oled_pump_value(const struct oled_traits *traits, bool on)
{
    uint8_t value = traits->pump->reset[0];
    register_field_set(traits->pump_field, &value, on);
    return value;
}
