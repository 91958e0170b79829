chip: jbd013vga
family: jbd
description: Jade Bird Display JBD013VGA (4010) microLED, on SPI or QSPI
size: {width: 640, height: 480}
power_up: power on
profiles:
  - name: microled
    settings: {description: "JBD013VGA microLED, 640x480, 16 levels"}
