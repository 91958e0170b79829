family: uc81xx
extends: epaper
supplies:
  - {name: vdd}
power_down: power off
