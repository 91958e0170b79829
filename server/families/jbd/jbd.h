/* Jade Bird Display's microLED panels: 640x480 pixels of 16 levels, on SPI or QSPI. */
#pragma once

#include "chips/file/builder.h"

extern const struct family jbd_family;
