family: uc81xx
supplies:
  - {name: vdd}
power_down: power off
