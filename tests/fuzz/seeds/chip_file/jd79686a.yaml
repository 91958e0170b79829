chip: mine
extends: jd79686a
omit: [registers, controls, timing, hazards]
