chip: mine
family: ssd1306
size: {width: 64, height: 32}
