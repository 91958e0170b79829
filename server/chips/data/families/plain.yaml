# A device with no rules and no picture.
family: plain
size: {width: 1, height: 1}
supplies:
  - {name: vdd, on_wait: 10ms, off_wait: 10ms}
settings:
  - {key: has_reset_line, type: switch, default_value: off, description: Whether the bridge drives a reset pin that is active low.}
power_up: |
  power on
  reset low
  delay 10ms
  reset high
  delay 10ms
power_down: |
  reset low
  power off
