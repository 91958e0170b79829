"""Waveforms, VCOM, OTP, and a refresh as it happens."""

import base64

from playwright.sync_api import expect
from serving import eventually


def test_a_waveform_is_edited_tried_saved_and_used(ui, server):
    page = ui.open(server, "panels/epaper/waveforms")
    verdict = page.get_by_label("Duration and balance")
    # The user guide's black and white example.
    expect(verdict).to_have_text("188 frames, 3.76 s, DC balanced")
    ui.click("Try it")
    ui.sees("Every pixel reached its colour.")

    frames = ui.field("Group 1 phase 1 frames")
    frames.fill(str(int(frames.input_value()) + 12))
    expect(verdict).to_contain_text("not DC balanced")
    edited = verdict.inner_text()
    ui.click("Use this waveform")
    ui.sees("The next refresh uses it.")
    analysis = server.call("WaveformService/ReadWaveform", panel="epaper")["analysis"]
    assert edited.startswith(f"{analysis['frames']} frames")
    assert "balanced" not in analysis

    ui.field("Save as").fill("longer")
    ui.click("Save")
    ui.sees("version 1")
    ui.click("Try it")
    ui.sees("16 of 16")
    ui.inspect("waveforms")
    page.reload()
    ui.click("longer")
    expect(verdict).to_have_text(edited)


def test_vcom_is_measured_and_adopted(ui, server):
    server.call("PanelService/PowerOn", panel="epaper")
    ui.open(server, "panels/epaper/waveforms")
    ui.click("Measure VCOM")
    volts = float(ui.page.get_by_text("Measured ").inner_text().split()[1])
    ui.click("Use this level")
    ui.sees("VCOM is set.")
    vcom = next(c for c in server.panel("epaper")["controls"] if c["name"].startswith("vcom"))
    assert round(vcom["value"]["number"], 2) == volts


def test_a_burn_takes_the_typed_words(ui, server):
    def otp():
        return base64.b64decode(server.call("OtpService/ReadOtp", panel="epaper")["data"])

    server.call("PanelService/PowerOn", panel="epaper")
    blank = otp()
    page = ui.open(server, "panels/epaper/otp")
    ui.click("Read the chip")
    ui.sees("This bank is blank.")
    ui.click("Build from the profile")
    ui.sees("would change")
    image = ui.download("Save the image")
    ui.click("Prepare the burn")
    ui.field("Confirmation").fill("burn")
    ui.field("Confirmation").press("Enter")
    expect(page.get_by_role("button", name="Burn for good")).to_be_disabled()
    ui.inspect("otp")
    assert otp() == blank

    ui.field("Confirmation").fill("burn epaper bank 0")
    ui.click("Burn for good")
    ui.sees("Burned, and verified")
    ui.sees("0 bytes would change")
    assert otp()[:16] == image[:16] != blank[:16]


def test_a_long_refresh_plays_out_and_can_be_cancelled(ui, start_paneld):
    ui.expects_failed_calls = True
    server = start_paneld(config="[panel red]\nprofile = epaper-red\n")
    page = ui.open(server, "panels/red")
    ui.click("Test card")
    expect(page.get_by_role("progressbar")).to_be_visible()
    glass = page.get_by_role("img", name="The picture on red")
    seen = set()
    eventually(lambda: seen.add(glass.screenshot()) or len(seen) > 3)
    expect(page.get_by_text("On", exact=True)).to_be_visible()
    ui.click("Cancel")
    expect(page.get_by_role("alert")).to_contain_text("Cancelled")
    assert server.panel("red")["power"] == "POWER_OFF"


def test_tables_that_share_their_timing_are_edited_together(ui, start_paneld):
    server = start_paneld("--fast", config="[panel p]\nprofile = ssd1680-122x250\n")
    ui.expects_failed_calls = True
    page = ui.open(server, "panels/p/waveforms")
    ui.sees("The one in use could not be read")
    verdict = page.get_by_label("Duration and balance")
    expect(verdict).to_have_text("110 frames, 2.2 s, DC balanced")
    ui.field("Group 2 repeats of phases 1 and 2").fill("2")
    ui.field("Group 2 frame rate (Hz)").fill("100")
    ui.field("Group 3 phase 1 frames").fill("30")
    # 25 and 30 frames at 50 Hz, and 3 times 2 times 20 at 100 Hz.
    expect(verdict).to_have_text("175 frames, 2.3 s, not DC balanced")
    ui.click("Try it")
    ui.sees("Every pixel reached its colour.")
    ui.click("Use this waveform")
    ui.sees("The next refresh uses it.")
    tables = server.call("WaveformService/ReadWaveform", panel="p")["analysis"]["tables"]
    assert [table["frames"] for table in tables] == [175] * 5
    expect(ui.card("VCOM")).to_have_count(0)
    ui.sees("16 of 16")
    ui.inspect("shared-timing")
