#include "base/clock.h"
#include "base/stop.h"
#include "image/decode.h"
#include "unit.h"

static void a_claim_waits_for_room_until_its_stop_is_due(void **state)
{
    (void)state;
    struct budget *budget = budget_create();
    struct claim huge = {budget}, large = {budget}, small = {budget};
    struct error error;
    assert_ok(claim_make(&huge, SIZE_MAX, &error), &error);

    struct stop stop = {.deadline_us = clock_monotonic_us() + 50 * US_PER_MS};
    stop_watch(&stop);
    assert_false(claim_make(&large, BUDGET_BYTES / 2, &error));
    assert_int_equal(error.code, ERROR_DEADLINE_EXCEEDED);
    assert_ok(claim_make(&small, MIN_CLAIM_BYTES - 1, &error), &error);
    stop_watch(NULL);

    claim_release(&huge);
    assert_ok(claim_make(&large, BUDGET_BYTES / 2, &error), &error);
    claim_release(&large);
    budget_destroy(budget);
}

static void decoding_and_conversion_give_no_picture_once_the_stop_is_due(void **state)
{
    (void)state;
    static const uint8_t pnm[] = "P1 2 2 0 1 1 0 ";
    struct conversion conversion = {.width = 4, .height = 4, .turn.quarters = 1};
    struct encoded file = {pnm, sizeof pnm - 1, &conversion, &(struct claim){0}};
    struct image picture, unread;
    struct error error;
    assert_ok(image_decode(&file, &picture, &error), &error);

    stop_watch(&(struct stop){.canceled = true});
    assert_false(image_decode(&file, &unread, &error));
    assert_int_equal(error.code, ERROR_CANCELED);
    assert_false(image_convert(&picture, &conversion, &error));
    assert_null(picture.pixels);
    stop_watch(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_claim_waits_for_room_until_its_stop_is_due),
        cmocka_unit_test(decoding_and_conversion_give_no_picture_once_the_stop_is_due),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
