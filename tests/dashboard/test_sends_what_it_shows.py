"""The page sends the value that it shows, once, or it sends nothing and says why."""

import base64
import re

import pytest
from playwright.sync_api import expect

TWO_SEQUENCES = b"""
void panel_init(void) { write_cmd(0x06); write_cmd(0x46); write_data(0x11); }
void panel_dim(void) { write_cmd(0x06); write_cmd(0x46); write_data(0x05); }
"""
LOSES_A_COMMAND = b"""void panel_init(void) {
    write_cmd(0x06);
    write_cmd(0x36); write_data(FROM_A_MISSING_HEADER);
    write_cmd(0x46); write_data(0x11);
}
"""
# Each key is a task of its own, and no frame is drawn between them, as on a busy machine.
TYPE_BETWEEN_FRAMES = """async (editor, text) => {
    for (const letter of text) {
        document.execCommand("insertText", false, letter);
        await new Promise((go) => setTimeout(go));
    }
}"""


def current(server):
    read = server.call("RegisterService/ReadRegister", panel="microled", name="CURRENT")
    return base64.b64decode(read["register"]["value"])[0]


def open_current(ui, server):
    server.call("PanelService/PowerOn", panel="microled")
    page = ui.open(server, "panels/microled/registers?search=current")
    page.locator("summary", has=page.get_by_text("CURRENT", exact=True)).click()


def open_scripts(ui, server):
    server.call("PanelService/PowerOn", panel="microled")
    return ui.open(server, "panels/microled/scripts")


def test_a_register_field_out_of_range_is_not_written(ui, server):
    open_current(ui, server)
    writes = ui.calls_to("WriteRegister")
    ui.type("CURRENT", "100")
    ui.click("Write")
    ui.sees("Enter a whole number from 0 to 63.")
    expect(ui.page.get_by_role("alert")).to_contain_text("Nothing was sent.")
    ui.inspect("invalid-register")
    assert writes == []

    ui.type("CURRENT", "37")
    expect(ui.page.get_by_role("alert")).to_have_count(0)
    ui.click("Write")
    ui.sees("Written.")
    assert current(server) == 37
    ui.type("CURRENT", "38")
    expect(ui.page.get_by_text("Written.")).to_have_count(0)


def test_a_registers_bytes_and_fields_never_disagree(ui, server):
    open_current(ui, server)
    ui.type("CURRENT", "37")
    expect(ui.field("Bytes")).to_have_value("")
    ui.type("Bytes", "2A")
    expect(ui.field("CURRENT")).to_have_value("")
    ui.click("Write")
    expect(ui.field("CURRENT")).to_have_value("42")
    assert current(server) == 42


@pytest.mark.parametrize(
    ("view", "label", "text", "allowed", "button", "call"),
    [
        ("tft/gamma", "positive tap 7", "70", "0 to 63", "Write to the panel", "WriteGamma"),
        ("tft/gamma", "positive tap 7", "3.5", "0 to 63", "Write to the panel", "WriteGamma"),
        ("epaper/waveforms", "Group 1 phase 1 frames", "300", "0 to 255", "Try it", "TryWaveform"),
        ("epaper/waveforms", "Group 1 repeats", "", "0 to 255", "Save", "SaveDocument"),
        ("epaper/waveforms", "VCOM (V)", "0", "-3 to -0.1", "Use this waveform", "WriteWaveform"),
        ("epaper/otp", "Version", "70000", "0 to 65535", "Build from the profile", "BuildOtpImage"),
        ("oled/glass", "Width", "-800", "1 to 1920", "Set the area", "SetActiveArea"),
    ],
)
def test_an_invalid_number_blocks_its_action(ui, server, view, label, text, allowed, button, call):
    server.call("PanelService/PowerOn", panel=view.split("/")[0])
    page = ui.open(server, f"panels/{view}")
    if "gamma" in view:
        ui.click("Read from the panel")
    if button == "Save":
        ui.field("Save as").fill("mine")
    calls = ui.calls_to(call)
    ui.type(label, text)
    ui.click(button)
    expect(page.get_by_role("alert")).to_contain_text(f"“{label}” takes")
    expect(ui.field(label)).to_have_accessible_description(re.compile(allowed))
    expect(ui.field(label)).to_have_value(text)
    expect(ui.field(label)).to_be_focused()
    assert calls == []
    if text == "300":
        ui.inspect("invalid-waveform")


def test_an_invalid_number_leaves_no_part_of_itself_behind(ui, server):
    ui.open(server, "panels/epaper/waveforms")
    frames = ui.field("Group 1 phase 1 frames")
    before = frames.input_value()
    ui.type("Group 1 phase 1 frames", "300")
    ui.choose("Table", "VCOM")
    ui.choose("Table", "White to white")
    expect(frames).to_have_value(before)
    expect(ui.page.get_by_label("Duration and balance")).to_contain_text("188 frames")


