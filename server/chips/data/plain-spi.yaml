chip: plain-spi
family: plain
description: Any device on SPI, with no rules
settings:
  - {key: clock_hz, type: integer, default_value: 1000000, min: 10000, max: 62500000, description: The bus clock.}
  - {key: spi_mode, type: integer, default_value: 0, max: 3, description: "The clock's polarity and phase, from 0 to 3."}
  - {key: has_dc_line, type: switch, default_value: off, description: Whether a D/C line is low during the first byte of each command.}
profiles:
  - name: plain-spi
