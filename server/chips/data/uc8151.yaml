# The D revision, which Waveshare's and Good Display's 2.9-inch modules have. Its datasheet leaves
# the tables out, so those are the C revision's.
chip: uc8151
family: uc81xx
description: UltraChip UC8151D e-paper driver, up to 160x296
size: {width: 160, height: 296, source: &commands "UC8151d datasheet, Command Description"}

registers:
  - name: PSR
    fields: [{name: RES, bits: 7-6, description: Resolution while TRES is zero, meanings: [96x230, 96x252, 128x296, 160x296]}]
  - name: PWR
    reset: 03 00 26 26 03
    source: *commands
    fields:
      - {name: VCOM_HV, byte: 1, bits: 2, description: VCOM swing, meanings: [VSH and VSL, VGH and VGL]}
      - {name: VGHL_LV, byte: 1, bits: 1-0, description: Gate level, unit: V, scale: -1, offset: 20}
      - {name: VSH, offset: 6.4, max_code: 0x2B}
      - {name: VSL, offset: -6.4, max_code: 0x2B}
      - {name: VSHR, max_code: 0x2B}
  - name: LUTC
    size: 44
    source: UC8151c datasheet, Command Description
    fields:
      - {name: ST_XON, byte: 42, bits: 6-0, description: "Groups with all gates on, a bit each"}
      - {name: ST_CHV, byte: 43, bits: 6-0, description: "Groups with high VCOM, a bit each"}
  - {name: LUTOPT, opcode: 2A, description: Options for the tables, reset: 00 00, source: *commands}
  - name: TRES
    reset: 00 00 00
    source: *commands
    fields: [{name: HRES, bits: 7-0}, {name: VRES, byte: 1, bits: 8-0}]
  - name: TSGS
    reset: 00 00 00
    source: *commands
    fields: [{name: S_START, bits: 7-0}, {name: G_START, byte: 1, bits: 8-0}]
  - name: REV
    reset: FF 0D
    source: *commands
    fields:
      - {name: LUT_REV, description: Version of the OTP contents}
      - {name: CHIP_REV, byte: 1, bits: 3-0, description: The chip's revision}
  - name: PTL
    reset: 00 07 00 00 00 00 01
    source: *commands
    fields:
      - {name: HRST, bits: 7-0}
      - {name: HRED, byte: 1, bits: 7-0}
      - {name: VRST, byte: 2, bits: 8-0}
      - {name: VRED, byte: 4, bits: 8-0}
      - {name: PT_SCAN, byte: 6}

controls:
  - {name: gate, label: Gate level, group: Drive levels, description: "VGH, and the negative of VGL."}

settings:
  - {key: vsh_v, min: 6.4}
  - {key: vsl_v, max: -6.4}
  - {key: vshr_v, max: 11}
  - {key: gate_v, type: integer, min: 17, max: 20, description: "VGH, and the negative of VGL."}

# The booster and the source levels are those of Waveshare's driver for the 2.9-inch module (D).
init: |
  cmd 01 03 00 2B 2B 0D
  cmd 06 17 17 17
  cmd 30 3C

profiles:
  - name: uc8151-128x296
    settings:
      description: 2.9-inch black and white e-paper with a UC8151D
      width: 128
      vcom_v: -1
      waveform_partial: fast-partial
