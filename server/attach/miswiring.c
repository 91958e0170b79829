#include "attach/miswiring.h"

static const struct rule wrong_dc = {"attach.wrong-dc-pin", SEVERITY_ERROR, "", false};
static const struct rule wrong_select = {"attach.wrong-select-pin", SEVERITY_ERROR, "", false};
static const struct rule wrong_reset = {"attach.wrong-reset-pin", SEVERITY_WARNING, "", false};
static const struct rule wrong_busy = {"attach.wrong-busy-pin", SEVERITY_WARNING, "", false};
static const struct rule wrong_bus = {"attach.wrong-bus", SEVERITY_ERROR, "", false};
static const struct rule wrong_address = {"attach.wrong-address", SEVERITY_ERROR, "", false};
static const struct rule no_traffic = {"attach.no-traffic", SEVERITY_WARNING, "", false};

static const char *wired_to(const struct pinout *pinout, int line)
{
    int signal = pinout_signal_at(pinout, line);
    return signal == NOT_WIRED ? "nothing" : pinout_name(pinout, signal);
}

static void report_busy(const struct pinout *pinout, int line, struct findings *findings)
{
    findings_add(findings, &wrong_busy, 0,
                 "Your program read line %d, which is wired to %s; BUSY is %d. If line %d is your "
                 "BUSY, add --pin busy=%d.",
                 line, wired_to(pinout, line), pinout->lines[LINE_BUSY], line, line);
}

static bool has_pulsed_reset(const struct miswiring *seen, const struct pinout *pinout)
{
    return pinout_lines_of(pinout, LINE_RESET) && seen->lines[pinout->lines[LINE_RESET]].rises;
}

/* Many drivers wait for BUSY after the reset, before their first transfer. */
static bool misses_busy(const struct miswiring *seen, const struct pinout *pinout)
{
    bool has_begun = seen->was_selected || has_pulsed_reset(seen, pinout);
    uint64_t busy = pinout_lines_of(pinout, LINE_BUSY);
    return busy && !pinout->is_by_name && !(seen->read_lines & busy) && has_begun &&
           !seen->has_reported_busy;
}

static void watch_output(struct miswiring *seen, const struct host_event *event)
{
    struct line_use *use = &seen->lines[event->target];
    bool is_high = event->kind == HOST_HIGH;
    if (use->is_driven && is_high != use->is_high) {
        use->rises += is_high;
        use->changes_in_traffic += seen->has_spi;
    }
    use->is_driven = true;
    use->is_high = is_high;
}

void miswiring_watch(struct miswiring *seen, const struct pinout *pinout,
                     const struct host_event *event, struct findings *findings)
{
    if (event->kind == HOST_LOW || event->kind == HOST_HIGH) {
        watch_output(seen, event);
    } else if (event->kind == HOST_LOOK) {
        seen->read_lines |= LINE_BIT(event->target);
        bool is_waiting = seen->last.kind == HOST_LOOK && seen->last.target == event->target;
        if (is_waiting && misses_busy(seen, pinout)) {
            report_busy(pinout, (int)event->target, findings);
            seen->has_reported_busy = true;
        }
    } else if (event->kind == HOST_SPI) {
        seen->has_spi = true;
    } else if (event->kind == HOST_I2C) {
        seen->first_address = seen->has_i2c ? seen->first_address : event->target;
        seen->has_i2c = true;
        for (enum chip_select chip = CHIP_0; chip <= CHIP_BOTH; chip++)
            seen->was_addressed |= event->target && event->target == pinout->wiring->targets[chip];
    }
    seen->last = (struct host_event){event->kind, .target = event->target};
}

/* Of the lines that are not left out, the one that changed most often between transfers. */
static int busiest_line(const struct miswiring *seen, uint64_t left_out)
{
    int busiest = NOT_WIRED;
    uint32_t most = 0;
    for (int line = 0; line < MAX_HOST_LINES; line++) {
        if (!(left_out & LINE_BIT(line)) && seen->lines[line].changes_in_traffic > most) {
            most = seen->lines[line].changes_in_traffic;
            busiest = line;
        }
    }
    return busiest;
}

