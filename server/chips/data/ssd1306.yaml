chip: ssd1306
family: ssd1306
description: Solomon Systech SSD1306 monochrome OLED driver, on I2C or SPI
datasheet: Solomon Systech SSD1306 Rev 1.1
size: {width: 128, height: 64, source: 8.7}
supplies:
  - {name: vdd, volts: 3.3, min_v: 1.65, max_v: 3.3, rating_v: 4, source: 11 and 12}
profiles:
  - name: ssd1306-128x64
    settings: {description: "0.96-inch monochrome OLED module with an SSD1306"}
  - name: ssd1306-128x32
    settings: {description: "0.91-inch monochrome OLED module with an SSD1306", height: 32}
