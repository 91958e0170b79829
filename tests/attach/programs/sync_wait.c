/* Sends the JBD013VGA's SYNC, sleeps for as many microseconds as its argument says, and goes on. */
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum {
    SYNC = 0x97,
    WRITE_ENABLE = 0x06,
    WORK_US = 3000,
};

int main(int count, char **arguments)
{
    int bus = open("/dev/spidev0.0", O_RDWR);
    if (count != 2 || ioctl(bus, SPI_IOC_WR_MAX_SPEED_HZ, &(uint32_t){8000000}) < 0 ||
        write(bus, &(uint8_t){SYNC}, 1) != 1)
        return EXIT_FAILURE;
    /* On this host, but not on a faster one, more time passes here than the chip needs. */
    for (clock_t start = clock(); clock() - start < WORK_US;)
        sched_yield();
    usleep(strtoul(arguments[1], NULL, 10));
    return write(bus, &(uint8_t){WRITE_ENABLE}, 1) == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
