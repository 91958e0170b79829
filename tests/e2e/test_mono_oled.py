"""The SSD1306 family: its own driver, the datasheets' tables, and the mistakes that people make."""

import base64
import io
import random

import pytest
from harness import CallError, Paneld, rules
from PIL import Image, ImageChops, ImageOps

PROFILES = ["ssd1306-128x64", "ssd1306-128x32", "sh1106-128x64"]
PANELS = [f"{profile}-{bus}" for profile in PROFILES for bus in ("i2c", "spi")]
SSD1306, SSD1306_32, SH1106 = PROFILES

# The flow chart of the SSD1306's application note, with the remaps of the usual module.
INIT = "cmd A8 3F; cmd D3 00; cmd 40; cmd A1; cmd C8; cmd DA 12; cmd 81 7F; cmd 8D 14; cmd AF"
INIT_32 = INIT.replace("A8 3F", "A8 1F").replace("DA 12", "DA 02")
INIT_SH1106 = INIT.replace("8D 14", "AD 8B")

OWN_CHIP = """
chip: my-oled
family: ssd1306
description: A small module
size: {width: 72, height: 40}
init: |
  cmd D5 F0
  cmd 81 20
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    chips = tmp_path_factory.mktemp("chips")
    (chips / "my-oled.yaml").write_text(OWN_CHIP)
    config = f"[server]\nchip_path = {chips}\n[panel own]\nchip = my-oled\n"
    config += (
        f"[panel scripted]\nprofile = {SSD1306}\ninit_script = cmd 81 11\ni2c_address = 0x3D\n"
    )
    for panel in PANELS:
        profile, bus = panel.rsplit("-", 1)
        config += f"[panel {panel}]\nprofile = {profile}\nbus = {bus}\n"
    server = Paneld(tmp_path_factory.mktemp("oled"), "--fast", config=config)
    yield server
    server.stop()


def noise(width=128, height=64, seed=1):
    return Image.frombytes("1", (width, height), random.Random(seed).randbytes(width * height // 8))


def noise_for(panel, seed=1):
    return noise(height=32 if "x32" in panel else 64, seed=seed)


def same(snapshot, picture):
    return snapshot.convert("RGB").tobytes() == picture.convert("RGB").tobytes()


def column_byte(picture, x, page):
    return sum(bool(picture.getpixel((x, 8 * page + bit))) << bit for bit in range(8))


def data(values):
    return "data " + bytes(values).hex(" ")


def page_data(picture, page):
    return data(column_byte(picture, x, page) for x in range(picture.width))


def by_pages(picture, column=0):
    return ";".join(
        f"cmd B{page} {column:02X} 10;{page_data(picture, page)}"
        for page in range(picture.height // 8)
    )


def in_one_go(picture):
    return ";".join(page_data(picture, page) for page in range(picture.height // 8))


def encoded(script):
    return base64.b64encode(script.replace(";", "\n").encode()).decode()


class Checked:
    def __init__(self, lab, script, **target):
        reply = lab.call("ScriptService/CheckScript", script=encoded(script), **target)
        self.glass = Image.open(io.BytesIO(base64.b64decode(reply["png"]))).convert("1")
        self.rules = {rule.split(".", 1)[1] for rule in rules(reply)}
        self.causes = [cause["id"] for cause in reply.get("causes", [])]
        self.reads = [base64.b64decode(read["data"]).hex() for read in reply.get("reads", [])]


def row(picture, y):
    return picture.crop((0, y, picture.width, y + 1)).tobytes()


def call(lab, panel, method, **fields):
    return lab.call(f"PanelService/{method}", panel=panel, **fields)


@pytest.mark.parametrize("panel", PANELS)
def test_the_driver_shows_changes_and_mirrors_a_picture(lab, panel):
    picture = noise_for(panel)
    unchecked = {"panel.not-checked"} if panel.endswith("spi") else set()
    assert set(rules(call(lab, panel, "PowerOn"))) == unchecked
    assert lab.snapshot(panel).getbbox() is None
    assert set(rules(lab.show(panel, picture))) == unchecked
    assert same(lab.snapshot(panel), picture)

    picture.paste(ImageChops.invert(picture.crop((21, 9, 40, 14))), (21, 9))
    assert lab.show(panel, picture)["window"] == {"x": 21, "y": 8, "width": 19, "height": 8}
    assert same(lab.snapshot(panel), picture)

    call(lab, panel, "SetOrientation", mirrorX=True)
    assert same(lab.snapshot(panel), ImageOps.mirror(picture))
    call(lab, panel, "SetOrientation", mirrorX=True, mirrorY=True)
    picture = noise_for(panel, seed=2)
    lab.show(panel, picture)
    assert same(lab.snapshot(panel), picture.rotate(180))
    assert not rules(call(lab, panel, "PowerOff"))
    assert lab.snapshot(panel).getbbox() is None


@pytest.mark.parametrize("panel", [f"{SSD1306}-i2c", f"{SH1106}-spi"])
def test_a_picture_follows_whatever_a_script_left(lab, panel):
    call(lab, panel, "PowerOn")
    lab.run(panel, "cmd 20 01\ncmd A5\ncmd 2F\ncmd D5" if "ssd" in panel else "cmd A5\ncmd D5")
    assert set(rules(lab.show(panel, noise()))) <= {"panel.not-checked"}
    assert same(lab.snapshot(panel), noise())
    call(lab, panel, "PowerOff")


def test_a_file_with_only_a_size_and_an_init_is_a_panel(lab):
    picture = noise(72, 40)
    assert not rules(lab.show("own", picture))
    assert same(lab.snapshot("own"), picture)
    # Public drivers address this glass from column 28.
    lit = Checked(lab, INIT.replace("3F", "27") + ";cmd B0 0C 11; data FF*72", chip="my-oled")
    assert lit.glass.crop((0, 0, 72, 8)).getextrema() == (255, 255)


@pytest.mark.parametrize(
    ("profile", "script"),
    [
        (SSD1306, f"{INIT};{by_pages(noise())}"),
        (SSD1306, f"{INIT}; cmd 20 00; cmd 21 00 7F; cmd 22 00 FF;{in_one_go(noise())}"),
        (
            SSD1306,
            f"{INIT}; cmd 20; cmd 01;"
            + data(column_byte(noise(), x, page) for x in range(128) for page in range(8)),
        ),
        (SSD1306_32, f"{INIT_32};{by_pages(noise(height=32))}"),
        (SH1106, f"{INIT_SH1106};{by_pages(noise(), column=2)}"),
    ],
    ids=["page", "horizontal", "vertical", "32 rows", "132 columns"],
)
def test_each_addressing_mode_gives_an_upright_picture(lab, profile, script):
    checked = Checked(lab, script, profile=profile)
    assert (checked.rules, checked.causes) == (set(), [])
    assert same(checked.glass, noise_for(profile))


def test_a_window_wraps_in_both_directions(lab):
    script = f"{INIT}; cmd 20 00; data 00*1024; cmd 21 02 03; cmd 22 01 02; data 01 02 04 08 80"
    glass = Checked(lab, script, profile=SSD1306).glass
    lit = {(x, y) for x in range(128) for y in range(64) if glass.getpixel((x, y))}
    assert lit == {(2, 15), (3, 9), (2, 18), (3, 19)}


# The SSD1306's tables 10-1 and 10-2: the RAM row on some COM outputs, or None for none.
@pytest.mark.parametrize(
    ("setup", "outputs"),
    [
        ("C0 D3 08", {0: 8, 55: 63, 56: 0}),
        ("C0 48", {0: 8, 63: 7}),
        ("C0 A8 37 D3 08", {0: 8, 47: 55, 48: None, 55: None, 56: 0}),
        ("C0 A8 37 48", {0: 8, 55: 63, 56: None}),
        ("C8 D3 08", {0: 7, 8: 63, 63: 8}),
        ("C8 A8 2F", {0: 47, 47: 0, 48: None}),
        ("C8 A8 2F D3 08 50", {7: None, 8: 63, 55: 16, 56: None}),
    ],
)
def test_rows_follow_the_datasheets_tables(lab, setup, outputs):
    glass = Checked(lab, f"{INIT};{by_pages(noise())}; cmd {setup}", profile=SSD1306).glass
    for output, ram_row in outputs.items():
        assert row(glass, 63 - output) == (bytes(16) if ram_row is None else row(noise(), ram_row))


def test_the_segment_remap_moves_stored_pixels_only_on_the_sh1106(lab):
    kept = Checked(lab, f"{INIT};{by_pages(noise())}; cmd A0", profile=SSD1306)
    moved = Checked(lab, f"{INIT_SH1106};{by_pages(noise(), 2)}; cmd A0", profile=SH1106)
    assert same(kept.glass, noise())
    assert same(moved.glass, ImageOps.mirror(noise()))


def test_the_sh1106_answers_on_i2c(lab):
    script = "cmd E3 read 1; cmd AF; cmd E3 read 1; cmd B1 05 10; data 12 34; cmd 05; read 3"
    off, on, ram = Checked(lab, script, profile=SH1106).reads
    assert (off, on, ram[2:]) == ("40", "00", "1234")


def test_an_sh1106_driven_as_an_ssd1306_is_shifted_with_a_junk_edge(lab):
    picture = noise()
    picture.paste(0, (124, 0, 128, 64))
    checked = Checked(lab, f"{INIT};{by_pages(picture)}", profile=SH1106)
    assert same(checked.glass.crop((0, 0, 126, 64)), picture.crop((2, 0, 128, 64)))
    assert checked.glass.crop((126, 0, 128, 64)).getextrema() == (0, 255)
    assert checked.rules == {"column-offset", "other-pump-command"}
    assert checked.causes == ["unwritten-memory"]


def test_an_sh1106_has_no_windows(lab):
    script = f"{INIT_SH1106}; cmd 20 00; cmd 21 00 7F; cmd 22 00 07;{in_one_go(noise())}"
    checked = Checked(lab, script, profile=SH1106)
    assert not same(checked.glass, noise())
    assert checked.rules == {"no-addressing-modes", "no-windows", "page-overrun"}


def test_a_32_row_setup_on_64_rows_leaves_alternate_rows_blank(lab):
    checked = Checked(lab, f"{INIT_32};{by_pages(noise())}", profile=SSD1306)
    assert all(row(checked.glass, y) == bytes(16) for y in range(0, 64, 2))
    assert all(row(checked.glass, 2 * y + 1) == row(noise(), y) for y in range(32))
    assert (checked.rules, checked.causes) == ({"com-pins", "multiplex"}, ["wrong-row-setup"])


def test_a_64_row_setup_on_32_rows_squashes_the_picture(lab):
    checked = Checked(lab, f"{INIT};{by_pages(noise())}", profile=SSD1306_32)
    assert all(row(checked.glass, y) == row(noise(), 2 * y + 1) for y in range(32))
    assert (checked.rules, checked.causes) == ({"com-pins", "multiplex"}, ["wrong-row-setup"])


def test_page_mode_left_on_puts_everything_on_the_top_line(lab):
    black = by_pages(Image.new("1", (128, 64)))
    script = f"{INIT};{black}; cmd 21 00 7F; cmd 22 00 07;{in_one_go(noise())}"
    checked = Checked(lab, script, profile=SSD1306)
    assert same(checked.glass.crop((0, 0, 128, 8)), noise().crop((0, 56, 128, 64)))
    assert checked.glass.crop((0, 8, 128, 64)).getbbox() is None
    assert checked.rules == {"page-overrun"}


def test_the_other_chips_pump_command_leaves_the_panel_dark(lab):
    checked = Checked(lab, f"{INIT_SH1106};{by_pages(noise())}", profile=SSD1306)
    assert checked.glass.getbbox() is None
    assert {"charge-pump", "other-pump-command"} <= checked.rules
    assert checked.causes == ["charge-pump-off"]


@pytest.mark.parametrize(
    ("rule", "broken", "kept"),
    [
        ("parameter-as-data", "cmd 81; data 7F", "cmd 81; cmd 7F; data 7F"),
        ("unknown-command", "cmd FD", "cmd 81 FD"),
        ("invalid-value", "cmd 20 03", "cmd 20 10"),
        ("invalid-value", "cmd D9 F0", "cmd D9 F1"),
        ("short-multiplex", "cmd A8 0E", "cmd A8 0F"),
        ("while-scrolling", "cmd 2F; data 00", "cmd 2F 2E; data 00"),
        ("no-read", "cmd E3 read 1", "cmd E3"),
        ("charge-pump", "cmd A8 3F AF", "cmd AF AE A8 3F 8D 14 AF; data 00"),
        ("charge-pump", "cmd AF; data 00", "cmd AF 8D 14; data 00"),
        ("com-pins", "cmd DA 02 AF", "cmd AF DA 02 DA 12; data 00"),
        ("reset-width", "reset low; delay 2us; reset high", "reset low; delay 3us; reset high"),
        ("not-listening", "reset low; cmd AE", "reset low; delay 1ms; reset high; cmd AE"),
        ("no-reset", "reset high; power on; cmd AE", "power on; reset high; cmd AE"),
        ("power-off-wait", "cmd AF AE; power off", "cmd AF AE; delay 100ms; power off"),
    ],
)
def test_a_rule_on_either_side(lab, rule, broken, kept):
    assert rule in Checked(lab, broken, panel=f"{SSD1306}-spi").rules
    assert rule not in Checked(lab, kept, panel=f"{SSD1306}-spi").rules


def test_explain_and_diff_take_a_stream_command_by_command(lab):
    script = encoded("cmd A8; cmd 1F; cmd AE 45 81 10")
    explained = lab.call("ScriptService/ExplainScript", chip="ssd1306", script=script)["steps"]
    assert [(step["text"], step["register"], step["fields"][0]["text"]) for step in explained] == [
        ("cmd A8 1F", "MULTIPLEX", "32 rows"),
        ("cmd AE", "DISPLAY", "off"),
        ("cmd 45", "START_LINE", "5"),
        ("cmd 81 10", "CONTRAST", "16"),
    ]
    other = encoded("cmd A8 1F; cmd AE; cmd 46; cmd 81; cmd 10")
    differences = lab.call(
        "ScriptService/DiffScripts",
        chip="ssd1306",
        before={"script": script},
        after={"script": other},
    )["differences"]
    assert [difference["register"] for difference in differences] == ["START_LINE"]


@pytest.mark.parametrize(
    ("bus", "transfers"),
    [
        ("i2c", [(0x3C, "0081", 0), (0x3C, "0010", 0), (0x3C, "00d580", 0), (0x3C, "40aa", 0)]),
        ("spi", [(1, "81", 1), (1, "10", 1), (1, "d580", 2), (1, "aa", 0)]),
    ],
)
def test_the_trace_shows_the_framing_and_follows_parameters(lab, bus, transfers):
    panel = f"{SSD1306}-{bus}"
    call(lab, panel, "PowerOn")
    lab.run(panel, "cmd 81\ncmd 10\ncmd D5 80\ndata AA")
    traced = lab.call("TraceService/ReadTrace", panel=panel)["records"][-1]["steps"]
    events = [event for step in traced for event in step["events"]]
    assert [
        (event["target"], base64.b64decode(event["written"]).hex(), event.get("commandSize", 0))
        for event in events
    ] == transfers
    names = [step["annotation"].get("register", "") for step in traced]
    assert names == ["CONTRAST", "CONTRAST", "CLOCK", ""]
    call(lab, panel, "PowerOff")


def register(lab, panel, name):
    listed = lab.call("RegisterService/ListRegisters", panel=panel)["registers"]
    return base64.b64decode(next(one for one in listed if one["name"] == name)["value"]).hex()


def test_controls_reach_their_registers_and_outlast_sleep(lab):
    lab.show("scripted", noise())
    assert register(lab, "scripted", "CONTRAST") == "11"
    call(lab, "scripted", "SetBrightness", percent=100)
    call(lab, "scripted", "SetControl", name="invert", value={"on": True})
    call(lab, "scripted", "SetControl", name="display", value={"on": False})
    assert lab.snapshot("scripted").getbbox() is None
    lab.show("scripted", noise())
    assert register(lab, "scripted", "CONTRAST") == "ff"
    assert same(lab.snapshot("scripted"), ImageChops.invert(noise()))


@pytest.mark.parametrize("fault", ["no-panel", "wrong-i2c-address", "dead-rail", "data-stuck-low"])
def test_a_silent_i2c_panel_fails_and_is_diagnosed(lab, fault):
    panel = f"{SSD1306_32}-i2c"
    call(lab, panel, "PowerOff")
    call(lab, panel, "Simulate", faults=["FAULT_" + fault.upper().replace("-", "_")])
    with pytest.raises(CallError, match="does not answer"):
        call(lab, panel, "PowerOn")
    assert fault in [cause["id"] for cause in call(lab, panel, "Diagnose")["causes"]]
    call(lab, panel, "Simulate", faults=[])
