"""What the page says of a panel goes away when it no longer holds."""

import io

import pytest
from PIL import Image, ImageStat
from playwright.sync_api import expect
from serving import eventually


def control(server, panel, name):
    return next(c["value"]["number"] for c in server.panel(panel)["controls"] if c["name"] == name)


def test_a_diagnosis_and_readings_end_with_a_change_or_a_restart(ui, colleague, server):
    ui.open(server, "panels/microled")
    colleague.open(server, "panels/microled")
    ui.click("Why is it dark?")
    ui.sees("No rail is switched on")
    colleague.click("Solid")
    colleague.sees("Shown.")
    ui.sees("The last diagnosis may no longer hold")
    ui.misses("No rail is switched on")

    readings = ui.card("Measure").get_by_role("definition")
    changes = (
        lambda: server.call("PanelService/Simulate", panel="microled", temperature={"celsius": 40}),
        lambda: ui.restart(server),
    )
    for change in changes:
        ui.click("Why is it dark?")
        ui.sees("Nothing was found wrong")
        ui.click("Status")
        expect(readings.first).to_be_visible()
        ui.sees("Nothing was found wrong")
        change()
        expect(readings).to_have_count(0)
        ui.misses("Nothing was found wrong")
        colleague.misses("Shown.")


def test_the_trace_starts_again_after_a_restart_and_says_what_it_leaves_out(ui, server):
    server.call("PanelService/PowerOn", panel="microled")
    ui.open(server, "panels/microled/trace")
    ui.field("Follow the newest").uncheck()
    ui.restart(server)
    ui.sees("No traffic yet")
    server.call("ScriptService/RunScript", panel="microled", script=b"power on")
    expect(ui.card("RunScript, decoded")).to_be_visible()
    ui.misses("only the newest")
    ui.go("Panels")
    for _ in range(200):
        server.call("ScriptService/RunScript", panel="microled", script=b"delay 1ms")
    ui.page.go_back()
    ui.sees("only the newest 200 operations")
    ui.inspect("long-trace")


def test_enter_writes_a_register_and_a_power_cycle_shows(ui, server):
    server.call("PanelService/PowerOn", panel="microled")
    page = ui.open(server, "panels/microled/registers?search=current")
    page.locator("summary", has=page.get_by_text("CURRENT", exact=True)).click()
    before = ui.field("CURRENT").input_value()
    ui.field("CURRENT").fill("37")
    ui.field("CURRENT").press("Enter")
    ui.sees("Written.")
    assert control(server, "microled", "current") == 37
    server.call("PanelService/PowerOff", panel="microled")
    server.call("PanelService/PowerOn", panel="microled")
    expect(ui.field("CURRENT")).to_have_value(before)
    ui.misses("Written.")


def test_a_waveforms_levels_are_used_and_taken_back(ui, server):
    server.call("PanelService/PowerOn", panel="epaper")
    before = [control(server, "epaper", name) for name in ("vsh", "frame_rate")]
    ui.open(server, "panels/epaper/waveforms")
    ui.field("VSH (V)").fill("10")
    ui.field("Frame rate (Hz)").fill("100")
    ui.field("With its levels").uncheck()
    ui.sees("To use 100 Hz")
    ui.field("VSH (V)").fill("11")
    ui.sees("Hz to 100 Hz")
    ui.inspect("waveform-levels")
    ui.click("Use this waveform")
    ui.sees("The next refresh uses it")
    assert [control(server, "epaper", name) for name in ("vsh", "frame_rate")] == [11, 100]
    ui.click("Back to the profile's")
    ui.sees("The profile's is back")
    assert [control(server, "epaper", name) for name in ("vsh", "frame_rate")] == before
    ui.misses("A restart of the server will lose")

    ui.click("Measure VCOM")
    ui.sees("Measured")
    server.call("PanelService/SetControl", panel="epaper", name="otp_waveform", value={"on": True})
    ui.sees("The waveform in the OTP sets VCOM")
    ui.click("Use this level")
    ui.sees("A full refresh will not use this value")
    ui.misses("VCOM is set")


def test_brightness_and_gamma_show_in_the_view_but_not_in_a_snapshot(ui, server):
    def seen():
        picture = ui.page.get_by_role("img", name="The picture on tft").screenshot()
        return ImageStat.Stat(Image.open(io.BytesIO(picture)).convert("L")).median[0]

    server.call("PanelService/ShowPattern", panel="tft", pattern="PATTERN_SOLID", colour="#808080")
    server.call("PanelService/SetBrightness", panel="tft", percent=100)
    ui.open(server, "panels/tft/gamma")
    eventually(lambda: seen() == 128)
    server.call("PanelService/SetBrightness", panel="tft", percent=22)
    ui.sees("22 % brightness is approximate")
    # On an sRGB screen, 22 % of the light is half the pixel value.
    assert seen() == pytest.approx(64, abs=3)
    server.call("PanelService/SetBrightness", panel="tft", percent=100)
    server.call("DsiService/WriteGamma", panel="tft", positive=[63] * 14)
    ui.sees("The effect of the gamma")
    assert seen() > 132
    assert server.snapshot("tft").getpixel((9, 9)) == (128, 128, 128)
    ui.inspect("tone")
    ui.field("Ideal colours").check()
    assert seen() == 128
