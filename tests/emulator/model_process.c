/*
 * A chip model for the emulator's pins to lead to: model_process PROFILE [KEY VALUE]...
 * It prints its wiring as JSON. Then it takes events, each a line of "NANOSECONDS VERB ARGUMENTS",
 * and prints a line of JSON for each that asks something.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "chips/setup.h"
#include "test_chips.h"

static void print_wiring(const struct wiring *wiring)
{
    const struct bus_config *bus = &wiring->bus;
    printf("{\"kind\":%d,\"spi_mode\":%d,\"has_dc\":%d,\"shared_data\":%d,\"quad\":%d,"
           "\"selects\":%d,\"lines\":%" PRIu32 ",\"rails\":[",
           bus->kind, bus->spi_mode, bus->has_dc, bus->shared_data, bus->quad, bus->selects,
           bus->lines);
    for (size_t i = 0; i < wiring->rail_count; i++)
        printf("%s\"%s\"", i ? "," : "", wiring->rails[i].name);
    puts("]}");
}

static uint64_t take_number(char **words)
{
    return strtoull(strsep(words, " "), NULL, 10);
}

static void set_line(struct model *model, char *words)
{
    enum line line = take_number(&words);
    model_set_line(model, line, take_number(&words));
}

static bool begin(struct model *model, enum bus_kind kind, char *words)
{
    struct wire_event event = {WIRE_SELECT, .bus.kind = kind, .target = take_number(&words)};
    event.bus.clock_hz = take_number(&words);
    return model_feed(model, &event) == WIRE_OK;
}

static void select_chip(struct model *model, char *words)
{
    begin(model, BUS_SPI, words);
}

static void address_chip(struct model *model, char *words)
{
    puts(begin(model, BUS_I2C, words) ? "true" : "false");
}

static void write_bytes(struct model *model, char *words)
{
    enum byte_phase phase = take_number(&words);
    uint8_t *bytes = (uint8_t *)words;
    size_t size = strlen(words) / 2;
    for (size_t i = 0; i < size; i++)
        bytes[i] = strtoul((char[]){words[2 * i], words[2 * i + 1], '\0'}, NULL, 16);
    model_feed(model, &(struct wire_event){WIRE_BYTES, .write = bytes, .write_size = size,
                                           .command_size = phase == PHASE_COMMAND ? size : 0,
                                           .quad = phase == PHASE_QUAD});
}

static void read_byte(struct model *model, char *words)
{
    uint8_t byte;
    model_feed(model, &(struct wire_event){WIRE_BYTES, .read = &byte, .read_size = 1,
                                           .quad = take_number(&words) == PHASE_QUAD});
    printf("%d\n", byte);
}

static void end(struct model *model, char *words)
{
    (void)words;
    model_feed(model, &(struct wire_event){WIRE_DESELECT});
}

static void print_output(struct model *model, char *words)
{
    printf("[%u,%" PRIu64 "]\n", model_line_level(model, take_number(&words)),
           model_next_change_ns(model));
}

/* As raw RGB, in the file that the last word names. */
static void save_view(struct model *model, char *words)
{
    struct image image = model->ops->render(model, take_number(&words));
    FILE *file = fopen(words, "wb");
    if (!file || !fwrite(image.pixels, image_size_bytes(&image), 1, file) || fclose(file))
        abort();
    printf("[%" PRIu32 ",%" PRIu32 "]\n", image.width, image.height);
    image_clear(&image);
}

static void print_state(struct model *model, char *words)
{
    static const char *const powers[] = {"off", "starting", "asleep", "on"};
    (void)words;
    printf("{\"power\":\"%s\",\"findings\":[", powers[model->ops->power(model)]);
    for (size_t i = 0; i < model->findings->count; i++) {
        const struct finding *finding = &model->findings->items[i];
        printf("%s[\"%s\",\"%s: ", i ? "," : "", severity_name(finding->rule->severity),
               finding->rule->id);
        for (const char *letter = finding->message; *letter; letter++)
            printf(strchr("\"\\", *letter) ? "\\%c" : "%c", *letter);
        printf("\"]");
    }
    puts("]}");
}

static void take_event(struct model *model, char *words)
{
    static const struct {
        const char *verb;
        void (*take)(struct model *model, char *words);
    } events[] = {
        {"line", set_line},       {"select", select_chip}, {"address", address_chip},
        {"write", write_bytes},   {"read", read_byte},     {"end", end},
        {"output", print_output}, {"view", save_view},     {"state", print_state},
    };
    model_advance_to(model, take_number(&words));
    const char *verb = strsep(&words, " ");
    for (size_t i = 0; i < sizeof events / sizeof *events; i++) {
        if (strcmp(events[i].verb, verb) == 0) {
            events[i].take(model, words);
            return;
        }
    }
    abort();
}

static void serve(struct model *model)
{
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) > 0) {
        line[strcspn(line, "\n")] = '\0';
        take_event(model, line);
    }
    free(line);
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    struct error error = {0};
    if (argc < 2 || !catalogue_load_profile(test_catalogue(), argv[1], &settings)) {
        fputs("usage: model_process PROFILE [KEY VALUE]...\n", stderr);
        return EXIT_FAILURE;
    }
    for (int i = 2; i + 1 < argc; i += 2)
        settings_put(&settings, argv[i], argv[i + 1], "argument");
    const struct setup *setup = setup_create(test_catalogue(), &settings, NULL, &error);
    settings_clear(&settings);
    if (!setup) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }

    struct findings findings = {0};
    struct model *model = setup_create_model(setup, true);
    model->findings = &findings;
    setvbuf(stdout, NULL, _IOLBF, 0);
    print_wiring(&setup->spec.wiring);
    serve(model);
    model_destroy(model);
    findings_clear(&findings);
    setup_release(setup);
    return EXIT_SUCCESS;
}
