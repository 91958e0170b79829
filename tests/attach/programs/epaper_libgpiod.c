/*
 * A user's driver for a UC81xx e-paper panel, on spidev and either version of libgpiod. It shows
 * the 648×480 one-bit picture in the file that it is given, and waits for BUSY by its edges.
 */
#include <fcntl.h>
#include <gpiod.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define NEED(condition) ((condition) ? (void)0 : (perror(#condition), exit(EXIT_FAILURE)))
#define COMMAND(...) command((uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

enum {
    RESET = 17,
    BUSY = 24,
    DC = 25,
    PICTURE_BYTES = 648 * 480 / 8,
    MESSAGE_BYTES = 4096,
    PATIENCE_S = 60,
};

#ifdef GPIOD_LINE_BULK_MAX_LINES
static struct gpiod_line *lines[DC + 1];

static void claim(struct gpiod_chip *chip, unsigned offset)
{
    NEED(lines[offset] = gpiod_chip_get_line(chip, offset));
    NEED(offset == BUSY ? gpiod_line_request_rising_edge_events(lines[offset], "epaper") == 0
                        : gpiod_line_request_output(lines[offset], "epaper", 1) == 0);
}

static void set(unsigned offset, int level)
{
    NEED(gpiod_line_set_value(lines[offset], level) == 0);
}

static void await_ready(void)
{
    while (gpiod_line_get_value(lines[BUSY]) == 0) {
        NEED(gpiod_line_event_wait(lines[BUSY], &(struct timespec){PATIENCE_S}) == 1);
        NEED(gpiod_line_event_read(lines[BUSY], &(struct gpiod_line_event){0}) == 0);
    }
}
#else
static struct gpiod_line_request *lines[DC + 1];

static void claim(struct gpiod_chip *chip, unsigned offset)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    struct gpiod_line_config *config = gpiod_line_config_new();
    gpiod_line_settings_set_direction(settings, offset == BUSY ? GPIOD_LINE_DIRECTION_INPUT
                                                               : GPIOD_LINE_DIRECTION_OUTPUT);
    gpiod_line_settings_set_output_value(settings, GPIOD_LINE_VALUE_ACTIVE);
    if (offset == BUSY)
        gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_RISING);
    gpiod_line_config_add_line_settings(config, &offset, 1, settings);
    NEED(lines[offset] = gpiod_chip_request_lines(chip, NULL, config));
}

static void set(unsigned offset, int level)
{
    NEED(gpiod_line_request_set_value(lines[offset], offset, level) == 0);
}

static void await_ready(void)
{
    while (gpiod_line_request_get_value(lines[BUSY], BUSY) == 0) {
        NEED(gpiod_line_request_wait_edge_events(lines[BUSY], PATIENCE_S * 1000000000LL) == 1);
        NEED(gpiod_line_request_read_edge_events(lines[BUSY], gpiod_edge_event_buffer_new(1), 1));
    }
}
#endif

static int bus;

static void command(const uint8_t *bytes, size_t size)
{
    set(DC, 0);
    NEED(write(bus, bytes, 1) == 1);
    set(DC, 1);
    for (size_t done = 1; done < size; done += MESSAGE_BYTES) {
        struct spi_ioc_transfer part = {(uintptr_t)(bytes + done), .len = size - done};
        part.len = part.len < MESSAGE_BYTES ? part.len : MESSAGE_BYTES;
        NEED(ioctl(bus, SPI_IOC_MESSAGE(1), &part) == (int)part.len);
    }
}

int main(int count, char **arguments)
{
    static uint8_t plane[1 + PICTURE_BYTES];
    FILE *picture = count == 2 ? fopen(arguments[1], "rb") : NULL;
    NEED(picture && fread(plane + 1, 1, PICTURE_BYTES, picture) == PICTURE_BYTES);
    struct gpiod_chip *chip = gpiod_chip_open("/dev/gpiochip0");
    NEED(chip && (bus = open("/dev/spidev0.0", O_RDWR)) >= 0);
    NEED(ioctl(bus, SPI_IOC_WR_MAX_SPEED_HZ, &(uint32_t){4000000}) == 0);
    claim(chip, RESET);
    claim(chip, BUSY);
    claim(chip, DC);

    set(RESET, 0);
    usleep(2000);
    set(RESET, 1);
    usleep(20000);
    await_ready();
    COMMAND(0x00, 0x1F);
    COMMAND(0x61, 0x02, 0x88, 0x01, 0xE0);
    COMMAND(0x04);
    await_ready();
    for (plane[0] = 0x10; plane[0] <= 0x13; plane[0] += 3)
        command(plane, sizeof plane);
    COMMAND(0x12);
    await_ready();
    COMMAND(0x02);
    await_ready();
    return EXIT_SUCCESS;
}
