/* Choosing a Pico for an added panel, among those of a folder that is laid out as sysfs is. */
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "lab/roster.h"
#include "test_chips.h"
#include "unit.h"

static void write_attribute(const char *folder, const char *name, const char *text)
{
    char *path = memory_format("%s/%s", folder, name);
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    fprintf(file, "%s\n", text);
    fclose(file);
    free(path);
}

static void plug_in(const char *tty_class, int number, const char *serial_number)
{
    char *port = memory_format("%s/ttyACM%d", tty_class, number);
    char *device = memory_format("%s/device", port);
    assert_int_equal(mkdir(port, S_IRWXU), 0);
    assert_int_equal(mkdir(device, S_IRWXU), 0);
    write_attribute(port, "product", "Panelbench bridge");
    write_attribute(port, "serial", serial_number);
    free(device);
    free(port);
}

static bool add(const struct roster *roster, const char *id, const char *bridge,
                struct error *error)
{
    struct settings own = {0};
    settings_put(&own, "bridge", bridge, "");
    struct panel *panel = roster_add_panel(roster, id, "microled", &own, error);
    panel_release(panel);
    settings_clear(&own);
    return panel;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void each_pico_drives_one_panel(void **state)
{
    (void)state;
    char folder[] = "/tmp/panelbench-roster-XXXXXX";
    struct error error;
    assert_non_null(mkdtemp(folder));
    struct roster roster = {lab_create(test_catalogue(), true), store_open(folder, &error), folder};
    assert_false(add(&roster, "a", "usb", &error));

    plug_in(folder, 0, "TEST-ONE");
    assert_ok(add(&roster, "a", "usb", &error), &error);
    assert_false(add(&roster, "b", "usb:test-one", &error));
    assert_contains(error.message, "drives the panel \"a\"");

    plug_in(folder, 1, "TEST-TWO");
    assert_false(add(&roster, "b", "usb", &error));
    assert_contains(error.message, "virtual, usb:TEST-ONE, usb:TEST-TWO");
    assert_ok(add(&roster, "b", "usb:TEST-TWO", &error), &error);

    struct sections stored = {0};
    assert_ok(store_list_panels(roster.store, &stored, &error), &error);
    assert_int_equal(stored.count, 2);
    assert_string_equal(settings_text(&stored.items[0].settings, "bridge"), "usb:TEST-ONE");
    sections_clear(&stored);
    lab_destroy(roster.lab);
    store_close(roster.store);
    nftw(folder, remove_entry, FOPEN_MAX, FTW_DEPTH | FTW_PHYS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_pico_drives_one_panel)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
