chip: mine
family: ssd16xx
size: {width: 64, height: 32}
