/* Power, configuration and pictures. */
#include "chips/jbd013vga/driver.h"

#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "chips/jbd013vga/spans.h"
#include "image/pack.h"

enum {
    DEEP_POWER_DOWN_WAIT_MS = 2,
    /* A SYNC may be under way, on the slowest clock that a profile allows. */
    LONGEST_SYNC_MS = 8,
};

static const struct jbd_state *twin_state(const struct driver *driver)
{
    return jbd_model_state(driver_twin(driver));
}

void jbd_forget(struct driver *driver)
{
    jbd_driver(driver)->cache_holds_frame = false;
    jbd_driver(driver)->has_calibration = false;
}

static void wait_until_idle(const struct driver *driver, struct script *script)
{
    const struct jbd_state *state = twin_state(driver);
    uint64_t now_ns = driver_twin(driver)->now_ns;
    uint64_t idle_ns = state ? MAX(state->sync_end_ns, state->reset_end_ns) : 0;
    if (idle_ns > now_ns)
        script_delay_us(script, DIVIDE_ROUNDING_UP(idle_ns - now_ns, NS_PER_US));
}

bool jbd_begin(const struct driver *driver, struct script *script, struct error *error)
{
    const struct jbd_state *state = twin_state(driver);
    if (!state)
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "the chip needs both vcc and 1v2, and one is off; call PowerOn");
    if (state->asleep)
        return error_set(error, ERROR_FAILED_PRECONDITION,
                         "the chip is in deep power-down; turn the deep_power_down control off, or "
                         "call PowerOn");
    wait_until_idle(driver, script);
    return true;
}

static struct jbd_config wanted_config(const struct driver *driver)
{
    const struct jbd_driver *own = (const struct jbd_driver *)driver;
    struct jbd_config config = own->config;
    if (!own->has_config)
        jbd_config_from_settings(driver->settings, &config, &(struct error){0});
    return config;
}

struct jbd_config jbd_present_config(const struct driver *driver)
{
    const struct jbd_state *state = twin_state(driver);
    return state && !state->lost_state ? jbd_config_from_state(state) : wanted_config(driver);
}

/* What a script left unknown or wrong keeps its earlier value, so that a restore is sound. */
static void remember(struct driver *driver, struct jbd_config config)
{
    struct jbd_driver *own = jbd_driver(driver);
    struct jbd_config earlier = wanted_config(driver);
    earlier.display_on = config.display_on;
    earlier.self_test = config.self_test;
    if (config.luminance == JBD_UNKNOWN)
        config.luminance = MIN(earlier.luminance, jbd_luminance_limits[config.rffq]);
    if (config.current == JBD_UNKNOWN)
        config.current = earlier.current;
    own->config =
        jbd_config_check(&config, driver->settings, &(struct error){0}) ? config : earlier;
    own->has_config = true;
}

void jbd_write_power_down(const struct driver *driver, struct script *script)
{
    (void)driver;
    script_delay_ms(script, LONGEST_SYNC_MS);
    SCRIPT_CMD(script, JBD_DEEP_POWER_DOWN, JBD_DUMMY);
    script_delay_ms(script, DEEP_POWER_DOWN_WAIT_MS);
    script_power(script, false);
}

bool jbd_power_off(struct driver *driver, struct error *error)
{
    struct script script = {0};
    wait_until_idle(driver, &script);
    if (twin_state(driver) && !twin_state(driver)->asleep) {
        SCRIPT_CMD(&script, JBD_DEEP_POWER_DOWN, JBD_DUMMY);
        script_delay_ms(&script, DEEP_POWER_DOWN_WAIT_MS);
    }
    script_power(&script, false);
    jbd_forget(driver);
    jbd_driver(driver)->has_config = false;
    jbd_driver(driver)->watch.is_hot = false;
    return driver_run(driver, &script, NULL, error);
}

