#include "base/stop.h"
#include "families/families.h"
#include "unit.h"

static void a_cancelled_call_can_be_the_first_to_ask_for_a_chip(void **state)
{
    (void)state;
    struct catalogue *catalogue = families_create_catalogue();
    stop_watch(&(struct stop){.canceled = true});
    size_t count = 0;
    while (catalogue_chip(catalogue, count))
        count++;
    assert_true(stop_is_due());
    stop_watch(NULL);
    assert_true(count > 0);
    assert_non_null(catalogue_find(catalogue, "st7789", &(struct error){0}));
    catalogue_destroy(catalogue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cancelled_call_can_be_the_first_to_ask_for_a_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
