#include "rig.h"

#include <stdio.h>

#include "base/memory.h"
#include "unit.h"

uint64_t rig_now_us(const struct rig *rig)
{
    return rig->tape->model.now_ns / NS_PER_US;
}

const char *rig_tape(const struct rig *rig)
{
    return buffer_text(&rig->tape->text);
}

static uint64_t in_ns(uint64_t time_us)
{
    return time_us < MODEL_NEVER / NS_PER_US ? time_us * NS_PER_US : MODEL_NEVER;
}

/* One turn of the bridge's main loop. Returns when it next has work. */
static uint64_t turn_bridge(struct rig *rig)
{
    uint8_t packet[1024];
    core_receive(&rig->core, packet,
                 cable_take(&rig->to_bridge, packet, sizeof packet, rig_now_us(rig)));
    uint64_t wake_us = core_run(&rig->core);
    const uint8_t *output;
    for (size_t size; (size = core_output(&rig->core, &output));) {
        cable_put(&rig->to_host, output, size, rig_now_us(rig));
        core_output_sent(&rig->core, size);
    }
    uint64_t event_ns = virtual_board_next_event_ns(&rig->board);
    return MIN(event_ns, in_ns(MIN(wake_us, cable_next_due_us(&rig->to_bridge))));
}

static void pass_time(struct rig *rig, uint64_t duration_us, bool until_reply)
{
    struct model *model = &rig->tape->model;
    uint64_t end_ns = model->now_ns + duration_us * NS_PER_US;
    for (;;) {
        uint64_t next_ns = turn_bridge(rig);
        if (until_reply)
            end_ns = MIN(end_ns, in_ns(cable_next_due_us(&rig->to_host)));
        model_advance_to(model, MIN(next_ns, end_ns));
        if (next_ns > model->now_ns)
            return;
    }
}

void rig_wait(struct rig *rig, uint64_t duration_us)
{
    pass_time(rig, duration_us, false);
}

static bool is_plugged_in(struct rig *rig, struct error *error)
{
    return !rig->is_unplugged || error_set(error, ERROR_UNAVAILABLE, "unplugged");
}

static bool open_port(struct port *port, struct error *error)
{
    struct rig *rig = (struct rig *)port;
    rig->board.host_present = is_plugged_in(rig, error);
    return rig->board.host_present;
}

static void close_port(struct port *port)
{
    struct rig *rig = (struct rig *)port;
    rig->board.host_present = false;
    rig_wait(rig, 0);
}

static bool exchange_bytes(struct port *port, struct exchange *exchange, struct error *error)
{
    struct rig *rig = (struct rig *)port;
    if (!is_plugged_in(rig, error))
        return false;
    cable_put(&rig->to_bridge, exchange->out, exchange->out_size, rig_now_us(rig));
    exchange->sent = exchange->out_size;
    pass_time(rig, exchange->wait_us, true);
    for (size_t size = 1; size && exchange->received < exchange->in_capacity;) {
        size = cable_take(&rig->to_host, exchange->in + exchange->received,
                          exchange->in_capacity - exchange->received, rig_now_us(rig));
        exchange->received += size;
    }
    return true;
}

static uint64_t now_us(struct port *port)
{
    return rig_now_us((struct rig *)port);
}

static void unanswered(struct port *port, unsigned count, struct error *why)
{
    (void)why;
    ((struct rig *)port)->unanswered_count = count;
}

struct link_setup rig_setup(void)
{
    struct link_setup setup = {
        .bus = {.kind = BUS_SPI,
                .write_hz = RIG_WRITE_HZ,
                .read_hz = RIG_READ_HZ,
                .quad = true,
                .lines = BIT(LINE_RAIL_0) | BIT(LINE_RAIL_0 + 1),
                .otp_voltage_limit_us = RIG_OTP_LIMIT_US},
        .reply_timeout_us = RIG_REPLY_TIMEOUT_US,
        .host_timeout_us = RIG_HOST_TIMEOUT_US,
    };
    for (unsigned signal = 0; signal < SIGNAL_COUNT; signal++) {
        struct link_pin *pin = &setup.pins[signal];
        pin->at = (struct board_pin){.wired = true, .number = signal};
        snprintf(pin->key, sizeof pin->key, "pin.signal%u", signal);
        snprintf(pin->place, sizeof pin->place, "%u", signal);
    }
    return setup;
}

