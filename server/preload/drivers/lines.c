#include "preload/drivers/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "preload/mailbox.h"
#include "preload/timeline.h"

#define FLAG(name) ((uint64_t)GPIO_V2_LINE_FLAG_##name)
#define DIRECTIONS (FLAG(INPUT) | FLAG(OUTPUT))
#define DRIVES (FLAG(OPEN_DRAIN) | FLAG(OPEN_SOURCE))
#define BIASES (FLAG(BIAS_PULL_UP) | FLAG(BIAS_PULL_DOWN) | FLAG(BIAS_DISABLED))
#define KNOWN_FLAGS                                                                                \
    (FLAG(ACTIVE_LOW) | DIRECTIONS | LINE_EDGES | DRIVES | BIASES | FLAG(EVENT_CLOCK_REALTIME))

/* Most libraries start an output low, and that is not meant as a short reset pulse. */
#define FIRST_LOW_NS NS_PER_MS
#define MAX_RELEASE_NS (500 * NS_PER_MS)
#define RELEASE_CHECK_US 500

enum {
    LINE_STATUS_LED = 42,    /* the kernel holds it */
    LAST_LINE_PULLED_UP = 8, /* the rest of the header starts pulled down */
    LOOKS_OF_A_LONG_WAIT = 50,
};

static struct path fifo_of(const struct machine *machine, const struct gpio_request *request)
{
    return machine_path(machine, "/request-%td", request - machine->requests);
}

static void note_watchers(struct machine *machine)
{
    uint64_t watched = 0;
    for (unsigned line = 0; line < HOST_LINE_COUNT; line++)
        watched |= machine->lines[line].flags & LINE_EDGES ? LINE_BIT(line) : 0;
    machine->watched_lines = watched & machine->config.panel_lines;
}

/* An output keeps its level when it is freed, as on a Raspberry Pi. */
static void free_request(struct machine *machine, struct gpio_request *request)
{
    for (uint32_t i = 0; i < request->line_count; i++) {
        machine->lines[request->lines[i]].flags &= FLAG(OUTPUT);
        machine->lines[request->lines[i]].debounce_us = 0;
    }
    request->line_count = 0;
    note_watchers(machine);
}

