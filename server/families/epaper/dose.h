/* The checks of a refresh's length and DC balance. Their rules are in families/epaper.yaml. */
#pragma once

#include "model/datasheet.h"

/* What one refresh does to the pixels that it treats worst. */
struct dose {
    double seconds;
    double volt_seconds;
};

/* Reports the hazards "refresh-too-long" and "gross-imbalance". */
void dose_check(const struct datasheet *sheet, struct dose dose, double limit_volt_seconds,
                struct findings *findings, uint32_t line);
