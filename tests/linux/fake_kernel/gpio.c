/* The GPIO character device, in both versions of its interface, with one line to a request. */
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include "kernel.h"

static const char *const names[OFFSET_COUNT] = {
    "RESET",   "STANDBY", "CONVERTER_RESET", "OTP_VOLTAGE", "BACKLIGHT",
    "BUSY",    "TEARING", "RAIL0",           "RAIL1",       "RAIL2",
    "RAIL3",   "RAIL4",   "RAIL5",           "DC",          "SELECT0",
    "SELECT1", "RUN",     "BOOTSEL",         "LED",
};

static void drive(struct kernel *kernel, unsigned offset, bool level)
{
    struct fake_line *line = &kernel->lines[offset];
    bool is_of_bus = offset >= OFFSET_DC && offset <= OFFSET_SELECT_1;
    if (!is_of_bus && (level != line->level || line->is_open_drain))
        buffer_printf(&kernel->events, "%s=%s\n", names[offset],
                      level ? (line->is_open_drain ? "open" : "1") : "0");
    if (offset < LINE_COUNT && level != line->level)
        model_set_line(kernel->model, offset,
                       level * (offset == LINE_BACKLIGHT ? BACKLIGHT_FULL : 1));
    line->level = level;
    spi_follow_selects(kernel);
}

static void queue_edge(const struct fake_line *line, unsigned offset)
{
    const struct gpioevent_data v1 = {.id = line->level ? GPIOEVENT_EVENT_RISING_EDGE
                                                        : GPIOEVENT_EVENT_FALLING_EDGE};
    const struct gpio_v2_line_event v2 = {.id = line->level ? GPIO_V2_LINE_EVENT_RISING_EDGE
                                                            : GPIO_V2_LINE_EVENT_FALLING_EDGE,
                                          .offset = offset};
    send(line->event_writer, line->has_v2_events ? (const void *)&v2 : &v1,
         line->has_v2_events ? sizeof v2 : sizeof v1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

void gpio_follow_inputs(struct kernel *kernel)
{
    for (unsigned offset = LINE_BUSY; offset <= LINE_TEARING; offset++) {
        struct fake_line *line = &kernel->lines[offset];
        bool was = line->level;
        line->level = model_line_level(kernel->model, offset);
        if (line->event_writer && line->level != was)
            queue_edge(line, offset);
    }
}

/* Returns the line's descriptor. */
static int take_line(struct kernel *kernel, unsigned offset, const char *consumer, bool has_edges)
{
    if (offset >= OFFSET_COUNT)
        return -EINVAL;
    struct fake_line *line = &kernel->lines[offset];
    if (*line->consumer)
        return -EBUSY;
    snprintf(line->consumer, sizeof line->consumer, "%s", consumer);
    int ends[2] = {0};
    if (has_edges)
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
    line->event_writer = ends[1];
    return line->descriptor = has_edges ? ends[0] : eventfd(0, EFD_CLOEXEC);
}

int gpio_line_free(struct fake_line *line)
{
    int event_writer = line->event_writer;
    *line = (struct fake_line){.level = line->level};
    return event_writer;
}

static int request_v1_output(struct kernel *kernel, struct gpiohandle_request *request)
{
    unsigned offset = request->lineoffsets[0];
    request->fd = take_line(kernel, offset, request->consumer_label, false);
    if (request->fd < 0)
        return request->fd;
    kernel->lines[offset].is_open_drain = request->flags & GPIOHANDLE_REQUEST_OPEN_DRAIN;
    if (request->flags & GPIOHANDLE_REQUEST_OUTPUT)
        drive(kernel, offset, request->default_values[0]);
    return 0;
}

static int request_v1_events(struct kernel *kernel, struct gpioevent_request *request)
{
    request->fd = take_line(kernel, request->lineoffset, request->consumer_label,
                            request->eventflags == GPIOEVENT_REQUEST_BOTH_EDGES);
    return MIN(request->fd, 0);
}

static int request_v2(struct kernel *kernel, struct gpio_v2_line_request *request)
{
    const struct gpio_v2_line_config *config = &request->config;
    const uint64_t edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
    unsigned offset = request->offsets[0];
    uint64_t flags = config->flags;
    bool level = false;
    for (unsigned i = 0; i < config->num_attrs; i++) {
        const struct gpio_v2_line_attribute *attribute = &config->attrs[i].attr;
        if (attribute->id == GPIO_V2_LINE_ATTR_ID_FLAGS)
            flags = attribute->flags;
        if (attribute->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
            level = attribute->values & 1;
    }
    request->fd = take_line(kernel, offset, request->consumer, (flags & edges) == edges);
    if (request->fd < 0)
        return request->fd;
    kernel->lines[offset].has_v2_events = true;
    kernel->lines[offset].is_open_drain = flags & GPIO_V2_LINE_FLAG_OPEN_DRAIN;
    if (flags & GPIO_V2_LINE_FLAG_OUTPUT)
        drive(kernel, offset, level);
    return 0;
}

static int describe_line(const struct kernel *kernel, unsigned offset, char *name, char *consumer)
{
    if (offset >= OFFSET_COUNT)
        return -EINVAL;
    snprintf(name, GPIO_MAX_NAME_SIZE, "%s", names[offset]);
    snprintf(consumer, GPIO_MAX_NAME_SIZE, "%s", kernel->lines[offset].consumer);
    return 0;
}

int gpio_chip_ioctl(struct kernel *kernel, unsigned long request, void *argument)
{
    struct gpioline_info *v1_info = argument;
    struct gpio_v2_line_info *v2_info = argument;
    switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument =
            (struct gpiochip_info){"gpiochip0", "fake", OFFSET_COUNT};
        return 0;
    case GPIO_GET_LINEINFO_IOCTL:
        return describe_line(kernel, v1_info->line_offset, v1_info->name, v1_info->consumer);
    case GPIO_V2_GET_LINEINFO_IOCTL:
        return describe_line(kernel, v2_info->offset, v2_info->name, v2_info->consumer);
    case GPIO_GET_LINEHANDLE_IOCTL:
        return request_v1_output(kernel, argument);
    case GPIO_GET_LINEEVENT_IOCTL:
        return request_v1_events(kernel, argument);
    case GPIO_V2_GET_LINE_IOCTL:
        return request_v2(kernel, argument);
    default:
        return -ENOTTY;
    }
}

int gpio_line_ioctl(struct kernel *kernel, unsigned offset, unsigned long request, void *argument)
{
    struct gpiohandle_data *v1 = argument;
    struct gpio_v2_line_values *v2 = argument;
    bool is_v1 =
        request == GPIOHANDLE_GET_LINE_VALUES_IOCTL || request == GPIOHANDLE_SET_LINE_VALUES_IOCTL;
    if (kernel_number("/broken_line", OFFSET_COUNT) == offset)
        return -ENODEV;
    if (request == GPIOHANDLE_SET_LINE_VALUES_IOCTL || request == GPIO_V2_LINE_SET_VALUES_IOCTL) {
        drive(kernel, offset, is_v1 ? v1->values[0] : v2->bits & 1);
        return 0;
    }
    if (!is_v1 && request != GPIO_V2_LINE_GET_VALUES_IOCTL)
        return -ENOTTY;
    if (is_v1)
        v1->values[0] = kernel->lines[offset].level;
    else
        v2->bits = kernel->lines[offset].level;
    if (offset == LINE_BUSY)
        buffer_append_text(&kernel->events, "BUSY?\n");
    return 0;
}
