/*
 * What the kernel's headers and Documentation/ promise of spidev, i2c-dev and the GPIO character
 * device. Its argument picks a part. It prints each promise that is broken.
 */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define HOLDS(condition) ((condition) ? (void)0 : (void)printf("%d: %s\n", __LINE__, #condition))
#define FAILS(call, code) HOLDS((call) < 0 && errno == (code))
#define BYTES(...) ((uintptr_t)(uint8_t[]){__VA_ARGS__})

/* On a JBD013VGA, whose ID is BD 40 10. */
static void check_spi_messages(int bus)
{
    static uint8_t in[8192];
    struct spi_ioc_transfer ask[] = {{BYTES(0x9F), .len = 1}, {0, (uintptr_t)in, 3}};
    HOLDS(ioctl(bus, SPI_IOC_MESSAGE(2), ask) == 4 && memcmp(in, "\xBD\x40\x10", 3) == 0);

    struct spi_ioc_transfer both_ways = {BYTES(0x9F, 0, 0, 0), (uintptr_t)in, 4};
    HOLDS(ioctl(bus, SPI_IOC_MESSAGE(1), &both_ways) == 4 &&
          memcmp(in + 1, "\xBD\x40\x10", 3) == 0);

    /* At a message's end cs_change keeps the select, and inside one it ends the command. */
    ask[0].cs_change = 1;
    HOLDS(ioctl(bus, SPI_IOC_MESSAGE(1), ask) == 1 && read(bus, in, 1) == 1 && in[0] == 0xBD);
    HOLDS(ioctl(bus, SPI_IOC_MESSAGE(2), ask) == 4 && in[0] == 0);

    FAILS(write(bus, in, 4097), EMSGSIZE);
    struct spi_ioc_transfer halves[] = {{(uintptr_t)in, .len = 4000}, {(uintptr_t)in, .len = 97}};
    FAILS(ioctl(bus, SPI_IOC_MESSAGE(2), halves), EMSGSIZE);
    FAILS(ioctl(bus, _IOW(SPI_IOC_MAGIC, 0, char[33]), halves), EINVAL);
}

static void check_spi(void)
{
    int bus = open("/dev/spidev0.0", O_RDWR);
    uint32_t value = 0;
    struct stat status;
    HOLDS(fstat(bus, &status) == 0 && S_ISCHR(status.st_mode));
    HOLDS(ioctl(bus, SPI_IOC_WR_MAX_SPEED_HZ, &(uint32_t){1000000}) == 0);
    HOLDS(ioctl(dup(bus), SPI_IOC_RD_MAX_SPEED_HZ, &value) == 0 && value == 1000000);
    HOLDS(ioctl(bus, SPI_IOC_WR_MODE, &(uint8_t){SPI_MODE_3}) == 0);
    HOLDS(ioctl(bus, SPI_IOC_RD_MODE32, &value) == 0 && value == SPI_MODE_3);
    HOLDS(ioctl(bus, SPI_IOC_WR_MODE32, &(uint32_t){SPI_MODE_0}) == 0);
    FAILS(ioctl(bus, SPI_IOC_WR_LSB_FIRST, &(uint8_t){1}), EINVAL);
    FAILS(ioctl(bus, SPI_IOC_WR_BITS_PER_WORD, &(uint8_t){33}), EINVAL);
    FAILS(ioctl(bus, I2C_SLAVE, 0x3C), ENOTTY);
    check_spi_messages(bus);

    FILE *stream = fopen("/dev/spidev0.0", "w");
    HOLDS(ioctl(fileno(stream), SPI_IOC_RD_MODE32, &value) == 0);
    HOLDS(fputc(0x06, stream) != EOF && fclose(stream) == 0);
    FAILS(open("/dev/spidev1.0", O_RDWR | O_CREAT, 0600), ENOENT);
    glob_t found;
    HOLDS(glob("/dev/spidev*", 0, NULL, &found) == 0 && found.gl_pathc == 2 &&
          strcmp(found.gl_pathv[1], "/dev/spidev0.1") == 0);
    HOLDS(chdir("/dev") == 0 && ioctl(open("spidev0.0", O_RDWR), SPI_IOC_RD_MODE32, &value) == 0);
}

static int smbus(int bus, uint8_t direction, uint8_t command, uint32_t kind, void *data)
{
    return ioctl(bus, I2C_SMBUS, &(struct i2c_smbus_ioctl_data){direction, command, kind, data});
}

/* On a JD9165, where a write is a command, an index and parameters, and 0Bh reads 36h back. */
static void check_i2c(void)
{
    int bus = open("/dev/i2c-1", O_RDWR), other = open("/dev/i2c-1", O_RDWR);
    uint8_t value = 0;
    union i2c_smbus_data data = {.word = 0x0100};
    FAILS(ioctl(bus, I2C_SLAVE, 0x80), EINVAL);
    HOLDS(ioctl(bus, I2C_SLAVE, 0x68) == 0 && ioctl(other, I2C_SLAVE, 0x50) == 0);
    FAILS(write(other, "\x00", 1), EREMOTEIO);
    HOLDS(smbus(bus, I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL) == 0);

    struct i2c_msg ask[] = {{0x68, 0, 2, (uint8_t[]){0x0B, 0}}, {0x68, I2C_M_RD, 1, &value}};
    struct i2c_rdwr_ioctl_data read_back = {ask, 2};
    HOLDS(write(bus, "\x36\x00\x03", 3) == 3);
    HOLDS(ioctl(other, I2C_RDWR, &read_back) == 2 && value == 3);
    HOLDS(smbus(bus, I2C_SMBUS_WRITE, 0x36, I2C_SMBUS_WORD_DATA, &data) == 0);
    HOLDS(ioctl(bus, I2C_RDWR, &read_back) == 2 && value == 1);
    data = (union i2c_smbus_data){.block = {2, 0, 2}};
    HOLDS(smbus(bus, I2C_SMBUS_WRITE, 0x36, I2C_SMBUS_I2C_BLOCK_DATA, &data) == 0);
    HOLDS(smbus(bus, I2C_SMBUS_READ, 0x0B, I2C_SMBUS_BYTE_DATA, &data) == 0 && data.byte == 2);
    data.byte = value = 0;
    HOLDS(smbus(bus, I2C_SMBUS_READ, 0x0B, I2C_SMBUS_WORD_DATA, &data) == 0 && data.word == 2);
    HOLDS(read(bus, &value, 1) == 1);
    FAILS(read(other, &value, 1), EREMOTEIO);

    data.block[0] = I2C_SMBUS_BLOCK_MAX + 1;
    FAILS(smbus(bus, I2C_SMBUS_WRITE, 0, I2C_SMBUS_I2C_BLOCK_DATA, &data), EINVAL);
    FAILS(ioctl(bus, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ask, I2C_RDWR_IOCTL_MAX_MSGS + 1}),
          EINVAL);
}

static int request(int chip, uint32_t line, uint64_t flags)
{
    struct gpio_v2_line_request asked = {{line}, "test", {flags}, 1};
    return ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &asked) < 0 ? -1 : asked.fd;
}

