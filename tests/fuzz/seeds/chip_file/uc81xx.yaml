chip: mine
family: uc81xx
size: {width: 64, height: 32}
