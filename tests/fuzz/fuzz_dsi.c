/* The input as a hex dump, and as DSI packets: parsed, described, made again, and sent to panels.
 */
#include <assert.h>
#include <string.h>

#include "chips/simulation.h"
#include "dsi/describe.h"
#include "dsi/hex_dump.h"
#include "model/video.h"
#include "test_chips.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void parse_all(const uint8_t *bytes, size_t size, enum dsi_direction direction)
{
    for (size_t at = 0, taken; at < size; at += taken) {
        struct dsi_packet packet;
        struct buffer scratch = {0};
        taken = dsi_parse_packet(bytes + at, size - at, direction, &packet);
        assert(taken && taken <= size - at);
        if (!packet.errors && packet.long_payload) {
            dsi_append_packet(&scratch, packet.channel, packet.code, packet.long_payload,
                              packet.size);
            assert(scratch.size == taken && memcmp(scratch.data, bytes + at, taken) == 0);
        }
        if (dsi_packet_is_usable(&packet))
            dsi_describe_payload(&packet, direction, &scratch);
        buffer_clear(&scratch);
    }
}

/* Random bytes seldom have a right ECC, so each record of type, length and payload gets one. */
static void seal(const uint8_t *data, size_t size, struct buffer *packets)
{
    for (size_t at = 0; at + 2 <= size;) {
        size_t length = MIN(data[at + 1], size - at - 2);
        dsi_append_packet(packets, 0, data[at] & DSI_TYPE_MASK, data + at + 2, length);
        at += 2 + length;
    }
}

static void send_to_panel(const char *profile, const struct buffer *packets)
{
    static const struct video_mode mode = {{16, 1, 1, 1}, {4, 1, 1, 1}, 1000000, 4};
    struct settings settings = {0};
    struct error error;
    catalogue_load_profile(test_catalogue(), profile, &settings);
    settings_put(&settings, "bus", "ssd2828", "");
    const struct setup *setup = setup_create(test_catalogue(), &settings, NULL, &error);
    struct simulation *simulation = simulation_create(setup);
    struct model *model = simulation_model(simulation);
    for (size_t rail = 0; rail < setup->spec.wiring.rail_count; rail++)
        model_set_line(model, LINE_RAIL_0 + rail, 1);
    model_set_line(model, LINE_RESET, 1);
    model = model->behind ? model->behind : model;
    model->ops->video->begin(model, &mode);
    model->ops->video->packets(model, packets->data, packets->size);
    model->ops->video->end(model);
    simulation_destroy(simulation);
    setup_release(setup);
    settings_clear(&settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer packets = {0};
    struct error error;
    parse_all(data, size, size % 2 ? DSI_FROM_HOST : DSI_FROM_PANEL);
    if (!hex_dump_parse(data, size, &packets, &error))
        seal(data, size, &packets);
    parse_all(packets.data, packets.size, DSI_FROM_HOST);
    parse_all(packets.data, packets.size, DSI_FROM_PANEL);
    send_to_panel(size % 2 ? "tft" : "oled", &packets);
    buffer_clear(&packets);
    return 0;
}
