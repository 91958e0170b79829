#include "families/epaper/dose.h"

#include <math.h>

#include "chips/waveform.h"

void dose_check(const struct datasheet *sheet, struct dose dose, double limit_volt_seconds,
                struct findings *findings, uint32_t line)
{
    const struct rule *too_long = datasheet_rule(sheet, "refresh-too-long");
    const struct rule *imbalance = datasheet_rule(sheet, "gross-imbalance");
    if (too_long && dose.seconds > MAX_REFRESH_S)
        findings_add(findings, too_long, line,
                     "The waveform would drive the glass for %.0f s, and the limit is %d s. Check "
                     "its repeat counts and the frame rate.",
                     ceil(dose.seconds), MAX_REFRESH_S);
    if (imbalance && fabs(dose.volt_seconds) > limit_volt_seconds)
        findings_add(findings, imbalance, line,
                     "One refresh would leave %+.1f V s of DC on a pixel, and the limit is %g V s. "
                     "Add frames at the opposite voltage, or raise imbalance_limit_v_s in the "
                     "profile if the film's maker allows it.",
                     dose.volt_seconds, limit_volt_seconds);
}
