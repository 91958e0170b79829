chip: ssd1683
family: ssd16xx
description: Solomon Systech SSD1683 e-paper controller, up to 400x300
size:
  width: 400
  height: 300
  source: &digest A published summary of the SSD1683 datasheet, Rev 1.0
hooks: [separate-tables]
omit: [registers.VCOM_CONTROL]
supplies:
  - {name: vci, min_v: 2.3, source: *digest}
registers:
  - {name: PROGRAM_PASSWORD, opcode: "16", access: command, size: 1, description: Burns a password into the OTP., source: *digest}
  - {name: PROGRAM_AUTOMATED, opcode: "17", access: command, size: 1, description: Burns one area of the OTP., source: *digest}
  - {name: SET_TEMPERATURE, reset: 7F, source: *digest}
  - {name: TEMPERATURE, size: 1, source: *digest}
  - name: RAM_OPTIONS
    source: *digest
    fields:
      - {name: cascade, byte: 1, bits: 4, description: Gives the clock to a second chip.}
  - name: LUT
    size: 227
    source: A published summary of the SSD1683 datasheet; the layout in mode 2 is from Waveshare's driver
hazards:
  - {name: program-password, command: "16", rule: otp-programming, source: *digest, description: "It burns a password into the OTP, which cannot be undone. Remove it."}
  - {name: program-automated, command: "17", rule: otp-programming, source: *digest, description: "It burns an area of the OTP, which cannot be undone. Remove it."}
settings:
  - {key: vsh_v, min: 8.6}
  - {key: frame_rate_hz, max: 125}
  - {key: otp_full_refresh_s, default_value: 1.1}
  - {key: otp_partial_refresh_s, default_value: 0.36}
profiles:
  - name: ssd1683-400x300
    settings:
      description: 4.2-inch black and white e-paper
