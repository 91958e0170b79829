/* Monochrome OLED controllers with the SSD1306's command set, on I2C or 4-wire SPI. */
#pragma once

#include "chips/file/builder.h"

extern const struct family ssd1306_family;
