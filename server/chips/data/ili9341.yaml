chip: ili9341
family: mipi-dbi
description: Ilitek ILI9341 colour LCD controller, on SPI
datasheet: Ilitek ILI9341 Version 1.11
size: {width: 240, height: 320, source: 8.2.20 and 8.2.21}
supplies:
  - {name: vdd, label: VCI, volts: 3.3, min_v: 2.5, max_v: 3.3, rating_v: 4.6, source: 18.1 and 18.2.1}
bus: {max_write_hz: 10000000, max_read_hz: 6660000, source: 18.3.3 and 18.3.4}

registers:
  - {name: RGBSET, opcode: 2D, size: 128, description: The table that widens 16 bits to 18., source: 8.2.23}
  - {name: IFMODE, opcode: B0, size: 1, description: The parallel RGB interface., source: 8.3.1}
  - {name: FRMCTR1, opcode: B1, reset: 00 1B, description: The frame rate in normal mode., source: 8.3.2}
  - {name: FRMCTR2, opcode: B2, size: 2, description: The frame rate in idle mode., source: 8.3.3}
  - {name: FRMCTR3, opcode: B3, size: 2, description: The frame rate in partial mode., source: 8.3.4}
  - {name: INVTR, opcode: B4, size: 1, description: Line or frame inversion., source: 8.3.5}
  - {name: PRCTR, opcode: B5, size: 4, description: The porches., source: 8.3.6}
  - name: DISCTRL
    opcode: B6
    reset: 0A 82 27 00
    description: The kind of glass, and the directions of the scan.
    source: 8.3.7, which gives no reset value for the last byte
    fields:
      - {name: xor_invert, byte: 1, bits: 7, description: REV. It is 1 for a glass that is normally white.}
      - {name: reverse_gates, byte: 1, bits: 6, description: GS.}
      - {name: reverse_sources, byte: 1, bits: 5, description: SS.}
  - {name: ETMOD, opcode: B7, size: 1, description: The gate outputs and deep standby., source: 8.3.8}
  - name: PWCTRL1
    opcode: C0
    reset: 21
    description: The reference of the grey levels.
    source: 8.3.16
    fields: [{name: gvdd, bits: 5-0, unit: V, offset: 2.85, scale: 0.05, description: Codes 0 to 2 are prohibited.}]
  - {name: PWCTRL2, opcode: C1, size: 1, description: The factor of the charge pumps., source: 8.3.17}
  - name: VMCTRL1
    opcode: C5
    reset: 31 3C
    description: The two levels of VCOM.
    source: 8.3.18
    fields:
      - {name: high, bits: 6-0, unit: V, offset: 2.7, scale: 0.025, description: The high level of VCOM.}
      - {name: low, byte: 1, bits: 6-0}
  - {name: VMCTRL2, opcode: C7, size: 1, description: The VCOM offset., source: 8.3.19}
  - {name: PWCTRLA, opcode: CB, size: 5, description: The core voltage., source: &drivers public drivers}
  - {name: PWCTRLB, opcode: CF, size: 3, description: Power control., source: *drivers}
  - {name: NVMWR, opcode: D0, size: 2, description: Programs the NVM., source: 8.3.20}
  - {name: NVMPKEY, opcode: D1, size: 3, description: The key that allows NVMWR., source: 8.3.21}
  - {name: RDNVM, opcode: D2, access: read, size: 3, description: How often the NVM was programmed., source: 8.3.22}
  - name: RDID4
    opcode: D3
    access: read
    reset: 00 00 93 41
    description: A dummy byte and the chip's identity. Drivers read it one byte at a time, with D9h.
    source: 8.3.23
  - name: SPI_READ_INDEX
    opcode: D9
    reset: 00
    description: 10h plus the number of the byte that the next read gives.
    source: *drivers
    fields: [{name: read_index, bits: 3-0}]
  - {name: PGAMCTRL, opcode: E0, size: 15, description: The positive gamma curve., source: 8.3.24}
  - {name: NGAMCTRL, opcode: E1, size: 15, description: The negative gamma curve., source: 8.3.25}
  - {name: DGAMCTRL1, opcode: E2, size: 16, description: The coarse digital gamma., source: 8.3.26}
  - {name: DGAMCTRL2, opcode: E3, size: 64, description: The fine digital gamma., source: 8.3.27}
  - {name: DTCTRLA, opcode: E8, size: 3, description: The timing of the drivers., source: *drivers}
  - {name: DTCTRLB, opcode: EA, size: 2, description: The timing of the gate driver., source: *drivers}
  - {name: PWSEQ, opcode: ED, size: 4, description: The power-on sequence., source: *drivers}
  - {name: EF, opcode: EF, size: 3, description: Drivers send 03 80 02., source: *drivers}
  - {name: EN3G, opcode: F2, size: 1, description: Switches the gamma of each colour., source: *drivers}
  - name: IFCTL
    opcode: F6
    reset: 01 00 00
    description: Bits that are XORed into MADCTL, and what happens at the window's end.
    source: 8.3.28
    fields:
      - {name: xor_my, bits: 7}
      - {name: xor_mx, bits: 6}
      - {name: xor_mv, bits: 5}
      - {name: xor_bgr, bits: 3}
      - {name: wraps, bits: 0, description: "WEMODE. With 0, pixels beyond the window's end are ignored."}
  - {name: PUMPRATIO, opcode: F7, size: 1, description: The ratio of the charge pump., source: *drivers}

rules:
  - {name: nvm-write, severity: hazard, description: A command programs the NVM., source: 8.3.20 and 8.3.21}
timing:
  - {name: software-reset-wait, after: [cmd 01], state: awake, before: [cmd 11], wait: 120ms, source: 8.2.2}
# The datasheet gives the key as its register's reset value, so D0h alone may be enough.
hazards:
  - name: nvm-program
    rule: nvm-write
    command: D0 xx xx
    description: It programs the NVM, which takes only three writes. On an ST7789, D0h is a power setting.
  - {name: nvm-key, rule: nvm-write, command: D1 55 AA 66, description: It is the key that allows the NVM to be programmed.}

controls:
  - {name: vcom_high, label: VCOM high, group: Drive levels, field: VMCTRL1.high}
settings:
  - {key: pixel_format, choices: [rgb565, rgb666]}

# The drive levels that public drivers set.
init: |
  cmd C0 23
  cmd C1 10
  cmd C5 3E 28
  cmd C7 86

# The module's facts come from public drivers.
profiles:
  - name: ili9341-240x320
    settings: {description: 2.4-inch or 2.8-inch module with an ILI9341, madctl: 0x48, needs_inversion: off}
