#include <pthread.h>

#include "lab/lab.h"
#include "test_chips.h"
#include "unit.h"

static void set_default_stack(size_t size)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstacksize(&attributes, size), 0);
    assert_int_equal(pthread_setattr_default_np(&attributes), 0);
    pthread_attr_destroy(&attributes);
}

static void a_panel_whose_worker_cannot_start_is_not_added(void **state)
{
    (void)state;
    struct lab *lab = lab_create(test_catalogue(), true);
    struct settings settings = {0};
    struct error error;
    assert_true(catalogue_load_profile(test_catalogue(), "microled", &settings));
    struct panel *panel = lab_make_panel(lab, NULL, "p", &settings, &error);
    set_default_stack(SIZE_MAX / 4);
    assert_false(lab_add_panel(lab, panel, &error));
    assert_contains(error.message, "cannot start a thread");
    assert_null(lab_panel_named(lab, "p", NULL));
    panel_release(panel);
    lab_destroy(lab);
    settings_clear(&settings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_panel_whose_worker_cannot_start_is_not_added),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
