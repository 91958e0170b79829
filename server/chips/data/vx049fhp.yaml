chip: vx049fhp
family: vx049fhp
description: Osptek VX049FHP-NH2 micro-OLED with a MIPI DSI input
size: {width: 1920, height: 1080}
pages: {select: F0 AA, mask: 1F, enable: 10, first: B0, offset_command: 65}
power_up: |
  reset low
  power on
  delay 2ms
  reset high
  delay 30ms
profiles:
  - name: oled
    settings:
      description: "1920x1080 micro-OLED: a VX049FHP with commands on I2C"
      over_current_flag: high
      # The optical characteristics of section 10.1.
      limit.luminance_cd_m2: 300 +/- 20%
      limit.contrast: "> 10000"
      limit.luminance_uniformity_percent: "> 85"
      limit.colour_uniformity_uv: "< 0.005"
      limit.colour_uniformity_xy: "< 0.008"
      limit.red_x: 0.655 +/- 0.03
      limit.red_y: 0.330 +/- 0.03
      limit.green_x: 0.230 +/- 0.03
      limit.green_y: 0.690 +/- 0.03
      limit.blue_x: 0.140 +/- 0.03
      limit.blue_y: 0.090 +/- 0.03
      limit.white_x: 0.295 +/- 0.03
      limit.white_y: 0.310 +/- 0.03
      limit.gamut_ntsc_percent: typical 80
      limit.colour_temperature_k: "> 5000"
