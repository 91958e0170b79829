"""The overview, and the views that every panel has."""

import base64
import gzip

import pytest
from harness import file_of
from PIL import Image
from playwright.sync_api import expect
from serving import eventually

MARKUP = '<img src=x onerror="document.title=1">'
HAND_OVER_FILE = """(target, [kind, base64]) => {
    const files = new DataTransfer();
    files.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], "ramp.png"));
    const options = {bubbles: true, cancelable: true, dataTransfer: files, clipboardData: files};
        target.dispatchEvent(new (kind === "drop" ? DragEvent : ClipboardEvent)(kind, options));
}"""


def ramp():
    """Sixteen bands of 40 columns, each one microLED level."""
    return Image.frombytes("L", (640, 480), bytes(17 * (x // 40) for x in range(640)) * 480)


def brightness_of(panel):
    return next(c["value"]["number"] for c in panel["controls"] if c["name"] == "brightness")


def test_the_overview_follows_every_panel(ui, server):
    page = ui.open(server)
    card = page.get_by_role("article", name="microled")
    expect(card).to_contain_text("Off")
    panels = server.call("PanelService/ListPanels")["panels"]
    for panel in panels:
        server.call("PanelService/ShowPattern", panel=panel["id"])
    server.call("LeaseService/AcquireLease", panel="microled", holder=MARKUP)
    expect(card).to_contain_text(MARKUP)
    expect(card).to_contain_text("Virtual")
    expect(page.get_by_text("On", exact=True)).to_have_count(len(panels))
    ui.inspect("overview")


def test_a_real_panel_says_that_its_picture_is_a_prediction(ui, start_paneld, tmp_path):
    server = start_paneld(config=f"[panel real]\nprofile = microled\nbridge = {tmp_path}/absent\n")
    ui.open(server)
    ui.sees("This is not a camera")
    ui.page.get_by_role("link", name="real").press("Enter")
    ui.sees("The bridge is not connected.")


def test_the_first_load_is_small_and_from_the_server_alone(ui, server):
    asked = []
    ui.context.on("request", lambda request: asked.append(request))
    ui.open(server, "scripts")
    expect(ui.field("Script")).to_be_visible()
    assert all(request.url.startswith(server.url) for request in asked)
    files = {request.url for request in asked if request.method == "GET"}
    sizes = [len(gzip.compress(server.http.get(url).content)) for url in files]
    assert len(sizes) >= 4
    assert sum(sizes) < 300_000
    policy = server.http.get(server.url).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


@pytest.mark.parametrize("way", ["pick", "drop", "paste"])
def test_a_picture_is_previewed_and_then_shown(ui, server, way):
    page = ui.open(server, "panels/microled")
    if way == "pick":
        ui.upload("Choose an image", "ramp.png", file_of(ramp()))
    else:
        file = base64.b64encode(file_of(ramp())).decode()
        ui.card("Live picture").evaluate(HAND_OVER_FILE, [way, file])
    expect(page.get_by_role("img", name="Preview")).to_have_js_property("naturalWidth", 640)
    assert server.panel("microled")["power"] == "POWER_OFF"
    ui.click("Show")
    ui.sees("Shown.")
    assert server.snapshot("microled").tobytes() == ramp().convert("RGB").tobytes()


def test_a_small_panel_is_enlarged_with_sharp_pixels(ui, server):
    server.call("PanelService/AddPanel", id="small", profile="ssd1306-128x32")
    page = ui.open(server, "panels/small")
    picture = page.get_by_role("img", name="The picture on small")
    expect(picture).to_have_css("image-rendering", "pixelated")


def test_the_probe_reads_pixels_by_keyboard(ui, server):
    server.show("microled", ramp())
    page = ui.open(server, "panels/microled")
    ui.choose("Zoom", "8×")
    for key in ["Shift+ArrowRight"] * 8 + ["ArrowDown"]:
        page.get_by_role("application").press(key)
    expect(page.get_by_label("Pixel value")).to_have_text("x 80, y 1: level 2")


def test_text_patterns_and_controls_reach_the_panel(ui, server):
    ui.open(server, "panels/microled")
    ui.field("Or type text").fill("Hello,\nbench")
    ui.click("Show")
    ui.sees("Shown.")
    lettering = server.snapshot("microled")
    assert lettering.getpixel((0, 0)) == (0, 0, 0)
    assert lettering.getextrema()[0] == (0, 255)

    ui.field("Mirror left and right").click()
    mirrored = lettering.transpose(Image.Transpose.FLIP_LEFT_RIGHT).tobytes()
    eventually(lambda: server.snapshot("microled").tobytes() == mirrored)
    ui.field("Brightness").fill("25")
    eventually(lambda: round(brightness_of(server.panel("microled"))) == 25)

    server.call("PanelService/Simulate", panel="microled", temperature={"celsius": 30})
    ui.click("Read now")
    expect(ui.page.get_by_label("Latest temperature")).to_have_text("30.0 °C")
    ui.click("Status")
    expect(ui.card("Measure").get_by_role("definition").first).to_be_visible()
    expect(ui.page.get_by_role("img", name="Temperature over time")).to_be_visible()
    ui.inspect("panel")

    ui.click("Solid")
    eventually(lambda: server.snapshot("microled").getextrema()[0] == (255, 255))
    ui.click("Power off")
    eventually(lambda: server.panel("microled")["power"] == "POWER_OFF")


def test_an_injected_fault_is_explained(ui, server):
    server.show("microled", ramp())
    ui.open(server, "panels/microled")
    ui.click("Why is it dark?")
    ui.sees("Nothing was found wrong.")
    ui.page.get_by_text("Break this virtual panel").click()
    ui.field("No panel").click()
    ui.sees("1 fault")
    ui.click("Why is it dark?")
    first = ui.card("Diagnosis").get_by_role("listitem").first
    expect(first).to_contain_text("One of these:")
    expect(first.get_by_role("listitem")).to_have_text(
        ["No panel is connected.", "A data line is stuck low.", "A supply rail does not come up."]
    )
    expect(ui.card("Diagnosis").get_by_text("Next:")).to_have_count(1)
    expect(first).to_contain_text("If no supply arrives, the flex is not seated.")
    ui.inspect("diagnosis")


def test_a_bad_file_is_refused_with_its_cause(ui, server):
    ui.expects_failed_calls = True
    ui.open(server, "panels/microled")
    ui.upload("Choose an image", "cut.png", file_of(ramp())[:200])
    expect(ui.page.get_by_role("alert")).to_contain_text("PNG")
    ui.inspect("refused")


def test_a_register_is_found_and_edited(ui, server):
    server.call("PanelService/PowerOn", panel="microled")
    page = ui.open(server, "panels/microled/registers")
    ui.field("Search").fill("current")
    expect(page).to_have_url(f"{server.url}/#/panels/microled/registers?search=current")
    page.locator("summary", has=page.get_by_text("CURRENT", exact=True)).click()
    ui.field("Bytes").fill("0x2a")
    ui.click("Write")
    ui.sees("Written.")
    read = server.call("RegisterService/ReadRegister", panel="microled", name="CURRENT")
    assert base64.b64decode(read["register"]["value"]) == b"\x2a"
    ui.field("Search").fill("")
    ui.inspect("registers")


def test_the_trace_follows_the_bus(ui, server):
    page = ui.open(server, "panels/microled/trace")
    ui.sees("No traffic yet")
    server.call("PanelService/PowerOn", panel="microled")
    expect(page.get_by_role("table", name="Steps")).to_contain_text("power on")
    expect(ui.card("Timing diagram")).to_contain_text("minus2v")
    ui.inspect("trace")
    assert b"$enddefinitions" in ui.download("This operation")


def test_many_tabs_leave_connections_free(ui, server):
    tabs = [ui.context.new_page() for _ in range(8)]
    for tab in tabs:
        tab.goto(f"{server.url}/#/panels/microled/trace")
    tabs[-1].get_by_role("button", name="Power on").click()
    for tab in tabs:
        expect(tab.get_by_role("region", name="PowerOn, decoded")).to_be_visible()
    late = ui.open(server).get_by_role("article", name="microled")
    expect(late.get_by_text("On", exact=True)).to_be_visible()
    expect(late).to_contain_text("Nothing")


@pytest.mark.parametrize("has_shared_workers", [True, False])
def test_it_reconnects_by_itself(ui, start_paneld, has_shared_workers):
    ui.expects_failed_calls = True
    if not has_shared_workers:
        ui.context.add_init_script("delete window.SharedWorker")
    first = start_paneld("--demo", "--fast")
    page = ui.open(first, "panels/microled")
    expect(page.get_by_role("heading", name="microled")).to_be_visible()
    first.stop()
    ui.sees("Disconnected.")
    if has_shared_workers:
        ui.inspect("disconnected")
    second = start_paneld("--demo", "--fast", "--listen", first.url.removeprefix("http://"))
    second.call("PanelService/PowerOn", panel="microled")
    expect(page.get_by_text("On", exact=True)).to_be_visible()
    expect(page.get_by_text("Disconnected")).to_have_count(0)


def test_a_server_with_no_panels_says_what_to_do(ui, start_paneld):
    server = start_paneld(config="[server]\n")
    ui.open(server)
    ui.sees("This server has no panels")
    ui.open(server, "panels/gone")
    ui.sees("There is no panel “gone”")
