chip: mine
family: mipi-dbi
size: {width: 64, height: 32}
