/* The GPIO character device. Version 1 of its interface is put into the terms of version 2. */
#include <errno.h>
#include <string.h>

#include "preload/drivers/drivers.h"
#include "preload/drivers/lines.h"

static const struct {
    uint32_t request;
    uint32_t info;
    uint64_t v2;
} v1_flags[] = {
    {0, GPIOLINE_FLAG_KERNEL, GPIO_V2_LINE_FLAG_USED},
    {GPIOHANDLE_REQUEST_INPUT, 0, GPIO_V2_LINE_FLAG_INPUT},
    {GPIOHANDLE_REQUEST_OUTPUT, GPIOLINE_FLAG_IS_OUT, GPIO_V2_LINE_FLAG_OUTPUT},
    {GPIOHANDLE_REQUEST_ACTIVE_LOW, GPIOLINE_FLAG_ACTIVE_LOW, GPIO_V2_LINE_FLAG_ACTIVE_LOW},
    {GPIOHANDLE_REQUEST_OPEN_DRAIN, GPIOLINE_FLAG_OPEN_DRAIN, GPIO_V2_LINE_FLAG_OPEN_DRAIN},
    {GPIOHANDLE_REQUEST_OPEN_SOURCE, GPIOLINE_FLAG_OPEN_SOURCE, GPIO_V2_LINE_FLAG_OPEN_SOURCE},
    {GPIOHANDLE_REQUEST_BIAS_PULL_UP, GPIOLINE_FLAG_BIAS_PULL_UP, GPIO_V2_LINE_FLAG_BIAS_PULL_UP},
    {GPIOHANDLE_REQUEST_BIAS_PULL_DOWN, GPIOLINE_FLAG_BIAS_PULL_DOWN,
     GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN},
    {GPIOHANDLE_REQUEST_BIAS_DISABLE, GPIOLINE_FLAG_BIAS_DISABLE, GPIO_V2_LINE_FLAG_BIAS_DISABLED},
};

static uint64_t bits_of(const uint8_t *values)
{
    uint64_t bits = 0;
    for (unsigned i = 0; i < GPIOHANDLES_MAX; i++)
        bits |= values[i] ? LINE_BIT(i) : 0;
    return bits;
}

/* An unknown flag gives a configuration that is refused. */
static struct gpio_v2_line_config config_from_v1(uint32_t flags, uint64_t values)
{
    struct gpio_v2_line_config config = {
        .num_attrs = 1,
        .attrs = {{{GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = values}, UINT64_MAX}},
    };
    for (size_t i = 0; i < COUNT_OF(v1_flags); i++) {
        config.flags |= flags & v1_flags[i].request ? v1_flags[i].v2 : 0;
        flags &= ~v1_flags[i].request;
    }
    config.flags |= flags ? UINT64_MAX : 0;
    return config;
}

static int request_v1_handle(struct machine *machine, struct gpiohandle_request *v1)
{
    struct gpio_v2_line_request v2 = {
        .config = config_from_v1(v1->flags, bits_of(v1->default_values)), .num_lines = v1->lines};
    memcpy(v2.offsets, v1->lineoffsets, sizeof v2.offsets);
    memcpy(v2.consumer, v1->consumer_label, sizeof v2.consumer);
    int failure = lines_request(machine, &v2, true);
    v1->fd = failure ? v1->fd : v2.fd;
    return failure;
}

static int request_v1_events(struct machine *machine, struct gpioevent_request *v1)
{
    if (v1->eventflags & ~GPIOEVENT_REQUEST_BOTH_EDGES)
        return -EINVAL;
    struct gpio_v2_line_request v2 = {
        .offsets = {v1->lineoffset},
        .config = config_from_v1(v1->handleflags | GPIOHANDLE_REQUEST_INPUT, 0),
        .num_lines = 1,
    };
    if (v1->eventflags & GPIOEVENT_REQUEST_RISING_EDGE)
        v2.config.flags |= GPIO_V2_LINE_FLAG_EDGE_RISING;
    if (v1->eventflags & GPIOEVENT_REQUEST_FALLING_EDGE)
        v2.config.flags |= GPIO_V2_LINE_FLAG_EDGE_FALLING;
    memcpy(v2.consumer, v1->consumer_label, sizeof v2.consumer);
    int failure = lines_request(machine, &v2, true);
    v1->fd = failure ? v1->fd : v2.fd;
    return failure;
}

static int describe_v1(struct machine *machine, struct gpioline_info *v1)
{
    struct gpio_v2_line_info v2 = {.offset = v1->line_offset};
    int failure = lines_describe(machine, &v2);
    memcpy(v1->name, v2.name, sizeof v1->name);
    memcpy(v1->consumer, v2.consumer, sizeof v1->consumer);
    v1->flags = 0;
    for (size_t i = 0; i < COUNT_OF(v1_flags); i++)
        v1->flags |= v2.flags & v1_flags[i].v2 ? v1_flags[i].info : 0;
    return failure;
}

long gpio_chip_ioctl(struct machine *machine, uint32_t command, void *argument)
{
    switch (command) {
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument =
            (struct gpiochip_info){"gpiochip0", "pinctrl-bcm2711", HOST_LINE_COUNT};
        return 0;
    case GPIO_GET_LINEINFO_IOCTL:
        return describe_v1(machine, argument);
    case GPIO_GET_LINEHANDLE_IOCTL:
        return request_v1_handle(machine, argument);
    case GPIO_GET_LINEEVENT_IOCTL:
        return request_v1_events(machine, argument);
    case GPIO_V2_GET_LINEINFO_IOCTL:
        return lines_describe(machine, argument);
    case GPIO_V2_GET_LINE_IOCTL:
        return lines_request(machine, argument, false);
    case GPIO_GET_LINEINFO_WATCH_IOCTL:
    case GPIO_V2_GET_LINEINFO_WATCH_IOCTL:
        return -EOPNOTSUPP;
    default:
        return -EINVAL;
    }
}

static int get_v1_values(struct machine *machine, const struct gpio_request *request,
                         struct gpiohandle_data *v1)
{
    struct gpio_v2_line_values v2 = {.mask = UINT64_MAX};
    int failure = lines_get(machine, request, &v2);
    for (unsigned i = 0; i < GPIOHANDLES_MAX; i++)
        v1->values[i] = v2.bits >> i & 1;
    return failure;
}

static int configure_v1(struct machine *machine, struct gpio_request *request,
                        const struct gpiohandle_config *v1)
{
    struct gpio_v2_line_config v2 = config_from_v1(v1->flags, bits_of(v1->default_values));
    return lines_configure(machine, request, &v2);
}

static long v1_request_ioctl(struct machine *machine, struct gpio_request *request,
                             uint32_t command, void *argument)
{
    const struct gpiohandle_data *data = argument;
    switch (command) {
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
        return get_v1_values(machine, request, argument);
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        return lines_set(machine, request,
                         &(struct gpio_v2_line_values){bits_of(data->values), UINT64_MAX});
    case GPIOHANDLE_SET_CONFIG_IOCTL:
        return configure_v1(machine, request, argument);
    default:
        return -EINVAL;
    }
}

long gpio_request_ioctl(struct machine *machine, struct gpio_request *request, uint32_t command,
                        void *argument)
{
    if (request->is_v1)
        return v1_request_ioctl(machine, request, command, argument);
    switch (command) {
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
        return lines_get(machine, request, argument);
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return lines_set(machine, request, argument);
    case GPIO_V2_LINE_SET_CONFIG_IOCTL:
        return lines_configure(machine, request, argument);
    default:
        return -EINVAL;
    }
}
