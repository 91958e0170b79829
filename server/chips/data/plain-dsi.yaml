chip: plain-dsi
family: mipi-dsi
description: Any device on a MIPI DSI link, with no rules, to be scripted and traced
omit: [rules, controls, registers.RDDID, registers.RDDPM]
size: {width: 8192, height: 8192}
# Power-on gives it its supply and a reset, and sends only the profile's init_script.
wake: ""
sleep: ""

settings:
  - {key: width, default_value: 800}
  - {key: height, default_value: 480}
  - {key: has_backlight, default_value: off}