void rig_reboot(struct rig *rig)
{
    memset(&rig->core, 0, sizeof rig->core);
    core_init(&rig->core, &rig->board.board);
}

struct rig *rig_create(const struct link_setup *setup)
{
    static const struct port_ops ops = {open_port, close_port, exchange_bytes, now_us, unanswered};
    struct rig *rig = memory_zeroed(1, sizeof *rig);
    rig->port.ops = &ops;
    rig->tape = tape_create();
    virtual_board_init(&rig->board, &rig->tape->model);
    rig_reboot(rig);
    rig->link = link_create(&rig->port, setup);
    return rig;
}

void rig_destroy(struct rig *rig)
{
    link_destroy(rig->link);
    cable_clear(&rig->to_bridge);
    cable_clear(&rig->to_host);
    model_destroy(&rig->tape->model);
    program_clear(&rig->program);
    program_result_clear(&rig->result);
    free(rig);
}

int rig_set_up(void **state)
{
    struct link_setup setup = rig_setup();
    struct rig *rig = *state = rig_create(&setup);
    add_command(&rig->program, 0x02);
    add_line(&rig->program, LINE_RESET, 0);
    add_line(&rig->program, LINE_RAIL_0 + 1, 0);
    add_delay(&rig->program, 10 * US_PER_MS);
    add_line(&rig->program, LINE_RAIL_0, 0);
    link_set_power_down(rig->link, &rig->program);
    program_clear(&rig->program);
    return 0;
}

int rig_tear_down(void **state)
{
    rig_destroy(*state);
    return 0;
}

bool rig_run(struct rig *rig)
{
    program_result_clear(&rig->result);
    bool started = link_run(rig->link, &rig->program, rig->observer, &rig->result, &rig->error);
    program_clear(&rig->program);
    return started;
}

void rig_power_up(struct rig *rig)
{
    add_line(&rig->program, LINE_RAIL_0, 1);
    add_line(&rig->program, LINE_RAIL_0 + 1, 1);
    add_line(&rig->program, LINE_RESET, 1);
    assert_ok(rig_run(rig), &rig->error);
    assert_int_equal(rig->result.fault, PROGRAM_DONE);
    buffer_clear(&rig->tape->text);
}

static struct op *add(struct program *program, struct op op)
{
    struct op *added = LIST_PUSH(program);
    *added = op;
    return added;
}

struct op *add_transfer(struct program *program, const void *bytes, size_t size, size_t read_size)
{
    struct op *op = add(program, (struct op){.kind = OP_TRANSFER,
                                             .target = SELECT_0,
                                             .offset = (uint32_t)program->bytes.size,
                                             .size = (uint32_t)size,
                                             .read_size = (uint32_t)read_size});
    buffer_append(&program->bytes, bytes, size);
    return op;
}

struct op *add_command(struct program *program, uint8_t command)
{
    struct op *op = add_transfer(program, &command, 1, 0);
    op->command_size = 1;
    return op;
}

void add_line(struct program *program, enum line line, uint32_t level)
{
    add(program, (struct op){.kind = OP_SET_LINE, .line = line, .level = level});
}

void add_delay(struct program *program, uint64_t duration_us)
{
    add(program, (struct op){.kind = OP_DELAY, .duration_us = duration_us});
}

void add_busy_wait(struct program *program, uint64_t deadline_us)
{
    add(program,
        (struct op){
            .kind = OP_WAIT_LINE, .line = LINE_BUSY, .level = 1, .duration_us = deadline_us});
}
