"""Drafts outlast a change of view, and work on a panel outlasts a reload."""

import io

from epaper_bench import push_tables
from harness import file_of
from PIL import Image
from playwright.sync_api import expect
from serving import eventually

SMALL_EPAPER = "[panel p]\nprofile = epaper\nwidth = 96\nheight = 64\n"


def test_drafts_outlast_a_change_of_view(ui, server):
    server.call("PanelService/PowerOn", panel="tft")
    page = ui.open(server, "panels/tft")
    ui.upload("Choose an image", "photo.png", file_of(Image.new("RGB", (8, 8), "red")))
    ui.choose("Rotate", "90°")
    ui.go("Timing")
    ui.field("H front porch").fill("77")
    ui.go("Gamma")
    ui.click("Read from the panel")
    ui.field("positive tap 7").fill("3")
    ui.open(server, "panels/epaper/waveforms")
    ui.field("Group 1 phase 1 frames").fill("33")

    ui.open(server, "panels/tft")
    ui.sees("Preview of photo.png")
    expect(ui.field("Rotate").locator("option:checked")).to_have_text("90°")
    expect(page.get_by_role("link", name="Self-test", exact=True)).to_be_visible()
    ui.go("Timing")
    expect(ui.field("H front porch")).to_have_value("77")
    ui.go("Gamma")
    expect(ui.field("positive tap 7")).to_have_value("3")
    ui.sees("These codes are your draft")
    ui.open(server, "panels/epaper/waveforms")
    expect(ui.field("Group 1 phase 1 frames")).to_have_value("33")
    asked = ui.questions(accept=False)
    ui.click("The full one in use")
    assert asked == ["Your waveform is not saved. Replace it?"]
    expect(ui.field("Group 1 phase 1 frames")).to_have_value("33")

    ui.click("Use this waveform")
    ui.sees("The next refresh uses it")
    ui.go("Trace")
    source = {"script": push_tables(15).encode()}
    server.call("WaveformService/WriteWaveform", panel="epaper", source=source)
    ui.go("Waveforms")
    expect(ui.field("Group 1 phase 1 frames")).to_have_value("15")


def test_opening_a_script_asks_only_if_work_would_be_lost(ui, server):
    server.call("LibraryService/SaveDocument", kind=1, name="theirs", content=b"cmd 29")
    ui.open(server, "scripts")
    ui.field("Script").fill("cmd 11")
    asked = ui.questions(accept=False)
    ui.click("theirs")
    ui.upload("Open a file", "other.panel", b"cmd 28")
    eventually(lambda: ui.page.title() and len(asked) == 2)
    expect(ui.field("Script")).to_contain_text("cmd 11")
    ui.field("Save as").fill("mine")
    ui.click("Save")
    expect(ui.page.get_by_text("Saved.", exact=True)).to_be_visible()
    ui.click("theirs")
    expect(ui.field("Script")).to_contain_text("cmd 29")
    assert len(asked) == 2

    ui.click("Save")
    expect(ui.page.get_by_text("Saved.", exact=True)).to_be_visible()
    ui.field("Script").fill("cmd 10")
    expect(ui.page.get_by_text("Saved.", exact=True)).to_have_count(0)


def test_a_refresh_runs_to_its_end_after_a_reload(ui, start_paneld):
    server = start_paneld(config=SMALL_EPAPER)
    page = ui.open(server, "panels/p")
    ui.choose("Colour", "black")
    events = server.stream("PanelService/WatchEvents", panel="p")
    next(events)
    ui.click("Solid")
    steps = (event["progress"] for event in events if "progress" in event)
    next(step for step in steps if step.get("fraction"))
    page.reload()
    assert "errorCode" not in next(step for step in steps if step.get("finished"))
    events.close()
    assert server.snapshot("p").getextrema()[0] == (0, 0)


def test_power_off_says_that_it_waits_and_can_cancel(ui, start_paneld):
    server = start_paneld(config=SMALL_EPAPER)
    ui.expects_failed_calls = True
    server.call("PanelService/PowerOn", panel="p")
    page = ui.open(server, "panels/p/scripts")
    ui.field("Script").fill("delay 600s")
    ui.click("Run")
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.reload()
    ui.click("Power off")
    ui.sees("Power off is waiting")
    ui.inspect("power-off-waits")
    ui.click("Cancel the work and power off now")
    ui.misses("Power off is waiting")
    expect(page.locator(".page-heading").get_by_text("Off", exact=True)).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_an_animation_can_be_stopped_after_a_reload(ui, start_paneld):
    server = start_paneld("--fast", config="[panel p]\nprofile = ssd1306-128x64\n")
    frames = [Image.new("L", (8, 8), level) for level in (0, 255)]
    file = io.BytesIO()
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=300, loop=0)
    page = ui.open(server, "panels/p")
    ui.upload("Choose an image", "blink.gif", file.getvalue())
    ui.click("Play")
    ui.sees("Playing.")
    page.reload()
    ui.click("Stop")
    ui.misses("Playing.")
    assert not server.call("FrameService/GetPlayback", panel="p")["playback"].get("animating")
