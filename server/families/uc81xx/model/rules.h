/* The rules that the JD79686A's model checks. */
#pragma once

#include "base/findings.h"

#define EPD_OTP_RULE "jd79686a.otp-programming"

extern const struct rule epd_rule_not_powered, epd_rule_reset_timing, epd_rule_busy,
    epd_rule_asleep, epd_rule_clock, epd_rule_unknown_command, epd_rule_surplus_parameters,
    epd_rule_missing_parameters, epd_rule_check_code, epd_rule_reserved_code, epd_rule_data_stop,
    epd_rule_vendor_key, epd_rule_vendor_order, epd_rule_vendor_missing, epd_rule_no_booster,
    epd_rule_no_waveform, epd_rule_window_alignment, epd_rule_window_outside, epd_rule_short_plane,
    epd_rule_plane_missing, epd_rule_resolution, epd_rule_inks, epd_rule_vshr,
    epd_rule_sensor_power, epd_rule_cold_flow, epd_rule_slave_rails, epd_rule_cascade_clock,
    epd_rule_booster_idle, epd_rule_abrupt_stop, epd_rule_imbalance, epd_rule_otp_programming,
    epd_rule_otp_sequence, epd_rule_otp_both_banks, epd_rule_temperature;

/* What one refresh does to the pixels that it treats worst. */
struct epd_dose {
    double seconds;
    double volt_seconds;
};

/* Reports the hazards of a refresh, wherever its waveform is kept. */
void epd_check_dose(struct epd_dose dose, double limit_volt_seconds, struct findings *findings,
                    uint32_t line);
