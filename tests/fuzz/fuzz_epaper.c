/* OTP dumps and images, and waveforms in init code. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "chips/otp.h"
#include "chips/setup.h"

#include "script/text_form.h"
#include "test_chips.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct chip *chip(void)
{
    return catalogue_find(test_catalogue(), "jd79686a", &(struct error){0});
}

/* Whatever is read must survive being written and read again. */
static void try_waveform(const struct waveform *waveform, struct drive_supply supply)
{
    const struct waveform_ops *ops = chip()->waveforms;
    struct findings findings = {0};
    struct script script = {0};
    struct error error;
    if (!ops->fit_supply(chip(), &supply, &error))
        return;
    struct panel_waveform again = {.supply = ops->builtins[0].supply};
    waveform_review(waveform, &supply, &findings);
    ops->to_script(chip(), waveform, &supply, &script);
    if (!ops->from_script(chip(), &script, &again.waveform, &again.supply, &error) ||
        memcmp(waveform->luts, again.waveform.luts, sizeof waveform->luts) != 0 ||
        again.supply.vshr_v != supply.vshr_v || again.supply.frame_rate_hz != supply.frame_rate_hz)
        abort();
    script_clear(&script);
    findings_clear(&findings);
}

static void try_image(const uint8_t *image)
{
    const struct otp_burn_ops *ops = chip()->otp_burn;
    struct settings settings = {0};
    struct findings findings = {0};
    struct otp_contents contents;
    struct error error;
    ops->parse(chip(), image, &contents, &findings);
    for (size_t i = 0; i < contents.range_count; i++)
        try_waveform(&contents.ranges[i].waveform, contents.ranges[i].supply);
    catalogue_load_profile(test_catalogue(), "epaper", &settings);
    const struct setup *setup = setup_create(test_catalogue(), &settings, NULL, &error);
    ops->check_burn(chip(), &setup->settings, CHIP_0, 0, image, &findings, &error);
    setup_release(setup);
    settings_clear(&settings);
    script_clear(&contents.defaults);
    findings_clear(&findings);
}

static void try_script(const uint8_t *data, size_t size)
{
    const struct waveform_ops *ops = chip()->waveforms;
    struct panel_waveform taken = {.supply = ops->builtins[0].supply};
    struct buffer text = {0};
    struct script script = {0};
    struct error error;
    if (text_decode(data, size, &text, &error) &&
        script_parse_text(buffer_text(&text), &script, &error) &&
        ops->from_script(chip(), &script, &taken.waveform, &taken.supply, &error))
        try_waveform(&taken.waveform, taken.supply);
    script_clear(&script);
    buffer_clear(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct otp_burn_ops *ops = chip()->otp_burn;
    struct buffer banks = {0};
    /* What is not a dump is taken as the start of an image. */
    if (!otp_read_dump(ops, data, size, &banks, &(struct error){0})) {
        memset(buffer_extend(&banks, ops->bank_size), ops->blank, ops->bank_size);
        memcpy(banks.data, data, MIN(size, banks.size));
    }
    try_image(banks.data);
    try_script(data, size);
    buffer_clear(&banks);
    return 0;
}
