chip: jbd013vga
family: jbd
description: Jade Bird Display JBD013VGA (4010) microLED, on SPI or QSPI
datasheet: JBD013VGA(4010) User Note v0.13
size: {width: 640, height: 480, source: 5}
profiles:
  - name: microled
    settings: {description: "JBD013VGA microLED, 640x480, 16 levels"}
