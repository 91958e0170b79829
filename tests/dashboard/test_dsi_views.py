"""The timing calculator, gamma, BIST and the active area."""

from playwright.sync_api import expect
from serving import eventually


def test_a_mode_outside_the_limits_is_mended(ui, server):
    page = ui.open(server, "panels/tft/timing")
    verdict = page.get_by_label("Verdict")
    expect(verdict).to_contain_text("takes this mode")
    ui.field("H front porch").fill("900")
    expect(page.get_by_role("row", name="Horizontal front porch")).to_contain_text("Outside")
    ui.inspect("timing")
    ui.click("Take the nearest that fits")
    expect(verdict).to_contain_text("takes this mode")
    expect(ui.card("As code")).to_contain_text("hdisplay = 1024")


def test_a_chip_with_no_known_limits_is_not_said_to_take_a_mode(ui, server):
    server.call("PanelService/AddPanel", id="common", profile="st7701-480x800")
    page = ui.open(server, "panels/common/timing")
    expect(page.get_by_label("Verdict")).to_contain_text("not all limits are known")


def test_gamma_is_fitted_edited_and_written(ui, server):
    server.call("PanelService/PowerOn", panel="tft")
    page = ui.open(server, "panels/tft/gamma")
    ui.click("Read from the panel")
    expect(page.get_by_role("img", name="Gamma curves")).to_be_visible()
    ui.field("Target").fill("0 0.38 0.55 0.7 1")
    ui.click("Fit")
    ui.sees("The fit is off by")
    ui.field("positive tap 7").fill("31")
    ui.click("Write to the panel")
    ui.sees("Written.")
    held = server.call("DsiService/ReadGamma", panel="tft")
    assert (held["positive"][6], held["negative"][6]) == (31, 31)
    ui.inspect("gamma")


def test_the_area_is_drawn_and_set_and_bist_lights_it(ui, server):
    server.call("PanelService/PowerOn", panel="oled")
    page = ui.open(server, "panels/oled/glass")
    for label, value in {
        "Width": 1280,
        "Height": 720,
        "Start x": 300,
        "Start y": 200,
        "Shift x": 6,
    }.items():
        ui.field(label).fill(str(value))
    expect(page.get_by_role("img", name="The lit area")).to_contain_text("1280×720 at 306, 200")
    ui.click("Set the area")
    ui.sees("The video must now be 1280×720.")
    ui.choose("Self-test", "colour-bars")
    eventually(lambda: server.snapshot("oled").getbbox())
    assert server.call("DsiService/GetActiveArea", panel="oled")["area"]["shiftXPx"] == 6
    ui.inspect("area")
