# No datasheet was read for this chip. Its facts come from public drivers, unless they say otherwise.
chip: ili9488
family: mipi-dbi
description: Ilitek ILI9488 colour LCD controller, on SPI
size: {width: 320, height: 480, source: &drivers public drivers only}
bus: {max_write_hz: 20000000, source: a public driver that cites section 17.4.3 of the datasheet}

registers:
  - {name: IFMODE, opcode: B0, size: 1, description: The parallel RGB interface and the SDO pin., source: *drivers}
  - {name: FRMCTR1, opcode: B1, size: 2, description: The frame rate in normal mode., source: *drivers}
  - {name: INVTR, opcode: B4, size: 1, description: Dot or column inversion., source: *drivers}
  - {name: PRCTR, opcode: B5, size: 4, description: The porches., source: *drivers}
  - name: DISCTRL
    opcode: B6
    reset: 02 02 3B
    description: The directions of the scan.
    source: public drivers only, whose usual value is taken as the reset value
    fields: [{name: reverse_gates, byte: 1, bits: 6}, {name: reverse_sources, byte: 1, bits: 5}]
  - {name: ETMOD, opcode: B7, size: 1, description: The gate outputs and deep standby., source: *drivers}
  - {name: HSLANES, opcode: BE, size: 2, description: The DSI lanes., source: *drivers}
  - {name: PWCTRL1, opcode: C0, size: 2, description: The references of the grey levels., source: *drivers}
  - {name: PWCTRL2, opcode: C1, size: 1, description: The factor of the charge pumps., source: *drivers}
  - {name: PWCTRL3, opcode: C2, size: 1, description: The clocks of the charge pumps., source: *drivers}
  - {name: VMCTRL, opcode: C5, size: 3, description: The VCOM level., source: *drivers}
  - {name: NVMWR, opcode: D0, size: 2, description: Programs the NVM., source: &assumed "assumed to be as on the ILI9341, and not checked"}
  - {name: NVMPKEY, opcode: D1, size: 3, description: The key that allows NVMWR., source: *assumed}
  - {name: RDID4, opcode: D3, access: read, reset: 00 00 94 88, description: A dummy byte and the chip's identity., source: *assumed}
  - {name: PGAMCTRL, opcode: E0, size: 15, description: The positive gamma curve., source: *drivers}
  - {name: NGAMCTRL, opcode: E1, size: 15, description: The negative gamma curve., source: *drivers}
  - {name: SETIMAGE, opcode: E9, size: 1, description: Switches the 24-bit bus., source: *drivers}
  - {name: ADJCTRL3, opcode: F7, size: 4, description: Drivers send A9 51 2C 82., source: *drivers}

rules:
  - {name: pixel-format, source: public drivers and bug reports}
  - {name: nvm-write, severity: hazard, description: A command programs the NVM., source: *assumed}
hazards:
  - {name: nvm-key, rule: nvm-write, command: D1 55 AA 66, description: It is the key that allows the NVM to be programmed.}

settings:
  - {key: pixel_format, default_value: rgb666, choices: [rgb666, rgb111]}

init: |
  cmd C0 17 15
  cmd C1 41
  cmd C5 00 12 80
  cmd F7 A9 51 2C 82

profiles:
  - name: ili9488-320x480
    settings: {description: 3.5-inch module with an ILI9488, madctl: 0x48, needs_inversion: off}
