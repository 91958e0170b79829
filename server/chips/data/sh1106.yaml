chip: sh1106
family: ssd1306
description: Sino Wealth SH1106 monochrome OLED driver, on I2C or SPI
datasheet: Sino Wealth SH1106 V2.2
size: {width: 132, height: 64, source: "Sino Wealth SH1106 V2.2, page 14"}
hooks: [column-stops, remaps-at-once, reads-on-i2c]
omit:
  - registers.ADDRESSING
  - registers.COLUMN_WINDOW
  - registers.PAGE_WINDOW
  - registers.SCROLL_RIGHT
  - registers.SCROLL_LEFT
  - registers.SCROLL_VERTICAL_RIGHT
  - registers.SCROLL_VERTICAL_LEFT
  - registers.SCROLL_STOP
  - registers.SCROLL_START
  - registers.SCROLL_AREA
  - registers.CHARGE_PUMP
  - registers.COM_PINS
  - registers.VCOMH
  - registers.PRECHARGE
  - rules.short-multiplex
  - rules.while-scrolling
  - rules.scroll-not-shown
supplies:
  - name: vdd
    label: VDD1
    volts: 3.3
    min_v: 1.65
    max_v: 3.5
    rating_v: 3.6
    source: "Sino Wealth SH1106 V2.2, page 35"
bus:
  max_write_hz: 4000000
  max_i2c_hz: 400000
  source: Sino Wealth SH1106 V2.2, AC Characteristics, for the higher range of VDD1

registers:
  - {name: COLUMN_LOW, source: "Sino Wealth SH1106 V2.2, command 1"}
  - {name: COLUMN_HIGH, source: "Sino Wealth SH1106 V2.2, command 2"}
  - {name: START_LINE, source: "Sino Wealth SH1106 V2.2, command 4"}
  - {name: SEGMENT_REMAP, source: "Sino Wealth SH1106 V2.2, command 6"}
  - {name: ALL_ON, source: "Sino Wealth SH1106 V2.2, command 7"}
  - {name: INVERSE, source: "Sino Wealth SH1106 V2.2, command 8"}
  - {name: MULTIPLEX, source: "Sino Wealth SH1106 V2.2, command 9"}
  - {name: DISPLAY, source: "Sino Wealth SH1106 V2.2, command 11"}
  - {name: PAGE, source: "Sino Wealth SH1106 V2.2, command 12"}
  - {name: DISPLAY_OFFSET, source: "Sino Wealth SH1106 V2.2, command 14"}
  - {name: NOP, source: "Sino Wealth SH1106 V2.2, command 21"}
  - {name: CONTRAST, reset: 80, source: "Sino Wealth SH1106 V2.2, command 5"}
  - {name: COM_SCAN, opcode_bits: 0F, source: "Sino Wealth SH1106 V2.2, command 13"}
  - {name: CLOCK, reset: 50, source: "Sino Wealth SH1106 V2.2, command 15"}
  - name: PUMP_VOLTAGE
    opcode: 30
    opcode_bits: 03
    reset: 02
    description: Sets the output of the charge pump.
    fields:
      - name: voltage
        bits: 1-0
        meanings: [6.4 V, 7.4 V, 8.0 V, 9.0 V]
        description: The output of the charge pump.
    source: Sino Wealth SH1106 V2.2, command 3
  - name: DC_DC
    opcode: AD
    reset: 8B
    description: Switches the charge pump that supplies the pixels.
    fields: [{name: pump, bits: 0, meanings: ["off", "on"]}]
    source: Sino Wealth SH1106 V2.2, command 10
  - name: CHARGE_PERIODS
    opcode: D9
    reset: 22
    description: Sets the two phases before a pixel is driven.
    fields:
      - {name: discharge, bits: 7-4, unit: clocks}
      - {name: precharge, bits: 3-0, unit: clocks}
    source: Sino Wealth SH1106 V2.2, command 16
  - name: COM_PADS
    opcode: DA
    reset: 12
    description: Says how the rows of the glass are bonded to the COM outputs.
    fields: [{name: layout, bits: 4, meanings: [sequential, alternative]}]
    source: Sino Wealth SH1106 V2.2, command 17
  - name: VCOM
    opcode: DB
    reset: 35
    description: Sets the voltage of the rows that are not selected.
    fields: [{name: level, description: "0.43 + 0.006415 x code of VREF, and all of it from 40h."}]
    source: Sino Wealth SH1106 V2.2, command 18
  - name: READ_MODIFY_WRITE
    opcode: E0
    description: Makes reads leave the column address as it is.
    source: Sino Wealth SH1106 V2.2, command 19
  - name: END
    opcode: EE
    description: Ends read-modify-write, and returns to the column where it began.
    source: Sino Wealth SH1106 V2.2, command 20

rules:
  - {name: voltage-rating, source: "Sino Wealth SH1106 V2.2, page 35"}
  - {name: voltage-range, source: "Sino Wealth SH1106 V2.2, page 35"}
  - {name: not-listening, source: "Sino Wealth SH1106 V2.2, page 32"}
  - {name: no-reset, source: "Sino Wealth SH1106 V2.2, page 32"}
  - {name: bus-clock, source: "Sino Wealth SH1106 V2.2, AC Characteristics"}
  - {name: spi-mode, source: "Sino Wealth SH1106 V2.2, page 10"}
  - {name: control-byte, source: "Sino Wealth SH1106 V2.2, page 13"}
  - {name: no-read, source: "Sino Wealth SH1106 V2.2, page 29"}
  - {name: parameter-as-data, source: "Sino Wealth SH1106 V2.2, page 30"}
  - {name: unknown-command, source: "Sino Wealth SH1106 V2.2, page 31"}
  - {name: other-pump-command, source: "Sino Wealth SH1106 V2.2, page 31"}
  - {name: invalid-value, source: "Sino Wealth SH1106 V2.2, page 26"}
  - {name: charge-pump, source: "Sino Wealth SH1106 V2.2, page 22"}
  - {name: com-pins, source: "Sino Wealth SH1106 V2.2, page 26"}
  - {name: multiplex, source: "Sino Wealth SH1106 V2.2, page 22"}
  - {name: page-overrun, source: "Sino Wealth SH1106 V2.2, page 15"}
  - name: no-addressing-modes
    severity: warning
    description: The SSD1306's command 20h is sent, but this chip has only page addressing.
    source: Sino Wealth SH1106 V2.2, page 30
  - name: no-windows
    severity: error
    description: The SSD1306's command 21h or 22h is sent, so the driver expects a window.
    source: Sino Wealth SH1106 V2.2, page 30

timing:
  - {name: reset-width, wait: 10us, source: "Sino Wealth SH1106 V2.2, page 32"}
  - name: reset-wait
    after: [reset high]
    before: [any command]
    wait: 2us
    source: Sino Wealth SH1106 V2.2, page 32
  - {name: power-off-wait, source: "Sino Wealth SH1106 V2.2, page 34"}

controls:
  - {name: pump_voltage, label: Pump voltage, group: Drive levels, field: PUMP_VOLTAGE.voltage}

settings:
  - {key: width, default_value: 128}
  - {key: com_pins, choices: [sequential, alternative]}

# The reset values, and the waits of the datasheet's page 32.
init: |
  cmd D3 00
  cmd 40
  cmd 81 80
  cmd A4
  cmd A6
  cmd D5 50
  cmd D9 22
  cmd DB 35
  cmd 32
  delay 100ms
wake: |
  cmd AF
  delay 150ms

profiles:
  - name: sh1106-128x64
    settings: {description: "1.3-inch monochrome OLED module with an SH1106"}
