chip: st7735
family: mipi-dbi
description: Sitronix ST7735S colour LCD controller, on SPI
datasheet: Sitronix ST7735S Version 1.4
size: {width: 132, height: 162, source: 9.9}
supplies:
  - {name: vdd, volts: 3.3, min_v: 2.5, max_v: 4.8, rating_v: 4.8, source: 7.1 and 7.2}
bus: {max_write_hz: 15150000, max_read_hz: 6660000, source: "8.4"}
omit: [registers.WRMEMC, registers.RDMEMC, registers.TESL, registers.GSCAN, registers.WRDISBV,
       registers.WRCTRLD, registers.WRCABC, registers.WRCABCMB]

registers:
  - {name: RDDID, reset: 7C 00 00, source: "10.1.3; the last two bytes are the module's, and are not known"}
  - {name: RDID1, reset: 7C, source: 10.1.34}
  - {name: RGBSET, opcode: 2D, size: 128, description: The table that widens 12 and 16 bits to 18., source: 10.1.23}
  - {name: RAMRD, dummy_bits: 9, source: 10.1.24; the dummy bits come only from drivers}
  - {name: COLMOD, reset: 06, source: 10.1.33}
  - {name: FRMCTR1, opcode: B1, size: 3, description: The frame rate in normal mode., source: 10.2.1}
  - {name: FRMCTR2, opcode: B2, size: 3, description: The frame rate in idle mode., source: 10.2.2}
  - {name: FRMCTR3, opcode: B3, size: 6, description: The frame rate in partial mode., source: 10.2.3}
  - {name: INVCTR, opcode: B4, size: 1, description: Dot or column inversion., source: 10.2.4}
  - {name: DISSET5, opcode: B6, size: 2, description: The output timing of the first ST7735., source: &drivers public drivers only}
  - {name: PWCTR1, opcode: C0, size: 3, description: The AVDD and GVDD levels., source: 10.2.5}
  - {name: PWCTR2, opcode: C1, size: 1, description: The gate voltages., source: 10.2.6}
  - {name: PWCTR3, opcode: C2, size: 2, description: Amplifiers and pumps in normal mode., source: 10.2.7}
  - {name: PWCTR4, opcode: C3, size: 2, description: Amplifiers and pumps in idle mode., source: 10.2.8}
  - {name: PWCTR5, opcode: C4, size: 2, description: Amplifiers and pumps in partial mode., source: 10.2.9}
  - name: VMCTR1
    opcode: C5
    description: The VCOM level.
    source: 10.2.10
    fields: [{name: vcom, bits: 5-0, unit: V, offset: -0.425, scale: -0.025, description: Set it for the least flicker.}]
  - {name: VMOFCTR, opcode: C7, size: 1, description: The VCOM offset., source: 10.2.11}
  - {name: WRID2, opcode: D1, size: 1, description: Sets the second byte of the identity., source: 10.2.12}
  - {name: WRID3, opcode: D2, size: 1, description: Sets the third byte of the identity., source: 10.2.13}
  - {name: NVFCTR1, opcode: D9, reset: 00, description: Enables C7h and D1h., source: 10.2.14}
  - {name: NVFCTR2, opcode: DE, size: 2, description: Reads the NVM., source: 10.2.15}
  - {name: NVFCTR3, opcode: DF, size: 2, description: Programs or erases the NVM., source: 10.2.16}
  - {name: GMCTRP1, opcode: E0, size: 16, description: The positive gamma curve., source: 10.2.17}
  - {name: GMCTRN1, opcode: E1, size: 16, description: The negative gamma curve., source: 10.2.18}
  - {name: EXTCTRL, opcode: F0, size: 1, description: Opens the test commands of the first ST7735., source: *drivers}
  - {name: F6, opcode: F6, size: 1, description: Drivers send 00h to end the memory's power saving., source: *drivers}
  - {name: GCV, opcode: FC, size: 1, description: The clock of the gate pump., source: 10.2.19}

rules:
  - {name: nvm-write, severity: hazard, description: A command programs the NVM., source: 10.2.16}
timing:
  - {name: software-reset-wait, after: [cmd 01], before: [any command], wait: 120ms, source: 10.1.2}
  - {name: sleep-wait, wait: 120ms, source: 10.1.11 and 10.1.12}
hazards:
  - {name: nvm-program, rule: nvm-write, command: DF xx A5, description: &burns "It programs or erases the NVM, which holds the module's VCOM trim."}
  - {name: nvm-program-st7735, rule: nvm-write, command: DF xx xx A5, description: *burns}

controls:
  - {name: vcom, label: VCOM, group: Drive levels, field: VMCTR1.vcom}
settings:
  - {key: pixel_format, choices: [rgb565, rgb666, rgb444]}

# The VCOM level that public drivers set.
init: cmd C5 0E

# The modules' facts come from public drivers. Other batches have other offsets and colour orders.
profiles:
  - name: st7735-128x160
    settings:
      description: 1.8-inch module with an ST7735, of the batch with no offsets and RGB order
      width: 128
      height: 160
      memory_width: 128
      memory_height: 160
      madctl: 0xC0
      needs_inversion: off
      can_read: off
  - name: st7735-80x160
    settings:
      description: 0.96-inch IPS module with an ST7735S
      width: 80
      height: 160
      column_offset: 26
      row_offset: 1
      madctl: 0xC8
      needs_inversion: on
      can_read: off