def test_a_porch_of_zero_exports_nothing(ui, server):
    ui.open(server, "panels/tft/timing")
    expect(ui.card("As code")).to_be_visible()
    ui.type("H front porch", "0")
    ui.sees("Enter a whole number from 1 to")
    expect(ui.card("As code")).to_have_count(0)
    ui.inspect("invalid-timing")
    ui.click("Empty the fields")
    expect(ui.field("H front porch")).to_have_value("")
    expect(ui.card("As code")).to_be_visible()


def test_a_control_shows_the_step_that_the_chip_took(ui, server):
    """VCOM has steps of 50 mV, so the second value changes nothing on the chip."""
    server.call("PanelService/PowerOn", panel="epaper")
    ui.open(server, "panels/epaper")
    for typed in ("-1.51", "-1.49"):
        ui.type("VCOM (V)", typed)
        ui.field("VCOM (V)").press("Enter")
        expect(ui.field("VCOM (V)")).to_have_value("-1.5")


def test_a_rounded_level_is_pointed_out(ui, server):
    ui.open(server, "panels/epaper/waveforms")
    ui.type("VCOM (V)", "-1.51")
    ui.sees("VCOM: the chip has no step at -1.51 V, so -1.5 V is used.")
    ui.sees("VCOM will change from -2.3 V to -1.5 V.")
    ui.click("Use this waveform")
    ui.misses("will change")


def test_a_decimal_comma_is_not_read_as_two_points(ui, server):
    page = ui.open(server, "panels/tft/gamma")
    ui.field("Target").fill("0 0,1 1")
    ui.click("Fit")
    expect(page.get_by_role("alert")).to_contain_text("as in 0 0.4 1")


@pytest.mark.parametrize("edit", ["version", "invalid version", "bank"])
def test_an_edit_voids_an_otp_image(ui, server, edit):
    server.call("PanelService/PowerOn", panel="epaper")
    page = ui.open(server, "panels/epaper/otp")
    ui.click("Build from the profile")
    ui.click("Prepare the burn")
    expect(ui.field("Confirmation")).to_be_visible()
    if edit == "bank":
        ui.choose("Bank", "Bank 1")
    else:
        ui.field("Version").fill("7" if edit == "version" else "70000")
    expect(ui.field("Confirmation")).to_have_count(0)
    expect(page.get_by_role("button", name="Prepare the burn")).to_be_disabled()


def test_a_burn_says_what_it_holds_and_what_was_tuned_since(ui, server):
    server.call("PanelService/PowerOn", panel="epaper")
    server.call("PanelService/SetControl", panel="epaper", name="vcom", value={"number": -2.5})
    page = ui.open(server, "panels/epaper/waveforms")
    ui.type("Group 1 repeats", "2")
    ui.click("Use this waveform")
    ui.sees("The next refresh uses it.")

    ui.open(server, "panels/epaper/otp")
    ui.type("Version", "7")
    ui.click("Build from the profile")
    ui.click("Prepare the burn")
    expect(ui.card("Burn")).to_contain_text("Bank 0 of the JD79686A of epaper will hold:Version 7.")
    differences = page.get_by_role("table", name="Image and panel")
    vcom, waveform = (
        differences.get_by_role("row", name=re.compile(f"^{name} "))
        for name in ("VCOM", "Waveform")
    )
    expect(vcom.last.get_by_role("cell").last).to_have_text("-2.5 V")
    expect(waveform.last.get_by_role("cell")).to_contain_text(["188 frames", "White to white"])
    ui.inspect("otp-differs")

    ui.click("Build with the waveform in use")
    expect(differences).to_have_count(0)
    ui.click("Prepare the burn")
    ui.field("Confirmation").fill("burn epaper bank 0")
    expect(vcom.or_(waveform)).to_have_count(0)
    ui.click("Burn for good")
    ui.sees("Burned, and verified")
    dump = server.call("OtpService/ReadOtp", panel="epaper")["data"]
    bank = server.call("OtpService/ParseOtp", panel="epaper", dump=dump)["banks"][0]
    assert bank["version"] == 7
    cold_and_warm = [stored["waveform"]["supply"]["vcomV"] for stored in bank["ranges"]]
    assert cold_and_warm == pytest.approx([-2.5, -2.5])


def test_a_burn_from_a_file_names_its_version_and_its_chip(ui, start_paneld):
    settings = "profile = epaper\ncascade = on\nwidth = 1296\n"
    server = start_paneld("--fast", config=f"[panel wide]\n{settings}")
    slave = {"panel": "wide", "chipSelect": "CHIP_SELECT_SECOND"}
    image = server.call("OtpService/BuildOtpImage", version=9, **slave)["image"]
    server.call("PanelService/PowerOn", panel="wide")
    ui.open(server, "panels/wide/otp")
    ui.choose("Chip", "Second (slave, right)")
    ui.upload("Open an image", "slave.bin", base64.b64decode(image))
    ui.click("Prepare the burn")
    expect(ui.card("Burn")).to_contain_text("second (slave, right) JD79686A of wide")
    expect(ui.card("Burn")).to_contain_text("Version 9.")
    expect(ui.card("Backups")).to_contain_text("Second (slave, right)")
    ui.field("Confirmation").fill("burn wide bank 0")
    ui.field("Confirmation").press("Enter")
    ui.sees("Burned, and verified")
    ui.inspect("cascade-backups")
    entries = server.call("HistoryService/ListAuditEntries", panel="wide")["entries"]
    [burn] = [entry for entry in entries if entry["action"] == "BurnOtp"]
    assert burn["detail"].startswith("chip=second bank=0 ")


