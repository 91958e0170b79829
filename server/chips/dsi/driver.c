#include "chips/dsi/driver.h"

#include <stdio.h>

#include "base/clock.h"
#include "dsi/dcs.h"
#include "dsi/packet.h"
#include "dsi/pixels.h"

const struct dsi_model *dsi_twin(const struct driver *driver)
{
    return (const struct dsi_model *)driver_twin(driver);
}

bool dsi_has_converter(const struct driver *driver)
{
    return dsi_twin(driver)->route == ROUTE_SSD2828;
}

static struct script wrap(const struct driver *driver, uint16_t page, struct script *body)
{
    const struct dsi_model *twin = dsi_twin(driver);
    struct script script = {.harmless = body->harmless};
    if (twin->settled_ns > twin->model.now_ns)
        script_delay_us(&script,
                        DIVIDE_ROUNDING_UP(twin->settled_ns - twin->model.now_ns, NS_PER_US));
    if (twin->state.offset)
        SCRIPT_CMD(&script, DCS_PARAMETER_OFFSET, 0);
    if (page != ANY_PAGE && page != twin->state.page)
        driver->chip->dsi->select_page(&script, page);
    script_append(&script, body);
    if (page != ANY_PAGE && (page != twin->state.page || page != twin->chip->standard_page))
        driver->chip->dsi->select_page(&script, twin->state.page);
    script_clear(body);
    return script;
}

bool dsi_send(struct driver *driver, uint16_t page, struct script *script, struct error *error)
{
    struct script whole = wrap(driver, page, script);
    return driver_run(driver, &whole, NULL, error);
}

bool dsi_ask(struct driver *driver, uint16_t page, struct script *script, uint8_t *reply,
             size_t size, struct error *error)
{
    script->harmless = true;
    struct script whole = wrap(driver, page, script);
    if (driver_can_read(driver))
        return driver_ask(driver, &whole, reply, size, error);
    script_clear(&whole);
    return error_set(error, ERROR_FAILED_PRECONDITION,
                     "this panel's profile says that it cannot be read; set can_read = on");
}

bool dsi_send_command(struct driver *driver, uint8_t opcode, struct error *error)
{
    struct script script = {0};
    SCRIPT_CMD(&script, opcode);
    return dsi_send(driver, dsi_twin(driver)->chip->standard_page, &script, error);
}

bool dsi_read(struct driver *driver, uint8_t opcode, uint8_t *reply, size_t size,
              struct error *error)
{
    struct script script = {0};
    script_read(&script, opcode, size);
    return dsi_ask(driver, dsi_twin(driver)->chip->standard_page, &script, reply, size, error);
}

void dsi_expect_power_mode(const struct driver *driver, struct script *script, uint8_t mode)
{
    const uint8_t mask = DCS_POWER_AWAKE | DCS_POWER_NORMAL | DCS_POWER_DISPLAY_ON;
    if (driver_can_read(driver))
        script_read(script, DCS_GET_POWER_MODE, 1)->command.match =
            (struct match){MATCH_EXPECT, {mode}, {mask}};
}

bool dsi_run_init_script(struct driver *driver, struct error *error)
{
    struct script script = {0};
    bool ran = dsi_profile_init_script(driver->settings, &script, driver_findings(driver), error) &&
               (!script.count || driver_run(driver, &script, NULL, error));
    script_clear(&script);
    return ran || error_prefix(error, "init_script");
}

static void write_converter(struct script *script, uint8_t address, uint16_t value)
{
    script_command(script, COMMAND_CONVERTER, (const uint8_t[]){address, value >> 8, value}, 3);
}

static bool prepare_converter(struct driver *driver, const struct video_mode *mode,
                              struct error *error)
{
    if (dsi_get_generator(driver) && !dsi_set_generator(driver, false, error))
        return false;
    const struct ssd2828_model *converter = &dsi_twin(driver)->converter;
    bool is_running = ssd2828_get(converter, SSD_MODE) & SSD_MODE_VIDEO;
    struct ssd2828_write writes[SSD_VIDEO_WRITES];
    struct script script = {0};
    ssd2828_video_writes(mode, writes);
    for (size_t i = 0; i < COUNT_OF(writes); i++) {
        if (ssd2828_get(converter, writes[i].address) == writes[i].value)
            continue;
        if (is_running)
            script_video(&script, false);
        is_running = false;
        write_converter(&script, writes[i].address, writes[i].value);
    }
    if (!is_running)
        script_video(&script, true);
    return !script.count || driver_run(driver, &script, NULL, error);
}

