chip: plain-i2c
family: plain
description: Any device on I2C, with no rules
settings:
  - {key: clock_hz, type: integer, default_value: 100000, min: 10000, max: 1000000, description: The bus clock.}
  - {key: i2c_address, type: integer, default_value: 60, min: 8, max: 119, description: "The device's 7-bit address, such as 0x3C."}
profiles:
  - name: plain-i2c
