# No datasheet was read for this chip. Its facts come from public drivers, unless they say otherwise.
chip: st7796
family: mipi-dbi
description: Sitronix ST7796S colour LCD controller, on SPI
size: {width: 320, height: 480, source: &drivers public drivers only}
unlock: {keys: [F0 C3, F0 96], lock: [F0 3C, F0 69], first: B0, source: *drivers}

registers:
  - {name: IFMODE, opcode: B0, size: 1, description: The parallel RGB interface., source: *drivers}
  - {name: FRMCTR1, opcode: B1, size: 2, description: The frame rate in normal mode., source: *drivers}
  - {name: DIC, opcode: B4, size: 1, description: Dot or column inversion., source: *drivers}
  - {name: BPC, opcode: B5, size: 4, description: The porches., source: *drivers}
  - name: DFC
    opcode: B6
    reset: 80 02 3B
    description: The directions of the scan.
    source: public drivers only, whose usual value is taken as the reset value
    fields: [{name: reverse_gates, byte: 1, bits: 6}, {name: reverse_sources, byte: 1, bits: 5}]
  - {name: EM, opcode: B7, size: 1, description: The gate outputs and deep standby., source: *drivers}
  - {name: PWR1, opcode: C0, size: 2, description: The analogue and gate voltages., source: *drivers}
  - {name: PWR2, opcode: C1, size: 1, description: The reference of the grey levels., source: *drivers}
  - {name: PWR3, opcode: C2, size: 1, description: The drive currents., source: *drivers}
  - {name: VCMPCTL, opcode: C5, size: 1, description: The VCOM level., source: *drivers}
  - {name: VCMOFFSET, opcode: C6, size: 1, description: The VCOM offset., source: *drivers}
  - {name: NVMWR, opcode: D0, size: 2, description: Programs the NVM., source: &assumed "assumed to be as on the ILI9341, and not checked"}
  - {name: NVMPKEY, opcode: D1, size: 3, description: The key that allows NVMWR., source: *assumed}
  - {name: RDID4, opcode: D3, access: read, reset: 00 00 77 96, description: A dummy byte and the chip's identity., source: *assumed}
  - {name: PGC, opcode: E0, size: 14, description: The positive gamma curve., source: *drivers}
  - {name: NGC, opcode: E1, size: 14, description: The negative gamma curve., source: *drivers}
  - {name: DOCA, opcode: E8, size: 8, description: The timing of the outputs., source: *drivers}
  - {name: CSCON, opcode: F0, size: 1, description: Opens or locks the maker's registers., source: *drivers}
  - {name: SPIRC, opcode: FB, size: 1, description: Controls reads on SPI., source: *drivers}

rules:
  - {name: nvm-write, severity: hazard, description: A command programs the NVM., source: *assumed}
hazards:
  - {name: nvm-key, rule: nvm-write, command: D1 55 AA 66, description: It is the key that allows the NVM to be programmed.}

settings:
  - {key: pixel_format, choices: [rgb565, rgb666]}

profiles:
  - name: st7796-320x480
    settings: {description: 3.5-inch or 4-inch module with an ST7796S, madctl: 0x48, needs_inversion: off}
