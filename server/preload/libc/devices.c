/* ioctl(), read() and write(): each goes to the C library unless the file is one of our devices. */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "preload/drivers/drivers.h"
#include "preload/libc/paths.h"
#include "preload/mailbox.h"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's are reserved */

ssize_t __read_chk(int file, void *bytes, size_t size, size_t room);

struct device {
    enum node node;
    struct gpio_request *request; /* for a file that is no node */
};

static bool find_device(struct machine *machine, int file, struct device *device)
{
    struct stat status;
    int usual_errno = errno;
    bool is_below_root =
        machine && REAL(fstat)(file, &status) == 0 && status.st_dev == machine->root_device;
    errno = usual_errno;
    if (!is_below_root)
        return false;
    *device = (struct device){node_of_file(machine, status.st_dev, status.st_ino)};
    for (size_t i = 0; S_ISFIFO(status.st_mode) && !device->request && i < MAX_REQUESTS; i++) {
        if (machine->requests[i].inode == status.st_ino)
            device->request = &machine->requests[i];
    }
    return device->node != NODE_COUNT || device->request;
}

static bool is_for_a_driver(uint32_t command)
{
    unsigned type = _IOC_TYPE(command);
    return type == SPI_IOC_MAGIC || type == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL) ||
           type == _IOC_TYPE(I2C_SLAVE);
}

static long answer(struct machine *machine, int file, const struct device *device, uint32_t command,
                   void *argument)
{
    if (!argument && _IOC_SIZE(command))
        return -EFAULT;
    if (device->request)
        return gpio_request_ioctl(machine, device->request, command, argument);
    if (device->node == NODE_GPIO)
        return gpio_chip_ioctl(machine, command, argument);
    if (device->node == NODE_I2C)
        return i2c_ioctl(machine, file, command, argument);
    return spi_ioctl(machine, device->node, command, argument);
}

EXPORTED int ioctl(int file, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    /* The kernel takes 32 bits, and some callers pass a request sign-extended. */
    uint32_t command = (uint32_t)request;
    struct machine *machine = machine_of_program();
    struct device device;
    if (!is_for_a_driver(command) || !find_device(machine, file, &device))
        return REAL(ioctl)(file, request, argument);
    machine_enter(machine);
    long result = mailbox_make_room(machine);
    return (int)machine_leave(machine,
                              result ? result : answer(machine, file, &device, command, argument));
}

/* What a device's file gives; see open_node(). */
static bool may_be_from_device(ssize_t result)
{
    return result == 0 || (result < 0 && errno == EBADF);
}

/* Returns `first_result` for any other file. One of the buffers is NULL. */
static ssize_t retry_on_device(int file, ssize_t first_result, const void *out, void *in,
                               size_t size)
{
    struct machine *machine = may_be_from_device(first_result) ? machine_of_program() : NULL;
    struct device device;
    if (!find_device(machine, file, &device))
        return first_result;
    machine_enter(machine);
    long result = mailbox_make_room(machine);
    if (result == 0 && size && !out && !in)
        result = -EFAULT;
    else if (result == 0 && device.node == NODE_I2C)
        result = i2c_read_or_write(machine, file, out, in, size);
    else if (result == 0 && (device.node == NODE_SPI_0 || device.node == NODE_SPI_1))
        result = spi_read_or_write(machine, device.node, out, in, size);
    else if (result == 0)
        result = -EINVAL;
    return machine_leave(machine, result);
}

EXPORTED ssize_t read(int file, void *bytes, size_t size)
{
    return retry_on_device(file, REAL(read)(file, bytes, size), NULL, bytes, size);
}

EXPORTED ssize_t __read_chk(int file, void *bytes, size_t size, size_t room)
{
    return size > room ? REAL(__read_chk)(file, bytes, size, room) : read(file, bytes, size);
}

EXPORTED ssize_t write(int file, const void *bytes, size_t size)
{
    return retry_on_device(file, REAL(write)(file, bytes, size), bytes, NULL, size);
}

/* These drivers take each part as a transfer of its own. */
static ssize_t retry_each(int file, ssize_t first_result, const struct iovec *parts, int count,
                          bool reads)
{
    ssize_t total = 0;
    struct device device;
    if (!may_be_from_device(first_result) || !find_device(machine_of_program(), file, &device))
        return first_result;
    for (const struct iovec *part = parts; part < parts + count; part++) {
        ssize_t size = reads ? read(file, part->iov_base, part->iov_len)
                             : write(file, part->iov_base, part->iov_len);
        if (size < 0)
            return total ? total : -1;
        total += size;
        if ((size_t)size < part->iov_len)
            break;
    }
    return total;
}

EXPORTED ssize_t readv(int file, const struct iovec *parts, int count)
{
    return retry_each(file, REAL(readv)(file, parts, count), parts, count, true);
}

EXPORTED ssize_t writev(int file, const struct iovec *parts, int count)
{
    return retry_each(file, REAL(writev)(file, parts, count), parts, count, false);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