/* Each of these two returns the line that it blames, as a set. */
static uint64_t judge_select(const struct miswiring *seen, const struct pinout *pinout,
                             struct findings *findings)
{
    if (seen->was_selected)
        return 0;
    int select = pinout->lines[PINOUT_SELECT_0];
    int line = busiest_line(seen, pinout_lines_of(pinout, PINOUT_DC));
    for (int own = HOST_LINE_CE1; own <= HOST_LINE_CE0; own++)
        line = seen->lines[own].changes_in_traffic ? own : line;
    if (line == NOT_WIRED || line == select) {
        findings_add(findings, &wrong_select, 0,
                     "The chip select, line %d, was never low during a transfer. Drive it low, or "
                     "add --pin select=none if your module has no chip select.",
                     select);
        return 0;
    }
    const char *device = line == HOST_LINE_CE0   ? " (the select of /dev/spidev0.0)"
                         : line == HOST_LINE_CE1 ? " (the select of /dev/spidev0.1)"
                                                 : "";
    findings_add(findings, &wrong_select, 0,
                 "Your program drove line %d%s, which is wired to %s; the chip select is %d. If "
                 "line %d is your chip select, add --pin select=%d.",
                 line, device, wired_to(pinout, line), select, line, line);
    return LINE_BIT(line);
}

static uint64_t judge_dc(const struct miswiring *seen, const struct pinout *pinout, uint64_t blamed,
                         struct findings *findings)
{
    int dc = pinout->lines[PINOUT_DC];
    if (!pinout_lines_of(pinout, PINOUT_DC) || seen->lines[dc].changes_in_traffic)
        return 0;
    int line = busiest_line(seen, blamed | LINE_BIT(HOST_LINE_CE0) | LINE_BIT(HOST_LINE_CE1) |
                                      pinout_lines_of(pinout, PINOUT_SELECT_0) |
                                      pinout_lines_of(pinout, PINOUT_SELECT_1));
    bool is_clear = line != NOT_WIRED &&
                    (!seen->lines[dc].is_driven || seen->lines[line].changes_in_traffic > 2);
    if (is_clear)
        findings_add(findings, &wrong_dc, 0,
                     "Your program drove line %d, which is wired to %s; D/C is %d. If line %d is "
                     "your D/C, add --pin dc=%d.",
                     line, wired_to(pinout, line), dc, line, line);
    else if (!seen->lines[dc].is_driven)
        findings_add(findings, &wrong_dc, 0,
                     "Your program never drove D/C, which is line %d. Drive it low for a command "
                     "and high for data, or name your line with --pin dc=LINE.",
                     dc);
    return is_clear ? LINE_BIT(line) : 0;
}

static void judge_reset(const struct miswiring *seen, const struct pinout *pinout, uint64_t blamed,
                        struct findings *findings)
{
    int reset = pinout->lines[LINE_RESET];
    if (!pinout_lines_of(pinout, LINE_RESET) || seen->lines[reset].is_driven)
        return;
    blamed |= LINE_BIT(HOST_LINE_CE0) | LINE_BIT(HOST_LINE_CE1);
    for (int line = 0; line < MAX_HOST_LINES; line++) {
        if (blamed & LINE_BIT(line) || !seen->lines[line].rises ||
            pinout_signal_at(pinout, line) != NOT_WIRED)
            continue;
        findings_add(findings, &wrong_reset, 0,
                     "Your program drove line %d, which is wired to nothing; reset is %d, and was "
                     "never driven. If line %d is your reset, add --pin reset=%d; if it is your "
                     "backlight, add --pin backlight=%d; if your module has no reset, add --pin "
                     "reset=none.",
                     line, reset, line, line, line);
        return;
    }
}

