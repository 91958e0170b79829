#include "preload/mailbox.h"

#include <errno.h>
#include <string.h>

#define RELAY_CHECK_NS (200 * NS_PER_MS)

enum {
    /* The relay is called at this size, so that the panel works while the program does. */
    BATCH_BYTES = 512 << 10,
    MAX_HEADER_BYTES = 96,
};

/* The numbers of HostEvent's fields, and of the one of HostEvents. */
enum field {
    FIELD_EVENTS = 1,
    FIELD_KIND = 1,
    FIELD_TIME,
    FIELD_DURATION,
    FIELD_TARGET,
    FIELD_DATA,
    FIELD_READ_SIZE,
    FIELD_CLOCK,
    FIELD_SPI_MODE,
    FIELD_NINE_BITS,
    FIELD_QUAD,
    FIELD_THREE_WIRE,
};

enum wire_type {
    VARINT = 0,
    WITH_LENGTH = 2,
};

static uint8_t *put_field(uint8_t *at, enum field field, enum wire_type type, uint64_t value)
{
    if (!value)
        return at;
    *at++ = field << 3 | type;
    for (; value > 0x7F; value >>= 7)
        *at++ = value | 0x80;
    *at++ = value;
    return at;
}

static void encode(struct mailbox *mailbox, const struct host_event *event)
{
    uint8_t header[MAX_HEADER_BYTES];
    uint8_t *end = put_field(header, FIELD_KIND, VARINT, event->kind);
    end = put_field(end, FIELD_TIME, VARINT, event->time_ns);
    end = put_field(end, FIELD_DURATION, VARINT, event->duration_ns);
    end = put_field(end, FIELD_TARGET, VARINT, event->target);
    end = put_field(end, FIELD_READ_SIZE, VARINT, event->read_size);
    end = put_field(end, FIELD_CLOCK, VARINT, event->clock_hz);
    end = put_field(end, FIELD_SPI_MODE, VARINT, event->spi_mode);
    end = put_field(end, FIELD_NINE_BITS, VARINT, event->nine_bits);
    end = put_field(end, FIELD_QUAD, VARINT, event->quad);
    end = put_field(end, FIELD_THREE_WIRE, VARINT, event->three_wire);
    end = put_field(end, FIELD_DATA, WITH_LENGTH, event->size);
    size_t header_size = end - header;

    uint8_t *at = mailbox->queue + mailbox->queue_size;
    at = put_field(at, FIELD_EVENTS, WITH_LENGTH, header_size + event->size);
    at = mempcpy(at, header, header_size);
    if (event->size)
        at = mempcpy(at, event->data, event->size);
    /* Last, so that a process which is killed here leaves no half of an event. */
    mailbox->queue_size = at - mailbox->queue;
}

static void ring(struct mailbox *mailbox)
{
    mailbox->doorbell++;
    futex_wake(&mailbox->doorbell);
}

void mailbox_post(struct machine *machine, struct host_event event)
{
    event.time_ns = atomic_fetch_add(&machine->timeline.now_ns, event.duration_ns);
    encode(&machine->mailbox, &event);
    if (event.kind == HOST_LOOK || !event.duration_ns)
        return;
    machine->mailbox.serial++;
    machine->looked_lines = 0;
    machine->look_count = 0;
}

static bool relay_has_gone(struct machine *machine)
{
    if (!machine->mailbox.is_closed && pthread_mutex_trylock(&machine->relay_lives) != EBUSY)
        machine->mailbox.is_closed = true;
    return machine->mailbox.is_closed;
}

int mailbox_ask(struct machine *machine)
{
    struct mailbox *mailbox = &machine->mailbox;
    uint32_t ticket = ++mailbox->serial;
    mailbox->is_awaited = true;
    pthread_mutex_unlock(&machine->lock);
    ring(mailbox);
    for (uint32_t seen; (int32_t)(ticket - (seen = mailbox->answered_serial)) > 0;) {
        if (relay_has_gone(machine))
            break;
        futex_wait(&mailbox->answered_serial, seen, RELAY_CHECK_NS);
    }
    machine_lock(&machine->lock);
    return mailbox->is_closed ? -ESHUTDOWN : 0;
}

int mailbox_make_room(struct machine *machine)
{
    struct mailbox *mailbox = &machine->mailbox;
    if (mailbox->is_closed)
        return -ESHUTDOWN;
    if (mailbox->queue_size > QUEUE_BYTES - 2 * MAX_MESSAGE_BYTES)
        return mailbox_ask(machine);
    if (mailbox->queue_size > BATCH_BYTES && !mailbox->is_awaited) {
        mailbox->is_awaited = true;
        ring(mailbox);
    }
    return 0;
}

bool mailbox_is_stale(const struct machine *machine)
{
    const struct mailbox *mailbox = &machine->mailbox;
    return mailbox->serial != mailbox->answered_serial ||
           machine->timeline.now_ns >= mailbox->next_change_ns;
}

const uint8_t *mailbox_replies(const struct machine *machine, size_t size)
{
    const struct mailbox *mailbox = &machine->mailbox;
    return size <= mailbox->reply_size ? mailbox->replies + mailbox->reply_size - size : NULL;
}
