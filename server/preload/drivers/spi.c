/* spidev, on a controller with two selects. */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>

#include "preload/drivers/drivers.h"
#include "preload/drivers/lines.h"
#include "preload/mailbox.h"
#include "preload/timeline.h"

#define WIDE_MODES (SPI_TX_DUAL | SPI_TX_QUAD | SPI_RX_DUAL | SPI_RX_QUAD)

enum {
    DMA_ALIGNMENT = 128, /* on arm64, each transfer takes a multiple of this from `bufsiz` */
    DEFAULT_CLOCK_HZ = 125000000, /* spi-max-frequency in a Raspberry Pi's device tree */
    BYTE_BITS = 8,
    NINE_BITS = 9,
    QUAD_LINES = 4,
};

/* One SPI_IOC_MESSAGE. */
struct message {
    struct machine *machine;
    struct spi_device *device;
    unsigned select_line;
    const struct spi_ioc_transfer *transfers;
    size_t count;
};

void spi_start(struct machine *machine)
{
    for (size_t i = 0; i < COUNT_OF(machine->spi); i++)
        machine->spi[i] = (struct spi_device){.clock_hz = DEFAULT_CLOCK_HZ, .word_bits = BYTE_BITS};
}

static void *pointer_from(uint64_t address)
{
    return (void *)(uintptr_t)address;
}

static bool has_word_size(const struct machine *machine, unsigned bits)
{
    return bits <= 32 && machine->config.spi_word_sizes & BIT(bits - 1);
}

static unsigned word_bits_of(const struct message *message, const struct spi_ioc_transfer *transfer)
{
    return transfer->bits_per_word ? transfer->bits_per_word : message->device->word_bits;
}

static bool has_lines(unsigned count, uint32_t quad_mode)
{
    return count <= 1 || (count == QUAD_LINES && quad_mode);
}

static long check(const struct message *message)
{
    uint32_t mode = message->device->mode;
    uint64_t total = 0, written = 0, read = 0;
    for (size_t i = 0; i < message->count; i++) {
        const struct spi_ioc_transfer *transfer = &message->transfers[i];
        uint64_t room = DIVIDE_ROUNDING_UP((uint64_t)transfer->len, DMA_ALIGNMENT) * DMA_ALIGNMENT;
        unsigned bits = word_bits_of(message, transfer);
        total += transfer->len;
        written += transfer->tx_buf ? room : 0;
        read += transfer->rx_buf ? room : 0;
        if (MAX(written, read) > message->machine->config.spi_buffer_bytes ||
            total > MAX_MESSAGE_BYTES)
            return -EMSGSIZE;
        if (!has_word_size(message->machine, bits) || (bits > BYTE_BITS && transfer->len % 2) ||
            (mode & SPI_3WIRE && transfer->tx_buf && transfer->rx_buf) ||
            (transfer->tx_buf && !has_lines(transfer->tx_nbits, mode & SPI_TX_QUAD)) ||
            (transfer->rx_buf && !has_lines(transfer->rx_nbits, mode & SPI_RX_QUAD)))
            return -EINVAL;
    }
    return (long)total;
}

static void set_select(const struct message *message, bool is_selected)
{
    struct spi_device *device = message->device;
    if (device->is_selected != is_selected && !(device->mode & SPI_NO_CS))
        lines_drive_select(message->machine, message->select_line,
                           is_selected == !!(device->mode & SPI_CS_HIGH));
    device->is_selected = is_selected;
}

/* Most programs read back all that they write. To wait for each such reply would be slow. */
static bool needs_reply(struct machine *machine, const struct spi_ioc_transfer *transfer)
{
    const struct machine_config *config = &machine->config;
    const uint8_t *bytes = pointer_from(transfer->tx_buf);
    if (bytes && machine->low_lines & config->dc_lines) {
        machine->may_answer = false;
        for (size_t i = 0; i < transfer->len; i++)
            machine->may_answer |= config->is_question[bytes[i]];
    }
    return transfer->rx_buf && (!bytes || !config->dc_lines || machine->may_answer);
}

/* A word of 16 bits goes out high byte first, and is in memory the other way round. */
static void swap_pairs(uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i + 1 < size; i += 2) {
        uint8_t low = bytes[i];
        bytes[i] = bytes[i + 1];
        bytes[i + 1] = low;
    }
}

static void post_transfer(const struct message *message, const struct spi_ioc_transfer *transfer,
                          bool wants_reply)
{
    const struct spi_device *device = message->device;
    unsigned bits = word_bits_of(message, transfer);
    struct host_event event = {
        .kind = HOST_SPI,
        .data = pointer_from(transfer->tx_buf),
        .size = transfer->tx_buf || !transfer->rx_buf ? transfer->len : 0,
        .read_size = wants_reply ? transfer->len : 0,
        .clock_hz = MIN(transfer->speed_hz ? transfer->speed_hz : device->clock_hz,
                        (uint32_t)DEFAULT_CLOCK_HZ),
        .spi_mode = device->mode & (SPI_CPOL | SPI_CPHA),
        .nine_bits = bits == NINE_BITS,
        .quad = (transfer->tx_buf ? transfer->tx_nbits : transfer->rx_nbits) == QUAD_LINES,
        .three_wire = device->mode & SPI_3WIRE,
    };
    uint64_t clocks = (uint64_t)transfer->len * bits / (bits > BYTE_BITS ? 2 : 1);
    event.duration_ns =
        DIVIDE_ROUNDING_UP(clocks * NS_PER_S / (event.quad ? QUAD_LINES : 1), event.clock_hz);
    /* With no buffer, zeros go out. The buffer of replies is free until the panel is asked. */
    uint8_t *scratch = message->machine->mailbox.replies;
    if (event.size && !event.data) {
        event.data = memset(scratch, 0, event.size);
    } else if (event.size && bits > NINE_BITS) {
        event.data = memcpy(scratch, event.data, event.size);
        swap_pairs(scratch, event.size);
    }
    mailbox_post(message->machine, event);
}

