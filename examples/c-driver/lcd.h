/* A driver for a 240x240 ST7789 module. It knows nothing of Panelbench. */
#ifndef LCD_H
#define LCD_H

#include <stdint.h>

enum {
    LCD_WIDTH = 240,
    LCD_HEIGHT = 240
};

void lcd_init(void);

/* The rectangle must be inside the screen, and not empty. */
void lcd_fill(unsigned x, unsigned y, unsigned width, unsigned height, uint16_t rgb565);

#endif