static void judge_busy(const struct miswiring *seen, const struct pinout *pinout,
                       struct findings *findings)
{
    for (int line = 0; line < MAX_HOST_LINES && misses_busy(seen, pinout); line++) {
        if (seen->read_lines & LINE_BIT(line) && !seen->lines[line].is_driven) {
            report_busy(pinout, line, findings);
            return;
        }
    }
}

/* A pin that is used by its name cannot be the wrong one, but it can be forgotten. */
static void judge_named_pins(const struct miswiring *seen, const struct pinout *pinout,
                             struct findings *findings)
{
    if (pinout->wiring->bus.kind != BUS_I2C && !seen->was_selected)
        findings_add(findings, &wrong_select, 0,
                     "The pin \"select\" was never low during a transfer. Set it low before each "
                     "transfer, or never set it.");
    if (pinout_has(pinout, PINOUT_DC) && !seen->lines[PINOUT_DC].is_driven)
        findings_add(findings, &wrong_dc, 0,
                     "Your program never set the pin \"dc\". Set it low for a command and high "
                     "for data.");
}

static bool drove_a_line(const struct miswiring *seen)
{
    for (int line = 0; line < MAX_HOST_LINES; line++) {
        if (seen->lines[line].is_driven)
            return true;
    }
    return false;
}

static void report_silence(const struct miswiring *seen, const struct pinout *pinout,
                           struct findings *findings)
{
    const char *device = pinout->wiring->bus.kind == BUS_I2C ? "/dev/i2c-1" : "/dev/spidev0.0";
    if (seen->read_lines & pinout_lines_of(pinout, LINE_BUSY))
        findings_add(findings, &no_traffic, 0,
                     "Your program read BUSY, but sent nothing on SPI or I2C. If it was still "
                     "waiting, check which level it waits for, and give the wait a time limit.");
    else if (pinout->is_by_name)
        findings_add(findings, &no_traffic, 0, "Your program sent nothing on SPI or I2C.");
    else if (seen->read_lines || drove_a_line(seen))
        findings_add(findings, &no_traffic, 0,
                     "Your program used GPIO lines, but sent nothing on SPI or I2C. The panel is "
                     "behind %s; a bus that is made from GPIO lines does not reach it.",
                     device);
    else
        findings_add(findings, &no_traffic, 0,
                     "Your program sent nothing on SPI or I2C. The panel is behind %s, which "
                     "a statically linked program cannot see.",
                     device);
}

static void report_address(uint8_t used, uint8_t right, struct findings *findings)
{
    findings_add(findings, &wrong_address, 0,
                 "Your program used the I2C address %02Xh; the panel is at %02Xh.%s", used, right,
                 used >> 1 == right ? " Yours includes the read/write bit; shift it right by one."
                                    : "");
}

void miswiring_judge(const struct miswiring *seen, const struct pinout *pinout,
                     struct findings *findings)
{
    bool is_i2c = pinout->wiring->bus.kind == BUS_I2C;
    uint64_t blamed = 0;
    if (!seen->has_spi && !seen->has_i2c) {
        judge_busy(seen, pinout, findings);
        report_silence(seen, pinout, findings);
        return;
    }
    if (is_i2c ? !seen->has_i2c : !seen->has_spi) {
        findings_add(findings, &wrong_bus, 0,
                     "Your program used %s, but this panel is on %s. If the module has both, use a "
                     "profile with another \"bus\" setting.",
                     is_i2c ? "SPI" : "I2C", is_i2c ? "I2C" : "SPI");
        return;
    }
    if (is_i2c && !seen->was_addressed)
        report_address(seen->first_address, pinout->wiring->targets[CHIP_0], findings);
    if (pinout->is_by_name) {
        judge_named_pins(seen, pinout, findings);
        return;
    }
    if (!is_i2c) {
        blamed = judge_select(seen, pinout, findings);
        blamed |= judge_dc(seen, pinout, blamed, findings);
    }
    judge_reset(seen, pinout, blamed, findings);
    judge_busy(seen, pinout, findings);
}
