chip: ssd1680
family: ssd16xx
description: Solomon Systech SSD1680 e-paper controller, up to 176x296
datasheet: SSD1680 datasheet
size: {width: 176, height: 296, source: "6.5"}
registers:
  - name: GATE_START
    opcode: 0F
    reset: 00 00
    description: The first gate that is scanned.
    source: "8.2"
    fields:
      - {name: SCN, bits: 8-0, low_byte_first: true, description: The gate's number.}
  - name: RAM_OPTIONS
    fields:
      - {name: inner_sources, byte: 1, bits: 7, description: The RAM drives S8 to S167 and not S0 to S175.}
settings:
  - key: starts_with_inner_sources
    type: switch
    default_value: off
    description: Whether a reset leaves RAM_OPTIONS.inner_sources set, as on newer 2.13-inch modules.
profiles:
  - name: ssd1680-122x250
    settings:
      description: 2.13-inch black and white e-paper
      width: 122
      height: 250
      first_source: 8
      starts_with_inner_sources: on
      vcom_v: -1.35
  - name: ssd1680-128x296
    settings:
      description: 2.9-inch black and white e-paper
      width: 128
      first_source: 8
      vcom_v: -1.35
