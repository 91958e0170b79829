#include "chips/init_script.h"

#include <string.h>

#include "script/import.h"

bool init_script_append(const struct settings *settings, struct script *script,
                        struct findings *findings, struct error *error)
{
    const char *text = settings_text(settings, "init_script");
    return !text || !*text ||
           script_import((const uint8_t *)text, strlen(text), &(struct import_options){0}, script,
                         findings, error);
}

bool init_script_check(const struct settings *settings, const struct wiring *wiring,
                       struct error *error)
{
    struct script script = {0};
    struct program program = {0};
    struct findings findings = {0};
    struct error why;
    bool is_valid = init_script_append(settings, &script, &findings, &why) &&
                    import_is_whole(&findings, &why) &&
                    wiring_lower(wiring, &script, &program, NULL, &why);
    script_clear(&script);
    program_clear(&program);
    findings_clear(&findings);
    return is_valid || settings_refuse(settings, "init_script", error, "%s", why.message);
}

bool driver_run_init_script(struct driver *driver, struct error *error)
{
    struct script script = {0};
    bool ran = init_script_append(driver->settings, &script, driver_findings(driver), error) &&
               (!script.count || driver_run(driver, &script, NULL, error));
    script_clear(&script);
    return ran || error_prefix(error, "init_script");
}
