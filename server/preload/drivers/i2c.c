/* i2c-dev, on an adapter that does SMBus as plain I2C. */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <unistd.h>

#include "preload/drivers/drivers.h"
#include "preload/mailbox.h"
#include "preload/timeline.h"

enum {
    MAX_ADDRESS = 0x7F,
    MAX_TRANSFER_BYTES = 8192,
    CLOCKS_PER_BYTE = 9,
};

static long transfer(struct machine *machine, const struct i2c_msg *messages, size_t count)
{
    const struct i2c_msg *end = messages + count;
    if (!(machine->config.i2c_functions & I2C_FUNC_I2C))
        return -EOPNOTSUPP;
    for (const struct i2c_msg *message = messages; message < end; message++) {
        if (message->len > MAX_TRANSFER_BYTES || message->addr > MAX_ADDRESS)
            return -EINVAL;
        if (message->flags & (I2C_M_TEN | I2C_M_RECV_LEN))
            return -EOPNOTSUPP;
        if (message->len && !message->buf)
            return -EFAULT;
    }
    timeline_use_panel(machine);
    size_t reply_size = 0;
    for (const struct i2c_msg *message = messages; message < end; message++) {
        bool reads = message->flags & I2C_M_RD;
        uint64_t clocks = CLOCKS_PER_BYTE * (1U + message->len);
        reply_size += reads ? message->len : 0;
        mailbox_post(machine, (struct host_event){
                                  .kind = HOST_I2C,
                                  .duration_ns = clocks * NS_PER_S / machine->config.i2c_hz,
                                  .target = message->addr,
                                  .data = message->buf,
                                  .size = reads ? 0 : message->len,
                                  .read_size = reads ? message->len : 0,
                                  .clock_hz = machine->config.i2c_hz,
                              });
    }
    mailbox_post(machine, (struct host_event){HOST_I2C_STOP, .duration_ns = CALL_NS});
    const uint8_t *replies;
    if (mailbox_ask(machine) || !(replies = mailbox_replies(machine, reply_size)))
        return -ESHUTDOWN;
    if (machine->mailbox.i2c_error)
        return -machine->mailbox.i2c_error;
    for (const struct i2c_msg *message = messages; message < end; message++) {
        if (message->flags & I2C_M_RD && message->len) {
            memcpy(message->buf, replies, message->len);
            replies += message->len;
        }
    }
    return (long)count;
}

static uint16_t address_of(int file)
{
    return (uint16_t)lseek(file, 0, SEEK_CUR);
}

long i2c_read_or_write(struct machine *machine, int file, const void *out, void *in, size_t size)
{
    const struct i2c_msg message = {address_of(file), in ? I2C_M_RD : 0,
                                    MIN(size, (size_t)MAX_TRANSFER_BYTES), in ? in : (void *)out};
    long result = transfer(machine, &message, 1);
    return result < 0 ? result : message.len;
}

/* The bytes that follow the command or come back; NULL for a kind that this adapter lacks. */
static uint8_t *smbus_payload(const struct i2c_smbus_ioctl_data *call, size_t *size)
{
    union i2c_smbus_data *data = call->data;
    bool reads = call->read_write == I2C_SMBUS_READ;
    switch (call->size) {
    case I2C_SMBUS_BYTE:
    case I2C_SMBUS_BYTE_DATA:
        *size = sizeof data->byte;
        return &data->byte;
    case I2C_SMBUS_WORD_DATA:
    case I2C_SMBUS_PROC_CALL:
        *size = sizeof data->word;
        return data->block;
    case I2C_SMBUS_BLOCK_DATA:
        *size = 1U + data->block[0];
        return reads ? NULL : data->block;
    case I2C_SMBUS_I2C_BLOCK_BROKEN:
    case I2C_SMBUS_I2C_BLOCK_DATA:
        if (reads && call->size == I2C_SMBUS_I2C_BLOCK_BROKEN)
            data->block[0] = I2C_SMBUS_BLOCK_MAX;
        *size = data->block[0];
        return data->block + 1;
    default:
        return NULL;
    }
}

static long smbus(struct machine *machine, uint16_t address,
                  const struct i2c_smbus_ioctl_data *call)
{
    bool reads = call->read_write == I2C_SMBUS_READ;
    uint8_t out[2 + I2C_SMBUS_BLOCK_MAX] = {call->command};
    struct i2c_msg messages[] = {{address, 0, 1, out}, {address, I2C_M_RD}};
    if (call->read_write > I2C_SMBUS_READ || call->size > I2C_SMBUS_I2C_BLOCK_DATA)
        return -EINVAL;
    if (call->size == I2C_SMBUS_QUICK)
        return transfer(machine, &(struct i2c_msg){address, reads ? I2C_M_RD : 0}, 1);
    if (call->size == I2C_SMBUS_BYTE && !reads)
        return transfer(machine, messages, 1);
    if (!call->data)
        return -EINVAL;

    size_t size;
    uint8_t *payload = smbus_payload(call, &size);
    if (!payload)
        return -EOPNOTSUPP;
    if (size > I2C_SMBUS_BLOCK_MAX + (call->size == I2C_SMBUS_BLOCK_DATA ? 1U : 0U))
        return -EINVAL;
    messages[1].len = size;
    messages[1].buf = payload;
    if (call->size == I2C_SMBUS_BYTE)
        return transfer(machine, &messages[1], 1);
    bool does_both = call->size == I2C_SMBUS_PROC_CALL;
    if (!reads || does_both) {
        memcpy(out + 1, payload, size);
        messages[0].len += size;
    }
    return transfer(machine, messages, reads || does_both ? 2 : 1);
}

long i2c_ioctl(struct machine *machine, int file, uint32_t command, void *argument)
{
    const struct i2c_rdwr_ioctl_data *list = argument;
    /* Callers pass an int here, and some leave the register's upper half undefined. */
    uint32_t number = (uintptr_t)argument;
    if (!argument && (command == I2C_FUNCS || command == I2C_RDWR || command == I2C_SMBUS))
        return -EFAULT;
    switch (command) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
        return number > MAX_ADDRESS || lseek(file, number, SEEK_SET) < 0 ? -EINVAL : 0;
    case I2C_TENBIT:
    case I2C_PEC:
        return number ? -EOPNOTSUPP : 0;
    case I2C_RETRIES:
    case I2C_TIMEOUT:
        return 0;
    case I2C_FUNCS:
        *(unsigned long *)argument = machine->config.i2c_functions;
        return 0;
    case I2C_RDWR:
        if (!list->msgs || !list->nmsgs || list->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
            return -EINVAL;
        return transfer(machine, list->msgs, list->nmsgs);
    case I2C_SMBUS: {
        long result = smbus(machine, address_of(file), argument);
        return MIN(result, 0);
    }
    default:
        return -ENOTTY;
    }
}
