family: jbd
supplies:
  - {name: vdd}
power_down: power off