static void hand_out_replies(const struct message *message, const uint8_t *replies,
                             const bool *has_reply)
{
    for (size_t i = 0; i < message->count; i++) {
        const struct spi_ioc_transfer *transfer = &message->transfers[i];
        uint8_t *in = pointer_from(transfer->rx_buf);
        if (has_reply[i]) {
            memcpy(in, replies, transfer->len);
            replies += transfer->len;
            if (word_bits_of(message, transfer) > NINE_BITS)
                swap_pairs(in, transfer->len);
        } else if (in) {
            memset(in, 0, transfer->len);
        }
    }
}

static long run(struct machine *machine, enum node node, const struct spi_ioc_transfer *transfers,
                size_t count)
{
    bool is_first = node == NODE_SPI_0;
    const struct message message = {machine, &machine->spi[!is_first],
                                    is_first ? HOST_LINE_CE0 : HOST_LINE_CE1, transfers, count};
    long total = check(&message);
    if (total < 0 || !count)
        return total;
    timeline_use_panel(machine);
    set_select(&(struct message){machine, &machine->spi[is_first],
                                 is_first ? HOST_LINE_CE1 : HOST_LINE_CE0},
               false);
    bool has_reply[BIT(_IOC_SIZEBITS) / sizeof *transfers];
    size_t reply_size = 0;
    for (size_t i = 0; i < count; i++) {
        set_select(&message, true);
        has_reply[i] = transfers[i].len && needs_reply(machine, &transfers[i]);
        reply_size += has_reply[i] ? transfers[i].len : 0;
        if (transfers[i].len)
            post_transfer(&message, &transfers[i], has_reply[i]);
        machine->timeline.now_ns += transfers[i].delay_usecs * NS_PER_US;
        /* On the last transfer, `cs_change` keeps the select; on any other, it drops it. */
        if (!transfers[i].cs_change == (i + 1 == count))
            set_select(&message, false);
    }
    const uint8_t *replies = NULL;
    if (reply_size && (mailbox_ask(machine) || !(replies = mailbox_replies(machine, reply_size))))
        return -ESHUTDOWN;
    hand_out_replies(&message, replies, has_reply);
    return total;
}

long spi_read_or_write(struct machine *machine, enum node node, const void *out, void *in,
                       size_t size)
{
    if (size > machine->config.spi_buffer_bytes)
        return -EMSGSIZE;
    const struct spi_ioc_transfer transfer = {(uintptr_t)out, (uintptr_t)in, size};
    return run(machine, node, &transfer, 1);
}

/* The kernel drops a wide mode that the controller lacks, and refuses any other. */
static long set_mode(const struct machine *machine, struct spi_device *device, uint32_t mode)
{
    uint32_t lacking = mode & ~machine->config.spi_mode_bits;
    if (lacking & ~WIDE_MODES || (mode & SPI_3WIRE && mode & WIDE_MODES))
        return -EINVAL;
    device->mode = mode & ~lacking;
    return 0;
}

static long change_setting(const struct machine *machine, struct spi_device *device,
                           uint32_t command, const void *argument)
{
    uint32_t value = _IOC_SIZE(command) == 1 ? *(uint8_t *)argument : *(uint32_t *)argument;
    switch (command) {
    case SPI_IOC_WR_MODE:
    case SPI_IOC_WR_MODE32:
        return set_mode(machine, device, value);
    case SPI_IOC_WR_LSB_FIRST:
        return set_mode(machine, device,
                        (device->mode & ~SPI_LSB_FIRST) | (value ? SPI_LSB_FIRST : 0));
    case SPI_IOC_WR_BITS_PER_WORD:
        if (value && !has_word_size(machine, value))
            return -EINVAL;
        device->word_bits = value ? value : BYTE_BITS;
        return 0;
    default:
        device->clock_hz = value ? value : device->clock_hz;
        return value ? 0 : -EINVAL;
    }
}

long spi_ioctl(struct machine *machine, enum node node, uint32_t command, void *argument)
{
    struct spi_device *device = &machine->spi[node - NODE_SPI_0];
    switch (command) {
    case SPI_IOC_RD_MODE:
        *(uint8_t *)argument = device->mode;
        return 0;
    case SPI_IOC_RD_MODE32:
        *(uint32_t *)argument = device->mode;
        return 0;
    case SPI_IOC_RD_LSB_FIRST:
        *(uint8_t *)argument = !!(device->mode & SPI_LSB_FIRST);
        return 0;
    case SPI_IOC_RD_BITS_PER_WORD:
        *(uint8_t *)argument = device->word_bits;
        return 0;
    case SPI_IOC_RD_MAX_SPEED_HZ:
        *(uint32_t *)argument = device->clock_hz;
        return 0;
    case SPI_IOC_WR_MODE:
    case SPI_IOC_WR_MODE32:
    case SPI_IOC_WR_LSB_FIRST:
    case SPI_IOC_WR_BITS_PER_WORD:
    case SPI_IOC_WR_MAX_SPEED_HZ:
        return change_setting(machine, device, command, argument);
    default:
        break;
    }
    if ((command & ~IOCSIZE_MASK) != SPI_IOC_MESSAGE(0))
        return -ENOTTY;
    if (_IOC_SIZE(command) % sizeof(struct spi_ioc_transfer))
        return -EINVAL;
    return run(machine, node, argument, _IOC_SIZE(command) / sizeof(struct spi_ioc_transfer));
}
