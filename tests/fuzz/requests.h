/* For the fuzzers of requests: an input's first byte picks a message of the API. */
#pragma once

#include <assert.h>
#include <string.h>

#include "api/dispatch/summary.h"
#include "api/services.h"
#include "http/codec.h"

static inline const ProtobufCMessageDescriptor *pick_message(size_t choice)
{
    for (const struct service *service = service_table;; service++) {
        if (!service->descriptor)
            service = service_table;
        if (choice / 2 < service->descriptor->n_methods) {
            const ProtobufCMethodDescriptor *method = &service->descriptor->methods[choice / 2];
            return choice % 2 ? method->output : method->input;
        }
        choice -= 2 * (size_t)service->descriptor->n_methods;
    }
}

/* What was accepted must come through both encodings and give the same JSON again. */
static inline void check_round_trip(const ProtobufCMessage *message, struct arena *arena)
{
    struct error error;
    struct buffer first = {0};
    struct buffer binary = {0};
    struct buffer second = {0};
    char summary[64];
    summarise_request(message, summary, sizeof summary);
    json_write_message(message, &first);
    const void *copy =
        json_read_message(message->descriptor, first.data, first.size, arena, &error);
    assert(copy);
    binary_write_message(copy, &binary);
    copy = binary_read_message(message->descriptor, binary.data, binary.size, arena, &error);
    assert(copy);
    json_write_message(copy, &second);
    assert(strcmp(buffer_text(&first), buffer_text(&second)) == 0);
    buffer_clear(&first);
    buffer_clear(&binary);
    buffer_clear(&second);
}

static inline void try_reader(message_reader *read, const uint8_t *data, size_t size)
{
    if (!size)
        return;
    struct arena arena = {0};
    const void *message =
        read(pick_message(data[0]), data + 1, size - 1, &arena, &(struct error){0});
    if (message)
        check_round_trip(message, &arena);
    arena_clear(&arena);
}
