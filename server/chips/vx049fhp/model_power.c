/* The VX049FHP's power sequence, T1 to T11. Only its table is legible, not its figures. */
#include "base/clock.h"
#include "base/text.h"
#include "chips/vx049fhp/model.h"
#include "dsi/dcs.h"

#define BETWEEN_RAILS_NS NS_PER_MS /* T1, T2 and T11 */
#define RELOAD_NS (VX_RELOAD_MS * NS_PER_MS)
#define LAST_RESET_NS NS_PER_MS /* T10 */

enum {
    WAKE_FRAMES = 2, /* T6 */
    FREE_RUNNING_HZ = 60,
};

static const struct rule rail_order = {"vx049fhp.rail-order", SEVERITY_HAZARD, VX_SECTION("8.1")};
static const struct rule reload_wait = {"vx049fhp.reload-wait", SEVERITY_ERROR, VX_SECTION("8.1")};
static const struct rule no_reset = {"vx049fhp.no-reset", SEVERITY_ERROR, VX_SECTION("4.1")};
static const struct rule frame_wait = {"vx049fhp.frame-wait", SEVERITY_WARNING, VX_SECTION("8.1")};
static const struct rule abrupt_off = {"vx049fhp.abrupt-power-off", SEVERITY_WARNING,
                                       VX_SECTION("8.1")};

static const struct vx049fhp_state *state_of(const struct dsi_model *panel)
{
    return &((const struct vx049fhp_model *)panel)->state;
}

uint64_t vx049fhp_frame_ns(const struct dsi_model *panel)
{
    double refresh_hz = panel->stream.frame ? video_refresh_hz(&panel->stream.mode) : 0;
    return (uint64_t)((double)NS_PER_S / (refresh_hz >= 1 ? refresh_hz : FREE_RUNNING_HZ));
}

/* `supply` may be switched once `earlier` has been switched the same way for `least_ns`. */
static void check_order(struct dsi_model *panel, size_t supply, bool on, size_t earlier,
                        uint64_t least_ns, const char *name)
{
    const struct dsi_supply *supplies = panel->chip->supplies;
    const char *way = on ? "on" : "off";
    uint64_t waited_ns = dsi_model_since_ns(panel, panel->supplies[earlier].changed_ns);
    if (panel->supplies[earlier].is_on != on)
        model_report(&panel->model, &rail_order,
                     "%s is switched %s before %s, against %s. Use \"power %s\".",
                     supplies[supply].label, way, supplies[earlier].label, name, way);
    else if (waited_ns < least_ns)
        model_report(&panel->model, &rail_order,
                     "%s is switched %s %s after %s, and %s is at least %s. Add a delay.",
                     supplies[supply].label, way, text_duration(waited_ns).text,
                     supplies[earlier].label, name, text_duration(least_ns).text);
}

static void check_shutdown(struct dsi_model *panel, size_t supply)
{
    uint64_t asleep_ns = dsi_model_since_ns(panel, state_of(panel)->slept_ns);
    uint64_t reset_ns = panel->is_in_reset ? dsi_model_since_ns(panel, panel->reset_changed_ns) : 0;
    if (panel->state.is_awake || asleep_ns < vx049fhp_frame_ns(panel))
        model_report(&panel->model, &abrupt_off,
                     "%s is switched off before the panel has slept for a frame (T8). Send 28h and "
                     "10h, each with a delay, or call PowerOff.",
                     panel->chip->supplies[supply].label);
    else if (supply == SUPPLY_LOGIC && reset_ns < LAST_RESET_NS)
        model_report(&panel->model, &abrupt_off,
                     "VDDI is switched off after %s of reset, and T10 is at least 1 ms. Send "
                     "\"reset low\" before \"power off\".",
                     text_duration(reset_ns).text);
}

void vx049fhp_switch_supply(struct dsi_model *panel, size_t supply, bool on)
{
    if (on && supply != SUPPLY_LOGIC)
        check_order(panel, supply, on, supply - 1, BETWEEN_RAILS_NS,
                    supply == SUPPLY_AVDD ? "T1" : "T2");
    else if (!on && supply == SUPPLY_AVDD)
        check_order(panel, supply, on, SUPPLY_AVEE, 0, "T9");
    else if (!on && supply == SUPPLY_LOGIC)
        check_order(panel, supply, on, SUPPLY_AVDD, BETWEEN_RAILS_NS, "T11");
    if (!on)
        check_shutdown(panel, supply);
}

static void check_frames(struct dsi_model *panel, uint64_t from_ns, unsigned frames,
                         const char *later, const char *earlier, const char *name)
{
    uint64_t waited_ns = dsi_model_since_ns(panel, from_ns);
    uint64_t least_ns = frames * vx049fhp_frame_ns(panel);
    if (waited_ns < least_ns)
        model_report(&panel->model, &frame_wait,
                     "%s came %s after %s, and %s is at least %s. Add a delay.", later,
                     text_duration(waited_ns).text, earlier, name, text_duration(least_ns).text);
}

void vx049fhp_check_waits(struct dsi_model *panel, uint8_t opcode)
{
    const struct vx049fhp_state *state = state_of(panel);
    uint64_t waited_ns = dsi_model_since_ns(panel, panel->reset_changed_ns);
    if (!panel->has_been_reset)
        model_report(&panel->model, &no_reset,
                     "Command %02Xh was sent with no reset since power-on. Hold reset low for 1 "
                     "ms, then wait 20 ms.",
                     opcode);
    else if (waited_ns < RELOAD_NS)
        model_report(&panel->model, &reload_wait,
                     "Command %02Xh came %s after the reset, and the chip reloads its settings for "
                     "20 ms (T4). Add a delay.",
                     opcode, text_duration(waited_ns).text);
    if (opcode == DCS_DISPLAY_ON && panel->state.is_awake && !panel->state.is_display_on)
        check_frames(panel, state->woke_ns, WAKE_FRAMES, "Display-on", "sleep-out", "T6");
    if (opcode == DCS_SLEEP_IN && panel->state.is_awake)
        check_frames(panel, state->display_off_ns, 1, "Sleep-in", "display-off", "T7");
}
