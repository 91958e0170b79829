chip: uc8179
family: uc81xx
description: UltraChip UC8179 e-paper driver, up to 800x600
size: {width: 800, height: 600, source: &commands "UC8179c datasheet, Command Description"}
omit: [registers.OSC]

registers:
  - name: PWR
    reset: 07 17 3A 3A 03
    source: *commands
    fields:
      - {name: BD_EN, bits: 4, description: The border's own regulator, meanings: ["off", "on"]}
      - {name: VSR_EN, bits: 2, description: Supply for red, meanings: [external, internal]}
      - {name: VGHL_LV, byte: 1, bits: 2-0, description: Gate level, meanings: [9 V, 10 V, 11 V, 12 V, 17 V, 18 V, 19 V, 20 V]}
  - name: BTST
    reset: 17 17 17 17
    source: *commands
    fields:
      - {name: PHC2EN, byte: 3, bits: 7, description: Phase C2 replaces C at or below the temperature in TSBDRY}
      - {name: PHC2_STRENGTH, byte: 3, bits: 5-3, description: "Drive strength of phase C2, less 1"}
      - {name: PHC2_OFF_TIME, byte: 3, bits: 2-0, description: "Least off time of phase C2, less 1"}
  - name: DUSPI
    opcode: 15
    description: Dual SPI
    reset: 00
    source: *commands
    fields:
      - {name: MM_EN, bits: 5, description: The MM pin is an input}
      - {name: DUSPI_EN, bits: 4, description: Data lines, meanings: [one, two]}
  - {name: LUTBW, size: 60, source: *commands}
  - {name: LUTWB, size: 60, source: *commands}
  - {name: LUTBB, size: 60, source: *commands}
  - {name: LUTBD, opcode: 25, description: Border waveform, size: 42, source: *commands}
  - name: LUTOPT
    opcode: 2A
    description: Gate options by group
    reset: 00 00
    source: *commands
    fields:
      - {name: STATE_XON_HIGH, bits: 7-6, description: "Groups 9 and 10 with all gates on, a bit each"}
      - {name: STATE_XON, byte: 1, description: "Groups 1 to 8 with all gates on, a bit each"}
  - {name: KWOPT, opcode: 2B, description: Black and white tables in the mode with red, reset: 00 00 00, source: *commands}
  - name: OSC
    opcode: 30
    description: Frame rate
    reset: 06
    source: *commands
    fields:
      - name: RATE
        bits: 3-0
        description: The frame rate
        meanings: [5 Hz, 10 Hz, 15 Hz, 20 Hz, 30 Hz, 40 Hz, 50 Hz, 60 Hz, 70 Hz, 80 Hz, 90 Hz, 100 Hz, 110 Hz, 130 Hz, 150 Hz, 200 Hz]
  - name: CDI
    reset: 31 07
    source: *commands
    fields:
      - {name: VBD, bits: 5-4}
      - {name: DDX1, bits: 1}
      - {name: DDX0, bits: 0}
      - {name: CDI, byte: 1}
      - {name: BDZ, bits: 7, description: The border, meanings: [driven, floating]}
      - {name: N2OCP, bits: 3, description: After a refresh the new plane is copied to the old one}
  - {name: EVS, opcode: 52, description: Levels of VCOM and the border after a refresh, reset: 02, source: *commands}
  - {name: TRES, reset: 03 20 02 58, source: *commands}
  - name: REV
    size: 7
    reset: FF FF FF FF FF FF 0C
    source: *commands
    fields:
      - {name: PROD_REV, bits: 23-0, description: Version of the product}
      - {name: LUT_REV, byte: 3, bits: 23-0, description: Version of the OTP's waveforms}
      - {name: CHIP_REV, byte: 6, description: The chip's revision}
  - {name: VV, fields: &vcom [{name: VCOM, bits: 6-0, max_code: 0x4F}], source: *commands}
  - {name: VDCS, fields: *vcom, source: *commands}
  - {name: PTL, reset: 00 00 03 1F 00 00 02 57 01, source: *commands}
  - {name: TSBDRY, opcode: E7, description: Temperature limit for the booster's phase C2, reset: 00, source: *commands}

uc81xx:
  otp_partial_c: 110
  source: "UC8179c datasheet, BUSY_N Signal; otp_partial_c only from Waveshare's drivers"

controls:
  - {name: gate, label: Gate level, group: Drive levels, description: "VGH, and the negative of VGL; the nearest that the chip has is used."}

settings:
  - {key: vcom_v, min: -4.05}
  - {key: frame_rate_hz, min: 5}
  - {key: gate_v, type: choice, choices: [9, 10, 11, 12, 17, 18, 19, 20], description: "VGH, and the negative of VGL."}

# The booster and the source levels are those of Waveshare's drivers for the 7.5-inch modules (V2).
init: |
  cmd 01 07 17 3F 3F 0D
  cmd 06 17 17 28 17
  cmd 30 06
  cmd 15 00
  cmd 60 22

profiles:
  - name: uc8179-800x480
    settings:
      description: 7.5-inch black and white e-paper with a UC8179
      height: 480
      vcom_v: -1.9
      waveform_partial: fast-partial
  - name: uc8179-800x480-red
    settings:
      description: 7.5-inch black, white and red e-paper with a UC8179
      height: 480
      inks: black-white-red
