/* An INI file, each section of it as a profile, and that profile's own file. */
#include <assert.h>

#include "boards/bridge.h"
#include "chips/setup.h"
#include "store/ini_file.h"
#include "test_chips.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_rewritten(const struct section *section)
{
    const struct settings *settings = &section->settings;
    struct buffer text = {0};
    struct sections again = {0};
    ini_file_write("profile", "copy", settings, &section->comments, &text);
    if (ini_file_read("copy", text.data, text.size, &again, &(struct error){0}))
        assert(again.count == 1 && again.items[0].settings.count == settings->count);
    sections_clear(&again);
    buffer_clear(&text);
}

static void try_as_profile(const struct settings *own)
{
    struct settings whole = {0};
    const char *base = settings_text(own, "profile");
    if (base)
        catalogue_load_profile(test_catalogue(), base, &whole);
    settings_merge(&whole, own);
    setup_release(setup_create(test_catalogue(), &whole, bridge_settings, &(struct error){0}));
    settings_clear(&whole);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct sections sections = {0};
    ini_file_read("file", data, size, &sections, &(struct error){0});
    for (size_t i = 0; i < sections.count; i++) {
        check_rewritten(&sections.items[i]);
        try_as_profile(&sections.items[i].settings);
    }
    sections_clear(&sections);
    return 0;
}
