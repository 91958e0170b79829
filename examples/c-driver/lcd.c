#include "lcd.h"

#include "hal.h"

/* The build sets this to 0 for one of its tests, to show that the mistake is found. */
#ifndef RESET_WAIT_MS
#define RESET_WAIT_MS 120
#endif

enum {
    SLEEP_OUT = 0x11,
    INVERSION_ON = 0x21,
    DISPLAY_ON = 0x29,
    COLUMN_ADDRESS = 0x2A,
    ROW_ADDRESS = 0x2B,
    MEMORY_WRITE = 0x2C,
    PIXEL_FORMAT = 0x3A,

    FORMAT_RGB565 = 0x55,
    SLEEP_OUT_WAIT_MS = 120,
};

static void send(uint8_t command, const uint8_t *parameters, size_t size)
{
    hal_set_pin(HAL_PIN_DC, false);
    hal_spi_write(&command, 1);
    hal_set_pin(HAL_PIN_DC, true);
    if (size)
        hal_spi_write(parameters, size);
}

static void send_range(uint8_t command, unsigned first, unsigned last)
{
    const uint8_t range[] = {first >> 8, first & 0xFF, last >> 8, last & 0xFF};
    send(command, range, sizeof range);
}

void lcd_init(void)
{
    const uint8_t format = FORMAT_RGB565;
    hal_set_pin(HAL_PIN_RESET, false);
    hal_delay_ms(1);
    hal_set_pin(HAL_PIN_RESET, true);
    hal_delay_ms(RESET_WAIT_MS);
    send(SLEEP_OUT, NULL, 0);
    hal_delay_ms(SLEEP_OUT_WAIT_MS);
    send(PIXEL_FORMAT, &format, 1);
    send(INVERSION_ON, NULL, 0);
    lcd_fill(0, 0, LCD_WIDTH, LCD_HEIGHT, 0);
    send(DISPLAY_ON, NULL, 0);
}

void lcd_fill(unsigned x, unsigned y, unsigned width, unsigned height, uint16_t rgb565)
{
    const uint8_t pixel[] = {rgb565 >> 8, rgb565 & 0xFF};
    send_range(COLUMN_ADDRESS, x, x + width - 1);
    send_range(ROW_ADDRESS, y, y + height - 1);
    send(MEMORY_WRITE, NULL, 0);
    for (unsigned i = 0; i < width * height; i++)
        hal_spi_write(pixel, sizeof pixel);
}
