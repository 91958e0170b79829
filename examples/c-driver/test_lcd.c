/* Runs lcd.c on a virtual panel, and leaves the picture in lcd.png. */
#include <stdio.h>
#include <string.h>

#include <panelbench.h>

#include "hal.h"
#include "lcd.h"

enum {
    SPI_CLOCK_HZ = 10000000,
    RGB565_RED = 0xF800,
    BOX_X = 20,
    BOX_Y = 40,
    BOX_WIDTH = 100,
    BOX_HEIGHT = 50,
};

static struct panelbench *panel;

void hal_spi_write(const uint8_t *bytes, size_t size)
{
    panelbench_spi(panel, bytes, NULL, size);
}

void hal_set_pin(enum hal_pin pin, bool is_high)
{
    panelbench_set_pin(panel, pin == HAL_PIN_DC ? "dc" : "reset", is_high);
}

void hal_delay_ms(uint32_t milliseconds)
{
    panelbench_delay_us(panel, milliseconds * UINT64_C(1000));
}

static unsigned count_wrong_pixels(void)
{
    uint32_t width, height;
    const uint8_t *pixel = panelbench_picture(panel, &width, &height);
    unsigned count = 0;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++, pixel += 3) {
            bool is_in_box =
                x >= BOX_X && x < BOX_X + BOX_WIDTH && y >= BOX_Y && y < BOX_Y + BOX_HEIGHT;
            const uint8_t expected[] = {is_in_box ? 255 : 0, 0, 0};
            count += memcmp(pixel, expected, sizeof expected) != 0;
        }
    }
    return count;
}

int main(void)
{
    char error[1024];
    panel = panelbench_open("st7789-240x240", NULL, error, sizeof error);
    if (!panel) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
    panelbench_set_bus(panel, SPI_CLOCK_HZ, 0);

    lcd_init();
    lcd_fill(BOX_X, BOX_Y, BOX_WIDTH, BOX_HEIGHT, RGB565_RED);

    /* This test is strict. To allow warnings, use the count that panelbench_finish() returns. */
    panelbench_finish(panel);
    bool has_findings = panelbench_get_finding(panel, 0) != NULL;
    unsigned wrong_pixels = count_wrong_pixels();
    printf("%s%u wrong pixels\n", panelbench_report(panel), wrong_pixels);
    if (!panelbench_save_png(panel, "lcd.png"))
        perror("lcd.png");
    panelbench_close(panel);
    return has_findings || wrong_pixels;
}
