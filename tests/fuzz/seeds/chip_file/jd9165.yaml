chip: mine
extends: jd9165
omit: [registers, controls, timing, rules, hazards]