bool jbd_restore(struct driver *driver, struct error *error)
{
    struct jbd_driver *own = jbd_driver(driver);
    const struct model *twin = driver_twin(driver);
    struct jbd_config config = wanted_config(driver);
    struct script script = {0};
    wait_until_idle(driver, &script);
    /* A forced script can leave any mix of rails, and only from none is the order sure. */
    if (!twin_state(driver) && twin->ops->power(twin) != POWER_OFF)
        script_power(&script, false);
    if (twin->ops->power(twin) != POWER_ON)
        script_power(&script, true);
    jbd_write_init(&script, &config, driver->settings);

    uint8_t *black = memory_zeroed(JBD_CACHE_BYTES, 1);
    if (jbd_write_frame(&script, black, own->frame, &driver->spec->wiring.bus).width)
        jbd_write_sync(&script, config.oscillator, driver->settings);
    free(black);
    uint8_t id[JBD_ID_BYTES];
    script_read(&script, JBD_READ_ID, sizeof id);
    own->cache_holds_frame = driver_ask(driver, &script, id, sizeof id, error);
    if (own->cache_holds_frame)
        jbd_check_identity(driver, id);
    return own->cache_holds_frame;
}

bool jbd_configure(struct driver *driver, const struct jbd_config *config, struct error *error)
{
    struct script script = {0};
    if (!jbd_begin(driver, &script, error))
        return false;
    const struct jbd_state *state = twin_state(driver);
    struct jbd_config present = jbd_config_from_state(state);
    remember(driver, *config);
    bool needs_init = state->lost_state || (config->gamma && !present.gamma && !state->initialised);
    if (needs_init || (present.self_test && !config->self_test)) {
        script_clear(&script);
        return jbd_restore(driver, error);
    }
    jbd_write_change(&script, &present, config, driver->settings);
    return driver_run(driver, &script, NULL, error);
}

static bool uncover_picture(struct driver *driver, struct error *error)
{
    struct jbd_config config = jbd_present_config(driver);
    if (config.display_on && !config.self_test)
        return true;
    config.display_on = true;
    config.self_test = 0;
    return jbd_configure(driver, &config, error);
}

/* A panel that was too hot is measured before it is lit. */
bool jbd_power_on(struct driver *driver, struct error *error)
{
    struct jbd_driver *own = jbd_driver(driver);
    bool was_hot = own->watch.has_cut_power || jbd_model_must_stay_dark(driver_twin(driver));
    own->config = wanted_config(driver);
    own->has_config = true;
    own->config.display_on = !was_hot;
    own->config.self_test = 0;
    own->watch.polls_astray = 0;
    own->watch.last_remark = NULL;
    own->has_calibration = false;
    memset(own->frame, 0, sizeof own->frame);
    return jbd_restore(driver, error) &&
           (!was_hot || (jbd_check_cooled(driver, error) && uncover_picture(driver, error)));
}

bool jbd_show(struct driver *driver, const struct image *picture, enum refresh refresh,
              struct show_report *report, struct error *error)
{
    (void)refresh;
    struct jbd_driver *own = jbd_driver(driver);
    struct script script = {0};
    uint8_t *frame = memory_resize(NULL, JBD_CACHE_BYTES);
    pack_nibbles(picture->pixels, JBD_PIXELS, frame);
    wait_until_idle(driver, &script);
    /* A script may have ended as the user note's flow does, and what that blocks is not known. */
    if (!twin_state(driver)->write_enabled)
        SCRIPT_CMD(&script, JBD_WRITE_ENABLE);
    report->window = jbd_write_frame(&script, own->cache_holds_frame ? own->frame : NULL, frame,
                                     &driver->spec->wiring.bus);
    if (report->window.width)
        jbd_write_sync(&script, jbd_present_config(driver).oscillator, driver->settings);
    memcpy(own->frame, frame, JBD_CACHE_BYTES);
    free(frame);
    own->cache_holds_frame = driver_run(driver, &script, NULL, error);
    return own->cache_holds_frame && uncover_picture(driver, error);
}
