family: vx049fhp
supplies:
  - {name: vdd}
power_down: power off
