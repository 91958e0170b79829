#include "link/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"
#include "link/stream.h"
#include "link/usb_search.h"

struct serial_port {
    struct port port;
    char *fixed_path;
    char *serial_number;
    struct serial_rescue rescue;
    char *path; /* as last opened */
    int descriptor;
};

static struct serial_port *serial_of(struct port *port)
{
    return (struct serial_port *)port;
}

static bool explain(const char *path, int reason, struct error *error)
{
    switch (reason) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
        return error_set(error, ERROR_UNAVAILABLE,
                         "%s is not there; plug the bridge in, or correct \"bridge\"", path);
    case EACCES:
    case EPERM:
        return error_set(error, ERROR_UNAVAILABLE,
                         "paneld has no permission to open %s; install the udev rule "
                         "70-panelbench.rules and plug the bridge in again, or add paneld's user "
                         "to the group \"dialout\"",
                         path);
    case EBUSY:
    case EWOULDBLOCK:
        return error_set(error, ERROR_UNAVAILABLE,
                         "%s is in use by another panel or program, such as a second paneld or a "
                         "terminal; close that, or give this panel a bridge of its own",
                         path);
    case ENOTTY:
    case EISDIR:
        return error_set(error, ERROR_UNAVAILABLE, "%s is not a serial port; correct \"bridge\"",
                         path);
    default:
        return error_set(error, ERROR_UNAVAILABLE,
                         "%s cannot be opened (%s); unplug the bridge and plug it in again", path,
                         strerror(reason));
    }
}

/* The lock binds root too, and TIOCEXCL binds programs that take no lock. */
static bool take_port(int descriptor)
{
    struct termios mode;
    if (tcgetattr(descriptor, &mode) < 0 || flock(descriptor, LOCK_EX | LOCK_NB) < 0)
        return false;
    cfmakeraw(&mode);
    /* HUPCL drops DTR however this process ends, which tells the bridge at once. */
    mode.c_cflag |= CLOCAL | CREAD | HUPCL;
    mode.c_cflag &= ~CRTSCTS;
    mode.c_iflag &= ~(tcflag_t)IXOFF;
    return tcsetattr(descriptor, TCSANOW, &mode) == 0 && tcflush(descriptor, TCIOFLUSH) == 0 &&
           ioctl(descriptor, TIOCEXCL) == 0;
}

static char *find_device(const struct serial_port *serial, struct error *error)
{
    if (serial->fixed_path)
        return memory_string(serial->fixed_path);
    char *name = usb_search(TTY_CLASS, serial->serial_number, error);
    char *path = name ? memory_format("/dev/%s", name) : NULL;
    free(name);
    return path;
}

static bool open_port(struct port *port, struct error *error)
{
    struct serial_port *serial = serial_of(port);
    free(serial->path);
    serial->path = find_device(serial, error);
    if (!serial->path)
        return false;
    serial->descriptor = open(serial->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (serial->descriptor >= 0 && take_port(serial->descriptor))
        return true;
    explain(serial->path, errno, error);
    if (serial->descriptor >= 0)
        close(serial->descriptor);
    return false;
}

static void close_port(struct port *port)
{
    int descriptor = serial_of(port)->descriptor;
    /* Otherwise close() waits half a minute for a hung bridge to take the bytes. */
    tcflush(descriptor, TCOFLUSH);
    ioctl(descriptor, TIOCNXCL);
    close(descriptor);
}

static bool exchange_bytes(struct port *port, struct exchange *exchange, struct error *error)
{
    struct serial_port *serial = serial_of(port);
    return stream_exchange(serial->descriptor, exchange) ||
           error_set(error, ERROR_UNAVAILABLE, "the bridge at %s was unplugged; plug it in again",
                     serial->path);
}

static void unanswered(struct port *port, unsigned count, struct error *why)
{
    struct serial_port *serial = serial_of(port);
    error_prefix(why, "%s", serial->path);
    if (serial->rescue.attempt)
        serial->rescue.attempt(serial->rescue.context, count, why);
}

static void destroy(struct port *port)
{
    struct serial_port *serial = serial_of(port);
    free(serial->fixed_path);
    free(serial->serial_number);
    free(serial->path);
    free(serial);
}

struct port *serial_port_create(struct serial_address address, const struct serial_rescue *rescue)
{
    static const struct port_ops ops = {.open = open_port,
                                        .close = close_port,
                                        .exchange = exchange_bytes,
                                        .unanswered = unanswered,
                                        .destroy = destroy};
    struct serial_port *serial = memory_zeroed(1, sizeof *serial);
    serial->port.ops = &ops;
    serial->fixed_path = address.path ? memory_string(address.path) : NULL;
    serial->serial_number = address.serial_number ? memory_string(address.serial_number) : NULL;
    if (rescue)
        serial->rescue = *rescue;
    return &serial->port;
}
