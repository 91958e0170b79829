chip: mine
extends: vx049fhp
omit: [registers, controls, timing, hazards]
