#include "families/epaper/choice.h"

#include <string.h>
#include <strings.h>

#include "script/text_form.h"

/* A panel has one set of levels for both waveforms. VCOM is the glass's, whatever a text says. */
static bool check_levels(const struct drive_supply *asked, const struct drive_supply *given,
                         struct error *error)
{
    if (asked->vsh_v == given->vsh_v && asked->vsl_v == given->vsl_v &&
        asked->vshr_v == given->vshr_v && asked->frame_rate_hz == given->frame_rate_hz)
        return true;
    return error_set(error, ERROR_INVALID_ARGUMENT,
                     "its levels differ from the profile's levels; change them, or set vsh_v = %g, "
                     "vsl_v = %g, vshr_v = %g and frame_rate_hz = %g",
                     asked->vsh_v, asked->vsl_v, asked->vshr_v, asked->frame_rate_hz);
}

static bool read_script(const struct chip *chip, const char *text,
                        const struct panel_waveform *panel, struct waveform *waveform,
                        struct error *error)
{
    struct script script = {0};
    struct drive_supply asked = panel->supply;
    waveform->has_red = panel->waveform.has_red;
    bool is_read = script_parse_text(text, &script, error) &&
                   chip->waveforms->from_script(chip, &script, waveform, &asked, error) &&
                   check_levels(&asked, &panel->supply, error);
    script_clear(&script);
    return is_read && (waveform_frames(waveform) ||
                       error_set(error, ERROR_INVALID_ARGUMENT, "the waveform has no frames"));
}

bool waveform_choice_read(const struct chip *chip, const char *text,
                          const struct panel_waveform *panel, struct waveform_choice *choice,
                          struct error *error)
{
    *choice = (struct waveform_choice){PLACE_REGISTERS, .origin = "the profile"};
    if (strcasecmp(text, "otp") == 0 || strcasecmp(text, "none") == 0) {
        choice->place = strcasecmp(text, "otp") == 0 ? PLACE_OTP : PLACE_NONE;
        return true;
    }
    if (strpbrk(text, " \t\n"))
        return read_script(chip, text, panel, &choice->waveform, error) &&
               waveform_suits(&choice->waveform, panel->waveform.has_red, error);
    const struct builtin_waveform *builtin =
        builtin_waveform_named(chip->waveforms->builtins, text, error);
    if (!builtin)
        return false;
    *choice = (struct waveform_choice){PLACE_REGISTERS, builtin->waveform, builtin->name};
    return waveform_suits(&choice->waveform, panel->waveform.has_red, error);
}
