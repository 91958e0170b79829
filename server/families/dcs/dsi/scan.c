/* Where a DSI panel's scan is. */
#include "base/clock.h"
#include "dsi/dcs.h"
#include "families/dcs/dsi/model.h"

/* Line 0 is the first of the sync pulse, and each line starts with its blanking. */
struct scan {
    uint64_t line_ns;
    uint64_t blanking_ns;
    uint32_t lines;
    uint32_t line;
    uint64_t into_line_ns;
};

static bool find_scan(const struct dsi_model *panel, struct scan *scan)
{
    const struct video_mode *mode = &panel->stream.mode;
    if (!panel->dcs.chip.is_awake || !dsi_link_picture(panel) || !mode->pixel_clock_hz)
        return false;
    uint32_t clocks = video_axis_total(&mode->horizontal);
    uint64_t elapsed_ns = dsi_base(panel)->now_ns - panel->stream.started_ns;
    scan->line_ns = MAX(clocks * NS_PER_S / mode->pixel_clock_hz, 1);
    scan->blanking_ns = (clocks - mode->horizontal.active) * NS_PER_S / mode->pixel_clock_hz;
    scan->lines = video_axis_total(&mode->vertical);
    scan->line = elapsed_ns / scan->line_ns % scan->lines;
    scan->into_line_ns = elapsed_ns % scan->line_ns;
    return true;
}

uint32_t dsi_scan_line(const struct dsi_model *panel)
{
    struct scan scan;
    return find_scan(panel, &scan) ? scan.line : 0;
}

/* The lines of each frame in which the tearing signal is high throughout. */
struct pulse {
    uint32_t first_line;
    uint32_t lines;
    bool marks_each_line;
};

static struct pulse find_pulse(const struct dsi_model *panel, const struct scan *scan)
{
    const struct video_axis *axis = &panel->stream.mode.vertical;
    uint32_t chosen = dcs_byte(dsi_base(panel), 0, DCS_TEARING_LINE, 0) << 8 |
                      dcs_byte(dsi_base(panel), 0, DCS_TEARING_LINE, 1);
    bool marks_lines = dcs_byte(dsi_base(panel), 0, DCS_TEARING_ON, 0) & DCS_TEARING_EACH_LINE;
    uint32_t first =
        chosen + (panel->hooks->counts_line_from_picture ? axis->sync + axis->back_porch : 0);
    if (chosen && !marks_lines)
        return (struct pulse){first, chosen < scan->lines};
    return (struct pulse){scan->lines - axis->front_porch, scan->lines - axis->active, marks_lines};
}

static uint32_t lines_into(const struct pulse *pulse, const struct scan *scan)
{
    return (scan->line + scan->lines - pulse->first_line % scan->lines) % scan->lines;
}

bool dsi_tearing_level(const struct dsi_model *panel)
{
    struct scan scan;
    if (!panel->dcs.modes.is_tearing || !find_scan(panel, &scan))
        return false;
    struct pulse pulse = find_pulse(panel, &scan);
    return lines_into(&pulse, &scan) < pulse.lines ||
           (pulse.marks_each_line && scan.into_line_ns < scan.blanking_ns);
}

uint64_t dsi_tearing_change_ns(const struct dsi_model *panel)
{
    struct scan scan;
    if (!panel->dcs.modes.is_tearing || !find_scan(panel, &scan))
        return MODEL_NEVER;
    struct pulse pulse = find_pulse(panel, &scan);
    uint64_t line_start_ns = dsi_base(panel)->now_ns - scan.into_line_ns;
    uint32_t into = lines_into(&pulse, &scan);
    if (!pulse.lines)
        return MODEL_NEVER;
    if (pulse.marks_each_line)
        return line_start_ns +
               (scan.into_line_ns < scan.blanking_ns ? scan.blanking_ns : scan.line_ns);
    return line_start_ns + ((into < pulse.lines ? pulse.lines : scan.lines) - into) * scan.line_ns;
}
