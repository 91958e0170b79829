/* A C99 driver over three callbacks. */
#include "codegen/listing.h"
#include "codegen/targets.h"
#include "codegen/words.h"

static const char *pin_constant(const struct folder *folder, enum line line)
{
    return words_upper_identifier(
        folder->arena,
        arena_format(folder->arena, "%s_pin_%s", folder->name, plan_pin_name(folder, line)));
}

/* A board with a DSI panel has a DSI host of its own, so the bench's converter is left out. */
static const struct language c_language = {
    .indent = 4,
    .comment_open = "/* ",
    .comment_close = " */",
    .writes = {"COMMAND(panel, ", "GENERIC(panel, ", "DATA(panel, "},
    .call_open = "",
    .call_first = "panel",
    .call_close = ");",
    .if_cold = "if (panel->is_cold) {\n",
    .if_warm = "if (!panel->is_cold) {\n",
    .otherwise = "} else {\n",
    .end_if = "}\n",
    .constant_close = ",",
    .pin = pin_constant,
};

static void set_pin_values(struct folder *folder, const struct plan *plan)
{
    struct buffer constants = {0}, rows = {0};
    uint32_t lines = plan_output_lines(plan);
    for (enum line line = 0; line < LINE_COUNT; line++) {
        if (!(lines & BIT(line)))
            continue;
        buffer_printf(&constants, "%s,\n", pin_constant(folder, line));
        buffer_printf(&rows, "| `%s` | %s |\n", pin_constant(folder, line),
                      plan_pin_description(folder, line));
    }
    values_take(&folder->values, "pins", &constants);
    values_take(&folder->values, "pin_rows", &rows);
}

static bool write_c(struct folder *folder, struct error *error)
{
    struct plan plan = {0};
    bool is_planned = plan_make(folder, &plan, error);
    if (is_planned) {
        listing_set_values(folder, &plan, &c_language);
        set_pin_values(folder, &plan);
        folder_add_template(folder, "README.md", "c_readme.md");
        folder_add_template(folder, "{}.h", "c_driver.h");
        folder_add_template(folder, "{}.c", "c_driver.c");
    }
    plan_clear(&plan);
    return is_planned;
}

const struct driver_target c_target = {"c", "A C99 driver over three callbacks, with no heap.",
                                       plan_suits, write_c};
