# No datasheet was read for this chip. Its facts come from public drivers.
chip: gc9a01
family: mipi-dbi
description: Galaxycore GC9A01A controller for round colour LCDs, on SPI
size: {width: 240, height: 240, source: &drivers public drivers only}
unlock: {keys: [FE, EF], first: C1, source: *drivers}
omit: [registers.RDMEMC]

registers:
  - {name: RDDID, reset: 00 9A 01, source: not checked against a datasheet}
  - {name: RAMRD, dummy_bits: 16, source: *drivers}
  - {name: BPC, opcode: B5, size: 4, description: The porches., source: *drivers}
  - name: DFC
    opcode: B6
    reset: 00 00
    description: The directions of the scan.
    source: public drivers only; the reset value is assumed
    fields: [{name: reverse_gates, byte: 1, bits: 6}, {name: reverse_sources, byte: 1, bits: 5}]
  - {name: POWER2, opcode: C3, size: 1, description: The positive reference of the grey levels., source: *drivers}
  - {name: POWER3, opcode: C4, size: 1, description: The negative reference of the grey levels., source: *drivers}
  - {name: POWER4, opcode: C9, size: 1, description: An offset of both references., source: *drivers}
  - {name: FRAMERATE, opcode: E8, size: 1, description: The frame rate and the dot inversion., source: *drivers}
  - {name: INREGEN2, opcode: EF, description: The second key of the maker's registers., source: *drivers}
  - {name: GAMMA1, opcode: F0, size: 6, description: &gamma A part of the gamma curves., source: *drivers}
  - {name: GAMMA2, opcode: F1, size: 6, description: *gamma, source: *drivers}
  - {name: GAMMA3, opcode: F2, size: 6, description: *gamma, source: *drivers}
  - {name: GAMMA4, opcode: F3, size: 6, description: *gamma, source: *drivers}
  - {name: INREGEN1, opcode: FE, description: The first key of the maker's registers., source: *drivers}
  - {name: R66, opcode: 66, size: 10, description: &unknown Drivers write it; its meaning is not known., source: *drivers}
  - {name: R67, opcode: 67, size: 10, description: *unknown, source: *drivers}
  - {name: R74, opcode: 74, size: 7, description: *unknown, source: *drivers}
  - {name: R98, opcode: 98, size: 2, description: *unknown, source: *drivers}

settings:
  - {key: pixel_format, choices: [rgb565, rgb666, rgb444]}

# The values on which public drivers agree, as far as the shortest of them sends them.
init: |
  cmd FE
  cmd EF
  cmd B6 00 00
  cmd C3 13
  cmd C4 13
  cmd C9 22
  cmd F0 45 09 08 08 26 2A
  cmd F1 43 70 72 36 37 6F
  cmd F2 45 09 08 08 26 2A
  cmd F3 43 70 72 36 37 6F
  cmd 66 3C 00 CD 67 45 45 10 00 00 00
  cmd 67 00 3C 00 00 00 01 54 10 32 98
  cmd 74 10 85 80 00 00 4E 00
  cmd 98 3E 07

profiles:
  - name: gc9a01-240x240
    settings: {description: 1.28-inch round IPS module with a GC9A01, madctl: 0x48, needs_inversion: on, can_read: off}
