chip: ssd1681
family: ssd16xx
description: Solomon Systech SSD1681 e-paper controller, up to 200x200
datasheet: SSD1681 datasheet
size: {width: 200, height: 200, source: "6.5"}
settings:
  - {key: otp_full_refresh_s, default_value: 2.5}
profiles:
  - name: ssd1681-200x200
    settings:
      description: 1.54-inch black and white e-paper
      vcom_v: -0.8
