/* Questions to a JD9165: its status, its health, and why it is dark. */
#include <string.h>

#include "chips/jd9165/driver.h"
#include "dsi/dcs.h"

enum {
    WAKE_MS = 120,
    NEXT_FRAME_MS = 50,
    COLOURS = 3,
};

/* One reading for each field, under the field's name. */
static bool read_fields(struct driver *driver, uint8_t opcode, struct readings *readings,
                        struct error *error)
{
    const struct register_info *info =
        register_of_command(jd9165_registers, JD_PAGE_STANDARD, &opcode, 1);
    uint8_t value[MAX_REGISTER_BYTES];
    if (!dsi_read(driver, opcode, value, info->size, error))
        return false;
    for (const struct register_field *field = info->fields; field->name; field++) {
        uint32_t code = register_field_get(field, value);
        bool is_listed = false;
        for (size_t i = 0; i < readings->count; i++)
            is_listed |= strcmp(readings->items[i].name, field->name) == 0;
        if (is_listed)
            continue;
        if (field->width == 1)
            readings_add_flag(readings, field->name, code);
        else
            readings_add_number(readings, field->name, code, "");
    }
    return true;
}

bool jd9165_read_status(struct driver *driver, struct readings *readings, struct error *error)
{
    static const uint8_t opcodes[] = {DCS_GET_STATUS, DCS_GET_DISPLAY_MODE, DCS_GET_SIGNAL_MODE,
                                      DCS_GET_DIAGNOSTICS, DCS_GET_ERROR_COUNT};
    uint8_t mode;
    uint8_t id[JD_ID_BYTES];
    if (!dsi_read_status(driver, &mode, readings, error) ||
        !dsi_read(driver, DCS_GET_ID, id, sizeof id, error))
        return false;
    readings_add_hex(readings, "id", id, sizeof id);
    for (size_t i = 0; i < COUNT_OF(opcodes); i++) {
        if (!read_fields(driver, opcodes[i], readings, error))
            return false;
    }
    return true;
}

static bool read_first_pixel(struct driver *driver, uint8_t rgb[COLOURS], struct error *error)
{
    struct script script = {0};
    for (int colour = 0; colour < COLOURS; colour++)
        script_read(&script, DCS_GET_RED + colour, 1);
    return dsi_ask(driver, JD_PAGE_STANDARD, &script, rgb, COLOURS, error);
}

static bool measure_first_pixel(struct driver *driver, struct readings *readings,
                                struct error *error)
{
    static const char *const names[COLOURS] = {"red", "green", "blue"};
    uint8_t rgb[COLOURS];
    if (!read_first_pixel(driver, rgb, error))
        return false;
    for (size_t i = 0; i < COLOURS; i++)
        readings_add_number(readings, names[i], rgb[i], "");
    return true;
}

static bool measure_scan_line(struct driver *driver, struct readings *readings, struct error *error)
{
    return read_fields(driver, DCS_GET_SCAN_LINE, readings, error);
}

const struct measurement jd9165_measurements[] = {
    {"first_pixel", "The first pixel of the video, as the chip received it.", measure_first_pixel},
    {"scan_line", "The line that is being scanned.", measure_scan_line},
    {0},
};

/* A script's own timing and pages are not disturbed by a poll. */
bool jd9165_tend(struct driver *driver, bool is_raw, struct error *error)
{
    static const struct rule lost_state = {"jd9165.lost-state", SEVERITY_ERROR,
                                           JD9165_SECTION("5.6")};
    uint8_t mode;
    if (is_raw || !driver_can_read(driver) || !dsi_twin(driver)->state.is_awake)
        return true;
    if (!dsi_read(driver, DCS_GET_POWER_MODE, &mode, 1, error))
        return false;
    if ((mode & (DCS_POWER_AWAKE | DCS_POWER_NORMAL)) != DCS_POWER_NORMAL)
        return true;
    return dsi_trip(driver, &lost_state, &cause_supply_sag,
                    "The chip went to sleep by itself, as after a discharge on a sagging rail, and "
                    "needs a full power-on.",
                    error);
}

/* A new frame may not have begun when the first read is made, so black is read again. */
static bool first_pixel_stays_black(struct driver *driver)
{
    static const uint8_t black[COLOURS] = {0};
    struct error ignored;
    struct script wait = {.harmless = true};
    uint8_t rgb[COLOURS];
    if (!read_first_pixel(driver, rgb, &ignored) || memcmp(rgb, black, COLOURS) != 0)
        return false;
    script_delay_ms(&wait, NEXT_FRAME_MS);
    return driver_run(driver, &wait, NULL, &ignored) && read_first_pixel(driver, rgb, &ignored) &&
           memcmp(rgb, black, COLOURS) == 0;
}

static void examine_video(struct driver *driver, struct causes *causes)
{
    uint8_t errors;
    if (!dsi_read(driver, DCS_GET_ERROR_COUNT, &errors, 1, &(struct error){0}))
        return;
    bool should_be_black = true;
    for (int colour = 0; colour < COLOURS; colour++)
        should_be_black &=
            !jd9165_value(dsi_twin(driver), JD_PAGE_STANDARD, DCS_GET_RED + colour).bytes[0];
    if (errors & JD_ERRORS_OVERFLOW)
        dsi_blame_link(causes, "The chip has counted more DSI errors than it can hold.");
    else if (!should_be_black && first_pixel_stays_black(driver))
        causes_add(causes, &cause_no_video, CAUSE_LIKELY,
                   "The first pixel reads black, and the one that was sent is not.");
}

static const struct dsi_probe probe = {jd9165_write_start, WAKE_MS, DCS_POWER_AWAKE, examine_video};

bool jd9165_answers(struct driver *driver, struct error *error)
{
    return dsi_answers(driver, &probe, error);
}

void jd9165_examine_picture(struct driver *driver, struct causes *causes)
{
    dsi_examine_picture(driver, &probe, causes);
}

void jd9165_diagnose(struct driver *driver, struct causes *causes)
{
    dsi_diagnose(driver, &probe, causes);
}
