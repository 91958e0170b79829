#include "families/uc81xx/model/rules.h"

#include <math.h>

#include "chips/waveform.h"
#include "families/uc81xx/registers.h"

const struct rule epd_rule_not_powered = {"jd79686a.not-powered", SEVERITY_ERROR, EPD_GUIDE "2.3"};
const struct rule epd_rule_reset_timing = {"jd79686a.reset-timing", SEVERITY_ERROR,
                                           EPD_GUIDE "2.3"};
const struct rule epd_rule_busy = {"jd79686a.busy", SEVERITY_ERROR, EPD_GUIDE "2.6"};
const struct rule epd_rule_asleep = {"jd79686a.asleep", SEVERITY_ERROR, EPD_GUIDE "2.3"};
const struct rule epd_rule_clock = {"jd79686a.clock", SEVERITY_WARNING, ""};
const struct rule epd_rule_unknown_command = {"jd79686a.unknown-command", SEVERITY_WARNING,
                                              EPD_GUIDE "2.6"};
const struct rule epd_rule_surplus_parameters = {"jd79686a.surplus-parameters", SEVERITY_WARNING,
                                                 EPD_GUIDE "3.1"};
const struct rule epd_rule_missing_parameters = {"jd79686a.missing-parameters", SEVERITY_WARNING,
                                                 EPD_GUIDE "3.1"};
const struct rule epd_rule_check_code = {"jd79686a.check-code", SEVERITY_WARNING, EPD_GUIDE "3.1"};
const struct rule epd_rule_reserved_code = {"jd79686a.reserved-code", SEVERITY_WARNING,
                                            EPD_GUIDE "3.1"};
const struct rule epd_rule_data_stop = {"jd79686a.data-stop", SEVERITY_WARNING, EPD_GUIDE "3.1.8"};
const struct rule epd_rule_vendor_key = {"jd79686a.vendor-key", SEVERITY_ERROR, EPD_GUIDE "3.2"};
const struct rule epd_rule_vendor_order = {"jd79686a.vendor-order", SEVERITY_WARNING,
                                           EPD_GUIDE "3.2"};
const struct rule epd_rule_vendor_missing = {"jd79686a.vendor-missing", SEVERITY_WARNING,
                                             EPD_GUIDE "2.4"};
const struct rule epd_rule_no_booster = {"jd79686a.no-booster", SEVERITY_ERROR, EPD_GUIDE "2.1"};
const struct rule epd_rule_no_waveform = {"jd79686a.no-waveform", SEVERITY_ERROR, EPD_GUIDE "2.1"};
const struct rule epd_rule_window_alignment = {"jd79686a.window-alignment", SEVERITY_ERROR,
                                               EPD_GUIDE "3.1.11"};
const struct rule epd_rule_window_outside = {"jd79686a.window-outside", SEVERITY_ERROR,
                                             EPD_GUIDE "3.1.11"};
const struct rule epd_rule_short_plane = {"jd79686a.short-plane", SEVERITY_ERROR,
                                          EPD_GUIDE "3.1.8"};
const struct rule epd_rule_plane_missing = {"jd79686a.plane-missing", SEVERITY_WARNING,
                                            EPD_GUIDE "2.1"};
const struct rule epd_rule_resolution = {"jd79686a.resolution", SEVERITY_WARNING,
                                         EPD_GUIDE "3.1.27"};
const struct rule epd_rule_inks = {"jd79686a.inks", SEVERITY_WARNING, EPD_GUIDE "3.1.1"};
const struct rule epd_rule_vshr = {"jd79686a.vshr-not-below-vsh", SEVERITY_ERROR,
                                   EPD_GUIDE "3.1.2"};
const struct rule epd_rule_sensor_power = {"jd79686a.sensor-power", SEVERITY_WARNING,
                                           EPD_GUIDE "3.1.22"};
const struct rule epd_rule_cold_flow = {"jd79686a.cold-flow", SEVERITY_WARNING,
                                        EPD_GUIDE "2.2 and 2.5.3"};
const struct rule epd_rule_slave_rails = {"jd79686a.slave-rails", SEVERITY_WARNING,
                                          EPD_GUIDE "2.4.2.2"};
const struct rule epd_rule_cascade_clock = {"jd79686a.cascade-clock", SEVERITY_ERROR,
                                            EPD_GUIDE "3.1.36"};
const struct rule epd_rule_booster_idle = {"jd79686a.booster-idle", SEVERITY_WARNING,
                                           EPD_GUIDE "2.1"};
const struct rule epd_rule_abrupt_stop = {"jd79686a.abrupt-stop", SEVERITY_WARNING,
                                          EPD_GUIDE "2.1"};
const struct rule epd_rule_imbalance = {"jd79686a.dc-imbalance", SEVERITY_WARNING, ""};
const struct rule epd_rule_otp_programming = {EPD_OTP_RULE, SEVERITY_HAZARD, EPD_GUIDE "4.1"};
const struct rule epd_rule_otp_sequence = {"jd79686a.otp-sequence", SEVERITY_ERROR,
                                           EPD_GUIDE "4.1"};
const struct rule epd_rule_otp_both_banks = {"jd79686a.otp-both-banks", SEVERITY_WARNING,
                                             EPD_GUIDE "4.2"};
const struct rule epd_rule_temperature = {"jd79686a.temperature-range", SEVERITY_WARNING,
                                          EPD_GUIDE "3.1.22"};
static const struct rule rule_too_long = {"jd79686a.refresh-too-long", SEVERITY_HAZARD, ""};
static const struct rule rule_gross_imbalance = {"jd79686a.gross-imbalance", SEVERITY_HAZARD, ""};

void epd_check_dose(struct epd_dose dose, double limit_volt_seconds, struct findings *findings,
                    uint32_t line)
{
    if (dose.seconds > MAX_REFRESH_S)
        findings_add(findings, &rule_too_long, line,
                     "The waveform would drive the glass for %.0f s, and the limit is %d s. Check "
                     "its repeat counts and the frame rate.",
                     ceil(dose.seconds), MAX_REFRESH_S);
    if (fabs(dose.volt_seconds) > limit_volt_seconds)
        findings_add(findings, &rule_gross_imbalance, line,
                     "One refresh would leave %+.1f V s of DC on a pixel, and the limit is %g V s. "
                     "Add frames at the opposite voltage, or raise imbalance_limit_v_s in the "
                     "profile if the film's maker allows it.",
                     dose.volt_seconds, limit_volt_seconds);
}
