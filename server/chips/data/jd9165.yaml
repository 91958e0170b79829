chip: jd9165
family: jd9165
description: Jadard JD9165 TFT driver with a MIPI DSI input
size: {width: 1024, height: 768}
pages: {select: 30}
power_up: |
  reset low
  power on
  standby high
  delay 10ms
  reset high
  delay 120ms
profiles:
  - name: tft
    settings: {description: "1024x600 TFT: a JD9165 behind an SSD2828"}