void lines_free_abandoned(struct machine *machine)
{
    for (struct gpio_request *request = machine->requests;
         request < machine->requests + MAX_REQUESTS; request++) {
        if (!request->line_count)
            continue;
        int writer = open(fifo_of(machine, request).text, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
        if (writer >= 0)
            close(writer);
        else if (errno == ENXIO)
            free_request(machine, request);
    }
}

/* A line that the panel does not judge takes no time, so that a blinking LED moves no clock. */
static void post_level(struct machine *machine, unsigned line, enum host_event_kind kind,
                       uint64_t duration_ns)
{
    bool is_timed = machine->config.timed_lines & LINE_BIT(line);
    if (is_timed)
        timeline_use_panel(machine);
    machine->low_lines &= ~LINE_BIT(line);
    machine->low_lines |= kind == HOST_LOW ? LINE_BIT(line) : 0;
    mailbox_post(machine, (struct host_event){kind, .duration_ns = is_timed ? duration_ns : 0,
                                              .target = line});
}

static void drive(struct machine *machine, unsigned offset, bool is_active, bool is_new)
{
    struct gpio_line *line = &machine->lines[offset];
    line->is_high = is_active != !!(line->flags & FLAG(ACTIVE_LOW));
    bool floats = line->flags & (line->is_high ? FLAG(OPEN_DRAIN) : FLAG(OPEN_SOURCE));
    post_level(machine, offset,
               floats          ? HOST_RELEASE
               : line->is_high ? HOST_HIGH
                               : HOST_LOW,
               is_new && !line->is_high ? FIRST_LOW_NS : CALL_NS);
}

void lines_drive_select(struct machine *machine, unsigned line, bool is_high)
{
    const uint64_t taken = FLAG(USED) | FLAG(OUTPUT);
    if ((machine->lines[line].flags & taken) != taken)
        post_level(machine, line, is_high ? HOST_HIGH : HOST_LOW, CALL_NS);
}

/* The first attribute of the kind that covers the line, or NULL. */
static const struct gpio_v2_line_attribute *attribute_of(const struct gpio_v2_line_config *config,
                                                         unsigned index, uint32_t id)
{
    for (uint32_t i = 0; i < config->num_attrs; i++) {
        if (config->attrs[i].attr.id == id && config->attrs[i].mask & LINE_BIT(index))
            return &config->attrs[i].attr;
    }
    return NULL;
}

static uint64_t flags_of(const struct gpio_v2_line_config *config, unsigned index)
{
    const struct gpio_v2_line_attribute *own =
        attribute_of(config, index, GPIO_V2_LINE_ATTR_ID_FLAGS);
    return own ? own->flags : config->flags;
}

static bool has_several(uint64_t flags)
{
    return flags & (flags - 1);
}

static bool is_valid(const struct gpio_v2_line_config *config, unsigned line_count)
{
    if (config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
        return false;
    for (unsigned i = 0; i < line_count; i++) {
        uint64_t flags = flags_of(config, i);
        bool needs_input =
            flags & LINE_EDGES || attribute_of(config, i, GPIO_V2_LINE_ATTR_ID_DEBOUNCE);
        if (flags & ~KNOWN_FLAGS || has_several(flags & DIRECTIONS) ||
            has_several(flags & DRIVES) || has_several(flags & BIASES) ||
            (needs_input && !(flags & FLAG(INPUT))) ||
            (flags & DRIVES && !(flags & FLAG(OUTPUT))) ||
            (flags & BIASES && !(flags & DIRECTIONS)))
            return false;
    }
    return true;
}

static void configure_line(struct machine *machine, unsigned offset,
                           const struct gpio_v2_line_config *config, unsigned index)
{
    struct gpio_line *line = &machine->lines[offset];
    uint64_t flags = flags_of(config, index);
    uint64_t was_output = line->flags & FLAG(OUTPUT);
    const struct gpio_v2_line_attribute *debounce =
        attribute_of(config, index, GPIO_V2_LINE_ATTR_ID_DEBOUNCE);
    const struct gpio_v2_line_attribute *values =
        attribute_of(config, index, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES);
    line->flags = flags | FLAG(USED) | (flags & DIRECTIONS ? 0 : was_output);
    line->debounce_us = debounce ? debounce->debounce_period_us : 0;
    if (flags & FLAG(OUTPUT))
        drive(machine, offset, values && values->values & LINE_BIT(index), !was_output);
    else if (flags & FLAG(INPUT) && was_output)
        post_level(machine, offset, HOST_RELEASE, CALL_NS);
}

/* Edges from before a line is watched must not be delivered after that. */
static int prepare(struct machine *machine, const struct gpio_v2_line_config *config,
                   unsigned line_count)
{
    if (!is_valid(config, line_count))
        return -EINVAL;
    for (unsigned i = 0; i < line_count; i++) {
        if (flags_of(config, i) & LINE_EDGES && mailbox_is_stale(machine))
            return mailbox_ask(machine);
    }
    return 0;
}

int lines_configure(struct machine *machine, struct gpio_request *request,
                    const struct gpio_v2_line_config *config)
{
    int failure = prepare(machine, config, request->line_count);
    for (unsigned i = 0; !failure && i < request->line_count; i++) {
        if (request->is_v1 || flags_of(config, i) & DIRECTIONS)
            configure_line(machine, request->lines[i], config, i);
    }
    note_watchers(machine);
    return failure;
}

static int check_lines(const struct machine *machine, const struct gpio_v2_line_request *asked)
{
    uint64_t taken = LINE_BIT(LINE_STATUS_LED);
    for (uint32_t i = 0; i < asked->num_lines; i++) {
        uint32_t line = asked->offsets[i];
        if (line >= HOST_LINE_COUNT)
            return -EINVAL;
        if (taken & LINE_BIT(line) || machine->lines[line].flags & FLAG(USED))
            return -EBUSY;
        taken |= LINE_BIT(line);
    }
    return 0;
}

/* A poll() keeps a closed descriptor alive, and --fast skips the sleep that would outlast it. */
static int await_lines(struct machine *machine, const struct gpio_v2_line_request *asked)
{
    uint64_t give_up_ns = real_now_ns() + MAX_RELEASE_NS;
    for (;;) {
        lines_free_abandoned(machine);
        int failure = check_lines(machine, asked);
        if (failure != -EBUSY || real_now_ns() > give_up_ns)
            return failure;
        usleep(RELEASE_CHECK_US);
    }
}

int lines_request(struct machine *machine, struct gpio_v2_line_request *asked, bool is_v1)
{
    if (!asked->num_lines || asked->num_lines > GPIO_V2_LINES_MAX)
        return -EINVAL;
    int failure = prepare(machine, &asked->config, asked->num_lines);
    if (failure || (failure = await_lines(machine, asked)))
        return failure;
    /* Each request holds a line, so there is always a free one. */
    struct gpio_request *request = machine->requests;
    while (request->line_count)
        request++;
    struct path path = fifo_of(machine, request);
    struct stat status;
    mkfifo(path.text, 0600);
    asked->fd = open(path.text, O_RDWR | O_CLOEXEC);
    if (asked->fd < 0 || fstat(asked->fd, &status) < 0)
        return -errno;
    *request = (struct gpio_request){status.st_ino, .line_count = asked->num_lines, .is_v1 = is_v1};
    snprintf(request->consumer, sizeof request->consumer, "%.*s", GPIO_MAX_NAME_SIZE - 1,
             *asked->consumer ? asked->consumer : "?");
    for (uint32_t i = 0; i < asked->num_lines; i++) {
        request->lines[i] = asked->offsets[i];
        machine->lines[asked->offsets[i]].request = request - machine->requests;
        machine->lines[asked->offsets[i]].event_count = 0;
        configure_line(machine, asked->offsets[i], &asked->config, i);
    }
    note_watchers(machine);
    return 0;
}

/* The panel hears of a wait when it begins, and now and then while it lasts. */
static int look_at(struct machine *machine, unsigned line)
{
    bool is_panels = machine->config.panel_lines & LINE_BIT(line);
    if (is_panels)
        timeline_look(machine);
    if (!(machine->looked_lines & LINE_BIT(line)) ||
        ++machine->look_count % LOOKS_OF_A_LONG_WAIT == 0)
        mailbox_post(machine, (struct host_event){HOST_LOOK, .target = line});
    machine->looked_lines |= LINE_BIT(line);
    return is_panels && mailbox_is_stale(machine) ? mailbox_ask(machine) : 0;
}

static bool is_high(const struct machine *machine, unsigned offset)
{
    const struct gpio_line *line = &machine->lines[offset];
    if (line->flags & FLAG(OUTPUT))
        return line->is_high;
    if (machine->config.panel_lines & LINE_BIT(offset))
        return machine->mailbox.high_lines & LINE_BIT(offset);
    return line->flags & BIASES ? line->flags & FLAG(BIAS_PULL_UP) : offset <= LAST_LINE_PULLED_UP;
}

/* Of the lines that `mask` picks: each must work, and have all of `flags`. */
static int check_access(const struct machine *machine, const struct gpio_request *request,
                        uint64_t mask, uint64_t flags)
{
    int result = -EINVAL;
    for (uint32_t i = 0; i < request->line_count; i++) {
        if (!(mask & LINE_BIT(i)))
            continue;
        if (machine->config.failing_lines & LINE_BIT(request->lines[i]))
            return -ENODEV;
        if (flags & ~machine->lines[request->lines[i]].flags)
            return -EPERM;
        result = 0;
    }
    return result;
}

int lines_get(struct machine *machine, const struct gpio_request *request,
              struct gpio_v2_line_values *values)
{
    int failure = check_access(machine, request, values->mask, 0);
    values->bits = 0;
    for (uint32_t i = 0; !failure && i < request->line_count; i++) {
        uint64_t flags = machine->lines[request->lines[i]].flags;
        if (!(values->mask & LINE_BIT(i)))
            continue;
        if (!(flags & FLAG(OUTPUT)))
            failure = look_at(machine, request->lines[i]);
        if (is_high(machine, request->lines[i]) != !!(flags & FLAG(ACTIVE_LOW)))
            values->bits |= LINE_BIT(i);
    }
    return failure;
}

int lines_set(struct machine *machine, const struct gpio_request *request,
              const struct gpio_v2_line_values *values)
{
    int failure = check_access(machine, request, values->mask, FLAG(OUTPUT));
    for (uint32_t i = 0; !failure && i < request->line_count; i++) {
        if (values->mask & LINE_BIT(i))
            drive(machine, request->lines[i], values->bits & LINE_BIT(i), false);
    }
    return failure;
}

int lines_describe(struct machine *machine, struct gpio_v2_line_info *info)
{
    uint32_t offset = info->offset;
    if (offset >= HOST_LINE_COUNT)
        return -EINVAL;
    const struct gpio_line *line = &machine->lines[offset];
    if (line->flags & FLAG(USED))
        lines_free_abandoned(machine);
    *info = (struct gpio_v2_line_info){.offset = offset, .flags = line->flags};
    snprintf(info->name, sizeof info->name, "GPIO%u", offset);
    if (line->flags & FLAG(USED))
        strcpy(info->consumer, machine->requests[line->request].consumer);
    if (offset == LINE_STATUS_LED) {
        strcpy(info->consumer, "ACT");
        info->flags = FLAG(USED) | FLAG(OUTPUT);
    }
    info->flags |= info->flags & FLAG(OUTPUT) ? 0 : FLAG(INPUT);
    if (line->debounce_us)
        info->attrs[info->num_attrs++] = (struct gpio_v2_line_attribute){
            GPIO_V2_LINE_ATTR_ID_DEBOUNCE, .debounce_period_us = line->debounce_us};
    return 0;
}

static void queue_edge(struct machine *machine, unsigned offset, uint64_t time_ns)
{
    struct gpio_line *line = &machine->lines[offset];
    struct gpio_request *request = &machine->requests[line->request];
    bool rises = is_high(machine, offset) != !!(line->flags & FLAG(ACTIVE_LOW));
    if (!(line->flags & (rises ? FLAG(EDGE_RISING) : FLAG(EDGE_FALLING))))
        return;
    const struct timeline *timeline = &machine->timeline;
    clockid_t clock = line->flags & FLAG(EVENT_CLOCK_REALTIME) ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    const struct gpio_v2_line_event v2 = {
        .timestamp_ns = time_ns + timeline->origin_ns + timeline->clock_offsets_ns[clock],
        .id = rises ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE,
        .offset = offset,
        .seqno = ++request->event_count,
        .line_seqno = ++line->event_count,
    };
    const struct gpioevent_data v1 = {v2.timestamp_ns, rises ? GPIOEVENT_EVENT_RISING_EDGE
                                                             : GPIOEVENT_EVENT_FALLING_EDGE};
    int writer = open(fifo_of(machine, request).text, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (writer < 0)
        return;
    /* A full queue loses the event, and the gap in the sequence numbers shows that. */
    if ((request->is_v1 ? write(writer, &v1, sizeof v1) : write(writer, &v2, sizeof v2)) > 0)
        machine->timeline.last_edge_ns = real_now_ns();
    close(writer);
}

void lines_follow_panel(struct machine *machine, struct panel_levels levels)
{
    uint64_t changed = (levels.high_lines ^ machine->mailbox.high_lines) & machine->watched_lines;
    machine->mailbox.high_lines = levels.high_lines;
    for (unsigned line = 0; line < HOST_LINE_COUNT; line++) {
        if (changed & LINE_BIT(line))
            queue_edge(machine, line, levels.time_ns);
    }
}
