family: jd9165
supplies:
  - {name: vdd}
power_down: power off
