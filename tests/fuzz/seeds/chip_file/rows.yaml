chip: mine
family: mipi-dsi
description: My panel
size: {width: 64, height: 32}
init: |
  cmd 11
  delay 120ms
  cmd 3A 55
  cmd 29
pages: {select: FF 98 81}
supplies:
  - {name: avdd, volts: 5.5, min_v: 5, max_v: 6, rating_v: 6.5, on_wait: 2ms}
registers:
  - name: VCOM
    opcode: 53
    page: 01
    reset: 80 14
    fields:
      - {name: level, bits: 5-0, byte: 1, unit: V, scale: -0.05, offset: -0.1}
timing:
  - {name: wake, after: cmd 11, before: cmd 29, wait: 60ms, severity: error, source: page 12}
hazards:
  - {name: burn, command: E0 xx A5, page: 01, description: It burns the OTP.}
controls:
  - {name: vcom, label: VCOM, group: Levels, field: VCOM.level}
unlock: {keys: [B9 F1, BA 01], lock: B9 00, first: B0}
video:
  lanes_field: VCOM.level
  lane_codes: {14: 4}
  modes: [{horizontal: {active: 64, total: [80, 90, 99], sync: [1, 2], back_porch: [4, 8, 9], front_porch: [4, 18, 19]}, vertical: {sync: 2, back_porch: 4, front_porch: 4}}]
straps: [{name: a, pins: A, choices: {x: 0, y: 1}, open: x}]
profiles: [{name: p, settings: {lanes: 2}}]
