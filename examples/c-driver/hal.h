/* What the driver needs of a board. The firmware has one hal.c, and the test has another. */
#ifndef HAL_H
#define HAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum hal_pin {
    HAL_PIN_RESET,
    HAL_PIN_DC
};

/* The SPI controller drives the chip select. */
void hal_spi_write(const uint8_t *bytes, size_t size);
void hal_set_pin(enum hal_pin pin, bool is_high);
void hal_delay_ms(uint32_t milliseconds);

#endif
