/* Prints the least CPU time, in nanoseconds, in which a profile's model takes a whole frame. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/clock.h"
#include "base/memory.h"
#include "chips/setup.h"
#include "families/families.h"
#include "model/player.h"

enum {
    RUNS = 60,
    SET_PIXEL_FORMAT = 0x3A,
    WRITE_MEMORY = 0x2C,
    RGB565 = 0x55,
    RGB666 = 0x66,
};

static uint64_t cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

static void play(const struct setup *setup, struct model *model, const struct program *program)
{
    struct program_result result = {0};
    struct findings findings = {0};
    model_play(model, program,
               &(struct playing){.bus = &setup->spec.wiring.bus, .findings = &findings}, &result);
    if (result.fault != PROGRAM_DONE || findings_at_least(&findings, SEVERITY_ERROR))
        abort();
    program_result_clear(&result);
    findings_clear(&findings);
}

static struct program lower(const struct setup *setup, struct script *script)
{
    struct program program = {0};
    if (!wiring_lower(&setup->spec.wiring, script, &program, NULL, &(struct error){0}))
        abort();
    script_clear(script);
    return program;
}

/* As a twin does, each run starts with a clone, and so copies the frame memory too. */
static uint64_t least_frame_ns(const struct setup *setup, size_t pixel_bytes)
{
    struct model *model = setup_create_model(setup, true);
    struct script script = {0};
    chip_write_sequence(setup->chip, SEQUENCE_POWER_UP, &setup->spec.wiring, &script);
    SCRIPT_CMD(&script, SET_PIXEL_FORMAT, pixel_bytes == 2 ? RGB565 : RGB666);
    SCRIPT_CMD(&script, WRITE_MEMORY, 0, 0, 0);
    struct program start = lower(setup, &script);
    play(setup, model, &start);

    uint32_t noise = 1;
    SCRIPT_CMD(&script, WRITE_MEMORY);
    for (size_t i = 0; i < pixel_bytes * setup->spec.width * setup->spec.height; i++) {
        noise = noise * UINT32_C(1664525) + UINT32_C(1013904223);
        script_add_repeated(&script, noise >> 24, 1);
    }
    struct program frame = lower(setup, &script);
    uint64_t least_ns = UINT64_MAX;
    for (int run = 0; run < RUNS; run++) {
        uint64_t started_ns = cpu_ns();
        struct model *copy = model_clone(model);
        play(setup, copy, &frame);
        model_destroy(copy);
        uint64_t taken_ns = cpu_ns() - started_ns;
        least_ns = MIN(least_ns, taken_ns);
    }
    program_clear(&start);
    program_clear(&frame);
    model_destroy(model);
    return least_ns;
}

int main(int count, char **arguments)
{
    struct settings settings = {0};
    struct error error = {.message = "usage: bench_dbi CHIP BYTES_PER_PIXEL"};
    struct catalogue *catalogue = families_create_catalogue();
    settings_put(&settings, "chip", count == 3 ? arguments[1] : "", "");
    const struct setup *setup =
        count == 3 ? setup_create(catalogue, &settings, NULL, &error) : NULL;
    if (setup)
        printf("%llu\n",
               (unsigned long long)least_frame_ns(setup, strtoul(arguments[2], NULL, 10)));
    else
        fprintf(stderr, "%s\n", error.message);
    setup_release(setup);
    settings_clear(&settings);
    catalogue_destroy(catalogue);
    return setup ? EXIT_SUCCESS : EXIT_FAILURE;
}
