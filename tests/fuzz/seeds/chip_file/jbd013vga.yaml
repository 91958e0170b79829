chip: mine
extends: jbd013vga
omit: [registers, controls, timing, hazards]