static void check_gpio_holders(int chip)
{
    int line = request(chip, 5, GPIO_V2_LINE_FLAG_OUTPUT), copy = dup(line), status;
    struct gpioline_info info = {5};
    close(line);
    FAILS(request(chip, 5, GPIO_V2_LINE_FLAG_INPUT), EBUSY);
    HOLDS(ioctl(chip, GPIO_GET_LINEINFO_IOCTL, &info) == 0 && strcmp(info.consumer, "test") == 0 &&
          info.flags == (GPIOLINE_FLAG_KERNEL | GPIOLINE_FLAG_IS_OUT));
    if (fork() == 0)
        _exit(ioctl(copy, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){1, 1}) ||
              request(chip, 6, GPIO_V2_LINE_FLAG_OUTPUT) < 0);
    struct gpio_v2_line_values values = {0, 1};
    HOLDS(wait(&status) > 0 && status == 0);
    HOLDS(ioctl(copy, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0 && values.bits == 1);
    close(copy);
    HOLDS(request(chip, 5, GPIO_V2_LINE_FLAG_INPUT) >= 0 && request(chip, 6, 0) >= 0);
}

/* On an e-paper panel, which holds BUSY (line 24) low while reset (line 17) is low. */
static void check_gpio(void)
{
    int chip = open("/dev/gpiochip0", O_RDWR);
    FAILS(request(chip, 58, GPIO_V2_LINE_FLAG_INPUT), EINVAL);
    FAILS(request(chip, 4, GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT), EINVAL);
    FAILS(request(chip, 4, GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_EDGE_RISING), EINVAL);
    check_gpio_holders(chip);

    int pulled = request(chip, 20, GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
    struct gpio_v2_line_values values = {0, 1};
    HOLDS(ioctl(pulled, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0 && values.bits == 1);
    FAILS(ioctl(pulled, GPIO_V2_LINE_SET_VALUES_IOCTL, &values), EPERM);

    int busy = request(chip, 24,
                       GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
                           GPIO_V2_LINE_FLAG_EDGE_FALLING);
    struct gpiohandle_request pair = {
        {25, 17}, GPIOHANDLE_REQUEST_OUTPUT | GPIOHANDLE_REQUEST_ACTIVE_LOW, {0, 1}, "v1", 2};
    struct gpio_v2_line_event fall, rise;
    HOLDS(ioctl(chip, GPIO_GET_LINEHANDLE_IOCTL, &pair) == 0);
    HOLDS(read(busy, &fall, sizeof fall) == sizeof fall);
    usleep(5000);
    HOLDS(ioctl(pair.fd, GPIOHANDLE_SET_LINE_VALUES_IOCTL, &(struct gpiohandle_data){0}) == 0);
    HOLDS(read(busy, &rise, sizeof rise) == sizeof rise);
    HOLDS(fall.id == GPIO_V2_LINE_EVENT_FALLING_EDGE && rise.id == GPIO_V2_LINE_EVENT_RISING_EDGE);
    HOLDS(rise.offset == 24 && rise.seqno == 2 && rise.timestamp_ns >= fall.timestamp_ns + 5000000);
}

int main(int count, char **arguments)
{
    if (count != 2)
        return EXIT_FAILURE;
    (*arguments[1] == 's' ? check_spi : *arguments[1] == 'i' ? check_i2c : check_gpio)();
    return EXIT_SUCCESS;
}