def test_the_editor_keeps_every_key(ui, server):
    ui.expects_failed_calls = True  # half a line may be checked
    ui.open(server, "scripts")
    line = "cmd 11 22 33 44 55 66 77 88 99 AA BB CC DD EE FF"
    editor = ui.field("Script")
    editor.click()
    editor.evaluate(TYPE_BETWEEN_FRAMES, line)
    expect(editor).to_have_text(line)
    editor.press_sequentially(" 01 02 03 04", delay=30)
    for _ in " 03 04":
        ui.page.keyboard.down("Backspace")
    expect(editor).to_have_text(f"{line} 01 02")


@pytest.mark.parametrize("way", ["tab", "reload"])
def test_the_chosen_sequence_stays_chosen(ui, server, way):
    page = open_scripts(ui, server)
    ui.upload("Open a file", "panel.c", TWO_SEQUENCES)
    ui.choose("Sequence", "panel_dim (2 commands)")
    if way == "tab":
        page.get_by_role("link", name="Trace").click()
        expect(ui.card("Operations")).to_be_visible()
        page.go_back()
    else:
        page.reload()
    ui.click("Run")
    ui.sees("It has run.")
    assert current(server) == 0x05


def test_a_held_version_keeps_its_sequence(ui, server):
    open_scripts(ui, server)
    ui.upload("Open a file", "panel.c", TWO_SEQUENCES)
    ui.choose("Sequence", "panel_dim (2 commands)")
    ui.click("Hold this version")
    ui.sees("Both leave the registers the same.")


def test_run_asks_before_it_sends_a_file_that_lost_a_command(ui, server):
    page = open_scripts(ui, server)
    runs = ui.calls_to("RunScript")
    ui.upload("Open a file", "panel.c", LOSES_A_COMMAND)
    questions = []
    ui.answer = lambda dialog: questions.append(dialog.message) or dialog.dismiss()
    with page.expect_event("dialog"):
        ui.click("Run")
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_enabled()
    assert re.search("Line 3: .*FROM_A_MISSING_HEADER", questions[0])
    assert runs == []
    expect(page.get_by_text("It has run.")).to_have_count(0)

    ui.answer = lambda dialog: dialog.accept()
    ui.click("Run")
    expect(page.get_by_text("It has run. But there are errors")).to_have_class("error")
    assert current(server) == 0x11
    ui.inspect("run-with-a-loss")


def test_only_the_script_that_was_refused_can_be_forced(ui, server):
    ui.expects_failed_calls = True
    page = open_scripts(ui, server)
    ui.field("Script").fill("cmd 06\ncmd 82 00 00 00 01\n")
    ui.click("Run")
    force = page.get_by_role("button", name="Run in spite of the hazard")
    expect(force).to_be_visible()
    ui.field("Script").fill("cmd 06\ncmd 82 00 00 00 02\n")
    expect(force).to_have_count(0)


def test_a_double_click_runs_a_script_once(ui, server):
    page = open_scripts(ui, server)
    runs = ui.calls_to("RunScript")
    ui.field("Script").fill("cmd 06\n")
    run = page.get_by_role("button", name="Run", exact=True)
    run.click()
    ui.sees("It has run.")
    # The second click of a slow double click, which comes after the answer.
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    ui.click("Dry run")
    ui.sees("nothing was sent")
    assert len(runs) == 2

    run.evaluate("(button) => [button.click(), button.click()]")
    ui.sees("It has run.")
    expect(run).to_be_enabled()
    assert len(runs) == 3


def test_a_new_secret_outlasts_a_double_click_and_a_refusal(ui, server):
    ui.expects_failed_calls = True
    page = ui.open(server, "lab/tokens")
    requests = ui.calls_to("CreateToken")
    ui.field("Name").fill("ci")
    page.get_by_role("button", name="Make a token").dblclick()
    secret = page.get_by_role("status").locator("pre").inner_text()
    assert len(requests) == 1
    ui.click("Make a token")
    expect(page.get_by_role("alert")).to_be_visible()
    ui.sees(secret)


def test_break_ends_only_the_lease_that_it_names(ui, server):
    ui.expects_failed_calls = True
    first = server.call("LeaseService/AcquireLease", panel="tft", holder="first job")["lease"]

    def change_hands(dialog):
        server.call("LeaseService/ReleaseLease", panel="tft", leaseId=first["id"])
        server.call("LeaseService/AcquireLease", panel="tft", holder="second job")
        dialog.accept()

    ui.answer = change_hands
    page = ui.open(server, "lab/leases")
    ui.click("Break")
    expect(page.get_by_role("alert")).to_contain_text("no lease was broken")
    assert server.panel("tft")["holder"]["name"] == "second job"
