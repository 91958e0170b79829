/* Numbers as code writes them, and the names that it takes from well-known headers. */
#pragma once

#include "script/span.h"

#define UNKNOWN INT64_MIN

/* A literal of C, Python or Rust, such as 0x1F, 0b101, 017 or 12u. */
int64_t number_value(struct span word);
/* A name from the headers of Linux, ESP-IDF and the like, such as MIPI_DCS_SET_DISPLAY_ON. */
int64_t constant_value(struct span name);
/* A guess at a DCS name with a chip's own prefix or with none, such as ST7789_SLPOUT. */
int64_t dcs_value(struct span name);
