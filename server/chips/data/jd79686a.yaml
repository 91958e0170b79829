chip: jd79686a
family: uc81xx
description: Jadard JD79686A e-paper driver, up to 800x600 for each chip
size: {width: 800, height: 600}
power_up: |
  power on
  reset low
  delay 2ms
  reset high
  delay 10ms
  wait busy
profiles:
  - name: epaper
    settings:
      description: 5.83-inch black and white e-paper with a blank OTP
      waveform_partial: fast-partial
      otp_voltage_switch: on
  - name: epaper-red
    settings:
      description: 5.83-inch black, white and red e-paper
      inks: black-white-red
      otp: programmed
      vshr_v: 5
      otp_voltage_switch: on
  - name: epaper-wide
    settings:
      description: 10.85-inch black and white e-paper on two chips in cascade
      width: 1360
      cascade: on
      otp: programmed
      waveform_partial: fast-partial
      otp_voltage_switch: on