bool dsi_send_video(struct driver *driver, const struct image *picture, struct error *error)
{
    struct video_mode mode = dsi_profile_mode(driver, picture->width, picture->height);
    return (!dsi_has_converter(driver) || prepare_converter(driver, &mode, error)) &&
           driver_show_video(driver, &mode, picture, error);
}

void dsi_match_link(const struct driver *driver, struct settings *settings)
{
    struct video_mode mode = dsi_profile_mode(driver, driver->spec->width, driver->spec->height);
    unsigned lanes = dsi_twin(driver)->chip->lanes(dsi_twin(driver));
    if (!lanes || lanes == mode.lanes)
        return;
    /* A little below the limit, which a PLL may not be able to make exactly. */
    uint64_t most_hz = driver->chip->dsi->limits->most_lane_bps[lanes] * lanes * 9 / 10 /
                       pixels_link_bits(mode.format);
    char number[16];
    snprintf(number, sizeof number, "%u", lanes);
    settings_put(settings, "lanes", number, "");
    snprintf(number, sizeof number, "%u", (unsigned)MIN(mode.pixel_clock_hz, most_hz));
    settings_put(settings, "pixel_clock_hz", number, "");
}

bool dsi_stop_video(struct driver *driver, struct error *error)
{
    const struct dsi_model *twin = dsi_twin(driver);
    struct video_mode mode = dsi_profile_mode(driver, driver->spec->width, driver->spec->height);
    bool is_running = twin->stream.frame || twin->converter.source;
    return !is_running || !driver_has_video(driver) ||
           driver_show_video(driver, &mode, NULL, error);
}

bool dsi_refuse_without_video(const char *patterns, struct error *error)
{
    return error_set(error, ERROR_FAILED_PRECONDITION,
                     "this panel has no frame memory, and no video source is set beside its "
                     "bridge. Set \"video\" in its configuration, or use ShowPattern for what the "
                     "chip draws by itself: %s",
                     patterns);
}

bool dsi_trip(struct driver *driver, const struct rule *rule, const struct cause_kind *cause,
              const char *evidence, struct error *error)
{
    struct dsi_driver *self = (struct dsi_driver *)driver;
    struct script script = {0};
    self->trip = cause;
    self->trip_evidence = evidence;
    driver->chip->write_power_down(driver, &script);
    if (!driver_run(driver, &script, NULL, error) || !dsi_stop_video(driver, error))
        return false;
    findings_add(driver_findings(driver), rule, 0, "%s The panel has been powered off. %s",
                 evidence, cause->next_step);
    return error_set(error, ERROR_FAILED_PRECONDITION, "%s The panel has been powered off. %s",
                     evidence, cause->next_step);
}

bool dsi_read_error_report(struct driver *driver, uint16_t *report, struct error *error)
{
    struct script script = {.harmless = true};
    uint8_t word[2] = {0};
    script_command(&script, COMMAND_CONVERTER, (const uint8_t[]){SSD_ERROR_REPORT}, 1)
        ->command.read_size = sizeof word;
    bool was_read = driver_ask(driver, &script, word, sizeof word, error);
    *report = word[0] << 8 | word[1];
    return was_read;
}

bool dsi_read_status(struct driver *driver, uint8_t *power_mode, struct readings *readings,
                     struct error *error)
{
    uint16_t report;
    if (!dsi_read(driver, DCS_GET_POWER_MODE, power_mode, 1, error))
        return false;
    readings_add_hex(readings, "power_mode", power_mode, 1);
    readings_add_flag(readings, "awake", *power_mode & DCS_POWER_AWAKE);
    readings_add_flag(readings, "display_on", *power_mode & DCS_POWER_DISPLAY_ON);
    if (!dsi_has_converter(driver))
        return true;
    if (!dsi_read_error_report(driver, &report, error))
        return false;
    struct buffer words = {0};
    dsi_describe_errors(report, &words);
    readings_add_text(readings, "dsi_error_report", "%s", buffer_text(&words));
    buffer_clear(&words);
    return true;
}

bool dsi_read_register(struct driver *driver, const struct register_info *info,
                       enum chip_select chip, uint8_t *value, struct error *error)
{
    (void)chip;
    struct script script = {0};
    script_read(&script, info->read_opcode ? info->read_opcode : info->opcode, info->size);
    return dsi_ask(driver, info->page, &script, value, info->size, error);
}

bool dsi_write_register(struct driver *driver, const struct register_info *info,
                        enum chip_select chip, const uint8_t *value, struct error *error)
{
    struct script script = {0};
    script_select(&script, chip);
    SCRIPT_CMD(&script, info->opcode);
    script_add_bytes(&script, value, info->size);
    script_select(&script, CHIP_BOTH);
    return dsi_send(driver, info->page, &script, error);
}
