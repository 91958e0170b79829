chip: st7789
family: mipi-dbi
description: Sitronix ST7789V colour LCD controller, on SPI
datasheet: Sitronix ST7789V Version 1.3
size: {width: 240, height: 320, source: 9.1.20 and 9.1.21}
supplies:
  - {name: vdd, volts: 3.3, min_v: 2.4, max_v: 3.3, rating_v: 4.6, source: 7.1 and 7.2}
bus: {max_write_hz: 15150000, max_read_hz: 6660000, source: 7.4.3}

registers:
  - {name: RDDID, reset: 85 85 52, source: 9.1.3}
  - {name: RDID1, reset: 85, source: 9.1.46}
  - {name: RDID2, reset: 85, source: 9.1.47}
  - {name: RDID3, reset: 52, source: 9.1.48}
  - {name: RAMRD, dummy_bits: 16, source: 9.1.23; the dummy bits come only from drivers}
  - {name: RDMEMC, dummy_bits: 16, source: 9.1.34; the dummy bits are taken to be RAMRD's}
  - name: RAMCTRL
    opcode: B0
    reset: 00 F0
    description: Selects the interface and the byte order of the memory.
    source: 9.2.1
    fields: [{name: little_endian, byte: 1, bits: 3, description: RGB565 comes low byte first.}]
  - {name: RGBCTRL, opcode: B1, size: 3, description: The parallel RGB interface., source: 9.2.2}
  - {name: PORCTRL, opcode: B2, reset: 0C 0C 00 33 33, description: The porches., source: 9.2.3}
  - {name: FRCTRL1, opcode: B3, size: 3, description: The frame rate in partial and idle mode., source: 9.2.4}
  - {name: PARCTRL, opcode: B5, size: 1, description: The scan in partial mode., source: 9.2.5}
  - {name: GCTRL, opcode: B7, reset: 35, description: The gate voltages., source: 9.2.6}
  - {name: GTADJ, opcode: B8, size: 4, description: The gate timing., source: 9.2.7}
  - {name: DGMEN, opcode: BA, reset: 00, description: Switches the digital gamma., source: 9.2.8}
  - name: VCOMS
    opcode: BB
    reset: 20
    description: The VCOM level.
    source: 9.2.9
    fields: [{name: vcom, bits: 5-0, unit: V, offset: 0.1, scale: 0.025, description: Set it for the least flicker.}]
  - name: LCMCTRL
    opcode: C0
    reset: 2C
    description: Bits that are XORed into MADCTL, the inversion and the gate scan.
    source: 9.2.10
    fields:
      - {name: xor_my, bits: 6}
      - {name: xor_bgr, bits: 5}
      - {name: xor_invert, bits: 4}
      - {name: xor_mx, bits: 3}
      - {name: xor_mv, bits: 1}
      - {name: reverse_gates, bits: 0}
  - {name: IDSET, opcode: C1, size: 3, description: Sets the identity., source: 9.2.11}
  - {name: VDVVRHEN, opcode: C2, size: 2, description: Whether VRH and VDV come from NVM or from commands., source: 9.2.12}
  - name: VRHS
    opcode: C3
    reset: 0B
    description: The reference of the grey levels.
    source: 9.2.13
    fields: [{name: vrh, bits: 5-0, unit: V, offset: 3.55, scale: 0.05, max_code: 39}]
  - {name: VDVS, opcode: C4, size: 1, description: The VDV level., source: 9.2.14}
  - {name: VCMOFSET, opcode: C5, size: 1, description: The VCOM offset., source: 9.2.15}
  - name: FRCTRL2
    opcode: C6
    reset: 0F
    description: The frame rate in normal mode.
    source: 9.2.16
    fields:
      - {name: inversion, bits: 7-5, description: "0 is dot inversion, and 7 is column inversion."}
      - name: rate
        bits: 4-0
        description: The frame rate, with the porches at their reset values.
        meanings: [119 Hz, 111 Hz, 105 Hz, 99 Hz, 94 Hz, 90 Hz, 86 Hz, 82 Hz, 78 Hz, 75 Hz, 72 Hz,
                   69 Hz, 67 Hz, 64 Hz, 62 Hz, 60 Hz, 58 Hz, 57 Hz, 55 Hz, 53 Hz, 52 Hz, 50 Hz,
                   49 Hz, 48 Hz, 46 Hz, 45 Hz, 44 Hz, 43 Hz, 42 Hz, 41 Hz, 40 Hz, 39 Hz]
  - {name: CABCCTRL, opcode: C7, reset: 00, description: The chip's backlight pins., source: 9.2.17}
  - {name: REGSEL1, opcode: C8, size: 1, description: For the maker's tests., source: 9.2.18}
  - {name: REGSEL2, opcode: CA, size: 1, description: For the maker's tests., source: 9.2.19}
  - {name: PWMFRSEL, opcode: CC, size: 1, description: The frequency of the backlight output., source: 9.2.20}
  - {name: PWCTRL1, opcode: D0, size: 2, description: "The AVDD, AVCL and VDDS levels.", source: 9.2.21}
  - {name: VAPVANEN, opcode: D2, size: 1, description: Puts VAP and VAN on their pins., source: 9.2.22}
  - {name: D6, opcode: D6, size: 1, description: Module makers send A1h., source: public drivers only}
  - {name: CMD2EN, opcode: DF, size: 4, description: Opens these registers if the EXTC pin is low., source: 9.2.23}
  - {name: PVGAMCTRL, opcode: E0, size: 14, description: The positive gamma curve., source: 9.2.24}
  - {name: NVGAMCTRL, opcode: E1, size: 14, description: The negative gamma curve., source: 9.2.25}
  - {name: DGMLUTR, opcode: E2, size: 64, description: The digital gamma of red., source: 9.2.26}
  - {name: DGMLUTB, opcode: E3, size: 64, description: The digital gamma of blue., source: 9.2.27}
  - name: GATECTRL
    opcode: E4
    reset: 27 00 10
    description: The number of gate lines and their order.
    source: 9.2.28
    fields: [{name: reverse_gates, byte: 2, bits: 0}]
  - {name: SPI2EN, opcode: E7, size: 1, description: Switches to two data lanes., source: 9.2.29}
  - {name: PWCTRL2, opcode: E8, size: 1, description: The clocks of the charge pumps., source: 9.2.30}
  - {name: EQCTRL, opcode: E9, size: 3, description: The equalising times., source: 9.2.31}
  - {name: PROMCTRL, opcode: EC, size: 1, description: Prepares the programming of the NVM., source: 9.2.32}
  - {name: PROMEN, opcode: FA, size: 4, description: Enables the programming of the NVM., source: 9.2.33}
  - {name: NVMSET, opcode: FC, size: 2, description: The NVM address and its data., source: 9.2.34}
  - {name: PROMACT, opcode: FE, size: 2, description: Programs the NVM., source: 9.2.35}

rules:
  - name: no-select-mode
    severity: error
    description: A module with no chip select is driven in SPI mode 0.
    source: public bug reports, which do not all agree
  - {name: nvm-write, severity: hazard, description: A command programs the NVM., source: 9.2.33 to 9.2.35}
timing:
  - {name: software-reset-wait, after: [cmd 01], state: asleep, before: [cmd 11], wait: 120ms, source: 9.1.2}
hazards:
  - {name: nvm-enable, rule: nvm-write, command: FA 5A 69 EE 04, description: "It enables the programming of the NVM, which cannot be undone."}
  - {name: nvm-program, rule: nvm-write, command: FE 29 A5, description: "It programs the NVM, which cannot be undone."}

controls:
  - {name: frame_rate, label: Frame rate, group: Timing, field: FRCTRL2.rate}
  - {name: vcom, label: VCOM, group: Drive levels, field: VCOMS.vcom}
settings:
  - {key: pixel_format, choices: [rgb565, rgb666, rgb444]}

# The modules' facts come from public drivers.
profiles:
  - name: st7789-240x320
    settings: {description: 2-inch IPS module with an ST7789, madctl: 0, needs_inversion: on, can_read: off}
  - name: st7789-240x240
    settings:
      description: 1.3-inch or 1.54-inch IPS module with an ST7789
      height: 240
      madctl: 0
      needs_inversion: on
      can_read: off
  - name: st7789-135x240
    settings:
      description: 1.14-inch IPS module with an ST7789
      width: 135
      height: 240
      column_offset: 52
      row_offset: 40
      madctl: 0
      needs_inversion: on
      can_read: off
