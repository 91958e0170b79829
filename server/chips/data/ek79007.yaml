# No datasheet was found for this chip. Its facts come only from a driver, which reads nothing from
# it and sends no display-on.
chip: ek79007
family: mipi-dsi
description: Fitipower EK79007 TFT driver with a MIPI DSI input
omit:
  [registers.RDDID, registers.RDDPM, registers.DISPOFF, registers.DISPON, registers.MADCTL,
   controls.display, controls.mirror_x, controls.mirror_y, controls.bgr]
size: {width: 1024, height: 600, source: &driver "the EK79007 driver of ESP-IDF"}

video:
  lanes_field: LANES.lanes
  lane_codes: {10: 2, 00: 4}
  modes:
    - horizontal: {active: 1024, sync: 10, back_porch: 170, front_porch: 160}
      vertical: {active: 600, sync: 1, back_porch: 24, front_porch: 12}

wake: |
  cmd 11
  delay 120ms
sleep: |
  backlight 0%
  cmd 10
  delay 120ms

registers:
  - name: MADCTL
    opcode: 36
    size: 1
    description: Bits 0 and 1 set the scan directions, and the usual value is 01. The model does not follow them.
    source: *driver
  - name: LANES
    opcode: B2
    description: The DSI lanes.
    source: *driver
    fields: [{name: lanes, description: 10 for two lanes and 00 for four.}]
  - {name: TABLE_80, opcode: 80, size: 1, description: &table Part of the glass's table. Its meaning is not known., source: *driver}
  - {name: TABLE_81, opcode: 81, size: 1, description: *table, source: *driver}
  - {name: TABLE_82, opcode: 82, size: 1, description: *table, source: *driver}
  - {name: TABLE_83, opcode: 83, size: 1, description: *table, source: *driver}
  - {name: TABLE_84, opcode: 84, size: 1, description: *table, source: *driver}
  - {name: TABLE_85, opcode: 85, size: 1, description: *table, source: *driver}
  - {name: TABLE_86, opcode: 86, size: 1, description: *table, source: *driver}

profiles:
  - name: ek79007-1024x600
    settings: {description: "1024x600 TFT with an EK79007, which needs its supplier's init_script", can_read: off}
