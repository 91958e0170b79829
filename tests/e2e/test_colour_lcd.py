"""The mipi-dbi family: its own driver, the datasheets' rules, and the mistakes that people make."""

import base64
import io

import pytest
from harness import CallError, Paneld, rules
from lcd_pictures import in_bits, noise, photograph, rgb565
from PIL import Image, ImageOps

PROFILES = [
    *["st7789-240x320", "st7789-240x240", "st7789-135x240", "st7735-128x160", "st7735-80x160"],
    *["st7796-320x480", "ili9341-240x320", "ili9488-320x480", "gc9a01-240x240"],
]
RGB565, RGB666 = (5, 6, 5), (6, 6, 6)
BLACK, WHITE = (0, 0, 0), (255, 255, 255)
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
WAKE = "cmd 11; delay 120ms; cmd 29; backlight 100%"
ST7789 = f"cmd 3A 55; cmd 21; {WAKE}"
ILI9341 = f"cmd 3A 55; cmd 36 48; {WAKE}"

OWN_CHIPS = {
    "hx8357d": """
chip: hx8357d
family: mipi-dbi
description: Himax HX8357-D
size: {width: 320, height: 480}
init: |
  cmd 11
  delay 120ms
  cmd 3A 55
  cmd 29
""",
    "wide": """
chip: wide
extends: st7789
description: A glass of 172 by 320 whose maker's init turns and inverts it
init: |
  cmd B0 00 F8
  cmd C0 24
  cmd 36 60
  cmd 21
profiles:
  - {name: wide-172x320, settings: {width: 172, column_offset: 34}}
""",
}
OTHER_PANELS = {
    "own": "chip = hx8357d",
    "wide": "profile = wide-172x320",
    "nine": "profile = st7735-80x160\nbus = spi-9bit\ncan_read = on\nread_pin = sda",
    "readable": "profile = st7789-135x240\ncan_read = on\nhas_tearing_line = on",
    "twelve": "profile = st7789-135x240\npixel_format = rgb444",
    "three": "profile = ili9488-320x480\npixel_format = rgb111\nwidth = 33\nheight = 21",
    "bare": "profile = st7789-240x240\nhas_chip_select = off\nhas_reset_line = off",
    "scanned": "profile = ili9341-240x320\ninit_script = cmd B6 0A 62 27\nmirror_y = on",
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    chips = tmp_path_factory.mktemp("chips")
    for name, text in OWN_CHIPS.items():
        (chips / f"{name}.yaml").write_text(text)
    panels = {profile: f"profile = {profile}" for profile in PROFILES} | OTHER_PANELS
    config = f"[server]\nchip_path = {chips}\n"
    config += "".join(f"[panel {name}]\n{keys}\n" for name, keys in panels.items())
    server = Paneld(tmp_path_factory.mktemp("lcd"), "--fast", config=config)
    yield server
    server.stop()


def size_of(profile):
    return tuple(map(int, profile.split("-")[1].split("x")))


def call(lab, panel, method, **fields):
    return lab.call(method if "/" in method else f"PanelService/{method}", panel=panel, **fields)


def remarks(reply):
    return set(rules(reply)) - {"panel.not-checked"}


def same(a, b):
    return a.size == b.size and a.tobytes() == b.tobytes()


def png(text):
    return Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB")


def window(x, y, width, height):
    columns, rows = f"{x:04X}{x + width - 1:04X}", f"{y:04X}{y + height - 1:04X}"
    return f"cmd 2A {bytes.fromhex(columns).hex(' ')}; cmd 2B {bytes.fromhex(rows).hex(' ')}"


def draw(picture, x=0, y=0, data=None):
    return f"{window(x, y, *picture.size)}; cmd 2C {(data or rgb565(picture)).hex(' ')}"


class Checked:
    def __init__(self, lab, profile, *parts):
        script = "\n".join(parts).replace(";", "\n").encode()
        reply = lab.call("ScriptService/CheckScript", script=script, profile=profile)
        self.glass = png(reply["png"])
        self.findings = reply.get("findings", [])
        self.rules = {rule.split(".", 1)[1] for rule in rules(reply)}
        self.hazards = rules(reply, "HAZARD")
        self.causes = [cause["id"] for cause in reply.get("causes", [])]
        self.reads = [base64.b64decode(read["data"]).hex() for read in reply.get("reads", [])]

    def pixels(self, *places):
        return [self.glass.getpixel(place) for place in places]


@pytest.mark.parametrize("panel", PROFILES)
def test_the_driver_shows_changes_and_mirrors_a_picture(lab, panel):
    bits = RGB666 if panel.startswith("ili9488") else RGB565
    picture = photograph(size_of(panel))
    assert not remarks(call(lab, panel, "PowerOn"))
    assert lab.snapshot(panel).getbbox() is None
    assert not remarks(lab.show(panel, picture))
    assert same(lab.snapshot(panel), in_bits(picture, bits))

    picture.paste(ImageOps.invert(picture.crop((21, 9, 40, 50))), (21, 9))
    assert lab.show(panel, picture)["window"] == {"x": 21, "y": 9, "width": 19, "height": 41}
    assert same(lab.snapshot(panel), in_bits(picture, bits))

    assert not remarks(call(lab, panel, "SetOrientation", mirrorX=True))
    assert same(lab.snapshot(panel), in_bits(ImageOps.mirror(picture), bits))
    call(lab, panel, "SetOrientation", mirrorX=True, mirrorY=True)
    assert same(lab.snapshot(panel), in_bits(picture.rotate(180), bits))
    assert same(lab.snapshot(panel, "SOURCE_MEMORY"), in_bits(in_bits(picture, bits), RGB666))
    assert not remarks(call(lab, panel, "PowerOff"))
    assert lab.snapshot(panel).getbbox() is None


@pytest.mark.parametrize(
    ("panel", "size", "bits"),
    [
        ("own", (320, 480), RGB565),
        ("wide", (172, 320), RGB565),
        ("nine", (80, 160), RGB565),
        ("twelve", (135, 240), (4, 4, 4)),
        ("three", (33, 21), (1, 1, 1)),
        ("bare", (240, 240), RGB565),
    ],
)
def test_other_chips_buses_and_formats_show_a_picture(lab, panel, size, bits):
    picture = noise(size)
    assert not remarks(lab.show(panel, picture))
    assert same(lab.snapshot(panel), in_bits(picture, bits))
    picture.paste(ImageOps.invert(picture.crop((1, 2, 4, 5))), (1, 2))
    lab.show(panel, picture)
    assert same(lab.snapshot(panel), in_bits(picture, bits))


def test_the_driver_makes_up_for_an_init_script_that_reverses_the_scan(lab):
    picture = photograph((240, 320))
    assert not remarks(lab.show("scanned", picture))
    assert same(lab.snapshot("scanned"), in_bits(ImageOps.flip(picture), RGB565))
    # From 48h, SS undoes MX, and GS does the profile's mirror. REV is undone with 21h.
    reads = lab.run("scanned", "cmd 0B read 1\ncmd 0D read 1")["reads"]
    assert [base64.b64decode(read["data"]) for read in reads] == [b"\x08", b"\x20"]


def test_only_what_has_changed_is_sent(lab):
    panel, picture = "st7789-240x320", noise((240, 320))
    lab.show(panel, picture)
    assert not lab.show(panel, picture).get("window")
    picture.paste(noise((10, 10), 2), (0, 0))
    picture.paste(noise((10, 10), 3), (230, 310))
    assert 400 < int(lab.show(panel, picture)["stats"]["linkBytes"]) < 600
    assert same(lab.snapshot(panel), in_bits(picture, RGB565))


def test_a_picture_follows_whatever_a_script_left(lab):
    panel, picture = "readable", photograph((135, 240))
    lab.show(panel, picture)
    lab.run(
        panel, "cmd 36 60\ncmd 3A 66\ncmd 37 00 20\ncmd 30 00 50 00 60\ncmd 12\ncmd 28\ncmd 2A 00"
    )
    assert not remarks(lab.show(panel, picture))
    assert same(lab.snapshot(panel), in_bits(picture, RGB565))


def test_controls_count_from_the_modules_true_picture(lab):
    panel, picture = "st7735-80x160", photograph((80, 160))
    call(lab, panel, "PowerOn")
    for name in ("invert", "bgr"):
        assert not remarks(call(lab, panel, "SetControl", name=name, value={"on": True}))
    assert not remarks(lab.show(panel, picture))
    swapped = Image.merge("RGB", in_bits(picture, RGB565).split()[::-1])
    assert same(lab.snapshot(panel), ImageOps.invert(swapped))
    call(lab, panel, "SetBrightness", percent=0)
    assert lab.snapshot(panel).getbbox() is None
    assert call(lab, panel, "Diagnose")["causes"][0]["id"] == "zero-brightness"


@pytest.mark.parametrize(
    ("panel", "size", "identity"),
    [("readable", (135, 240), "85 85 52"), ("nine", (80, 160), "7C 00 00")],
)
def test_the_driver_reads_past_the_dummy_bits(lab, panel, size, identity):
    picture = noise(size, 4)
    lab.show(panel, picture)
    status = {each["name"]: each["text"] for each in call(lab, panel, "ReadStatus")["readings"]}
    assert (status["id"], status["power_mode"], status["pixel_format"]) == (identity, "9C", "5")
    memory = call(lab, panel, "MemoryService/ReadMemory")
    assert same(in_bits(png(memory["png"]), RGB565), in_bits(picture, RGB565))
    assert not memory.get("differingPixels")


@pytest.mark.parametrize("fault", ["no-panel", "reset-held", "data-stuck-high"])
def test_a_panel_that_can_be_read_reveals_a_fault(lab, fault):
    panel, name = "ili9341-240x320", "FAULT_" + fault.upper().replace("-", "_")
    call(lab, panel, "Simulate", faults=[name])
    try:
        with pytest.raises(CallError, match="does not answer"):
            call(lab, panel, "PowerOn")
        assert fault in [cause["id"] for cause in call(lab, panel, "Diagnose")["causes"]]
    finally:
        call(lab, panel, "Simulate", faults=[])


def test_the_tearing_signal_can_be_waited_for(lab):
    call(lab, "readable", "PowerOn")
    assert not rules(lab.run("readable", "cmd 35 00\nwait te timeout 20ms"))
    with pytest.raises(CallError):
        lab.run("readable", "cmd 34\nwait te timeout 50ms")


# The ST7789V's section 8.12: where the first pixel lands, and the second.
@pytest.mark.parametrize(
    ("madctl", "first", "second"),
    [
        (0x00, (0, 0), (1, 0)),
        (0x40, (239, 0), (238, 0)),
        (0x80, (0, 319), (1, 319)),
        (0xC0, (239, 319), (238, 319)),
        (0x20, (0, 0), (0, 1)),
        (0x60, (239, 0), (239, 1)),
        (0xA0, (0, 319), (0, 318)),
        (0xE0, (239, 319), (239, 318)),
    ],
)
def test_madctl_directs_the_writes(lab, madctl, first, second):
    script = f"cmd 36 {madctl:02X}; {window(0, 0, 2, 1)}; cmd 2C F8 00 07 E0; cmd 36 00"
    assert Checked(lab, "st7789-240x320", ST7789, script).pixels(first, second) == [RED, GREEN]


@pytest.mark.parametrize(
    ("profile", "script", "pixels"),
    [
        ("st7789-240x320", "cmd 3A 53; cmd 2C F0 00; data 0F", [RED, BLUE]),
        ("st7789-240x320", "cmd 3A 66; cmd 2C FC 03 00 00 FF 00", [RED, GREEN]),
        ("st7789-240x320", "cmd B0 00 F8; cmd 2C 00 F8 1F 00", [RED, BLUE]),
        ("st7789-240x320", "cmd 2C F8 00 F8 00 00 1F", [BLUE, RED]),
        ("st7789-240x320", "cmd 2C F8 00 F8; cmd 00; cmd 3C 07 E0", [RED, GREEN]),
        ("st7789-240x320", "cmd 2C F8 00 07 E0; cmd C0 0C", [BLUE, GREEN]),
        ("st7789-240x320", "cmd 2C 80 0F 7C 10; cmd 39", [RED, (0, 255, 255)]),
        ("ili9341-240x320", "cmd F6 00 00 00; cmd 2C F8 00 F8 00 00 1F", [RED, RED]),
        ("ili9488-320x480", "cmd 3A 61; cmd 2C 21", [RED, BLUE]),
    ],
)
def test_pixels_in_a_window_of_two(lab, profile, script, pixels):
    init = ST7789 if profile.startswith("st7789") else ILI9341
    assert Checked(lab, profile, init, window(0, 0, 2, 1), script).pixels((0, 0), (1, 0)) == pixels


def test_scrolling_and_partial_mode(lab):
    rows = f"{ST7789}; {window(0, 0, 1, 320)}; cmd 2C " + rgb565(noise((1, 320))).hex(" ")
    column = in_bits(noise((1, 320)), RGB565)

    def shown(script):
        return Checked(lab, "st7789-240x320", rows, script).pixels(*((0, y) for y in range(320)))

    def stored(*ranges):
        return [column.getpixel((0, y)) for each in ranges for y in range(*each)]

    scroll = "cmd 33 00 0A 01 22 00 14; cmd 37 00 0D"
    assert shown(scroll) == stored((0, 10), (13, 300), (10, 13), (300, 320))
    assert shown(f"cmd 36 10; {scroll}") == stored((0, 20), (307, 310), (20, 307), (310, 320))
    assert shown(f"{scroll}; cmd 13") == stored((0, 320))
    assert shown("cmd 30 00 05 00 09; cmd 12") == [BLACK] * 5 + stored((5, 10)) + [BLACK] * 310
    assert shown("cmd 30 01 3E 00 01; cmd 12") == stored((0, 2)) + [BLACK] * 316 + stored(
        (318, 320)
    )
    short = Checked(lab, "st7789-240x240", ST7789, "cmd 33 00 00 00 F0 00 00; cmd 37 00 01")
    assert short.rules == {"scroll-area"}


def test_the_memory_outlasts_sleep_and_a_reset_but_not_the_power(lab):
    red = f"{ST7789}; cmd 2C F8 00"
    asleep = f"{red}; cmd 10; delay 120ms"
    assert Checked(lab, "st7789-240x320", asleep).glass.getbbox() is None
    assert Checked(lab, "st7735-128x160", "backlight 100%").pixels((0, 0)) == [WHITE]
    restarts = {
        "": True,
        "reset low; delay 1ms; reset high; delay 120ms": True,
        "power off; power on; delay 120ms": False,
    }
    for restart, is_kept in restarts.items():
        pixels = Checked(lab, "st7789-240x320", asleep, restart, ST7789).pixels((0, 0))
        assert (pixels == [RED]) == is_kept


@pytest.mark.parametrize(
    ("profile", "script", "reads"),
    [
        # 85 85 52 and 00 61 00 00, each after one dummy bit.
        ("st7789-240x320", "cmd 04 read 4; cmd 09 read 5", ["42c2a900", "0030800000"]),
        ("st7789-240x320", "cmd 0A read 1; cmd 0C read 1; cmd DC read 1", ["08", "66", "52"]),
        ("st7789-240x320", f"{WAKE}; cmd 12; cmd 39; cmd 0A read 1", ["f4"]),
        ("st7789-240x320", f"{ST7789}; cmd 2C F8 01; cmd 2E read 5", ["0000fc0008"]),
        ("ili9341-240x320", f"{ILI9341}; cmd 2C F8 01; cmd 2E read 4", ["00fc0008"]),
        ("ili9341-240x320", "cmd D9 12; cmd D3 read 1; cmd D9 13; cmd D3 read 1", ["93", "41"]),
        (
            "ili9341-240x320",
            f"{ILI9341}; cmd 01; delay 120ms; cmd 0A read 1; cmd 0B read 1; cmd 0C read 1",
            ["08", "48", "55"],
        ),
    ],
)
def test_reads(lab, profile, script, reads):
    checked = Checked(lab, profile, script)
    assert (checked.reads, checked.rules) == (reads, set())


@pytest.mark.parametrize(
    ("profile", "script", "wait_ms", "rule"),
    [
        ("st7789-240x320", "cmd 01; {}; cmd 00", 5, "reset-wait"),
        ("st7789-240x320", "cmd 01; {}; cmd 11", 120, "software-reset-wait"),
        ("ili9341-240x320", f"{WAKE}; cmd 01; {{}}; cmd 11", 120, "software-reset-wait"),
        (
            "st7789-240x320",
            "reset low; delay 1ms; reset high; {}; cmd 11",
            120,
            "reset-to-sleep-out",
        ),
        ("st7789-240x320", "cmd 11; {}; cmd 29", 5, "sleep-wait"),
        ("st7735-128x160", "cmd 11; {}; cmd 29", 120, "sleep-wait"),
        ("st7789-240x320", "cmd 11; {}; cmd 10", 120, "sleep-out-to-in"),
        ("ili9341-240x320", f"{WAKE}; cmd 10; {{}}; cmd 11", 120, "sleep-in-to-out"),
    ],
)
def test_waits(lab, profile, script, wait_ms, rule):
    early = Checked(lab, profile, script.format(f"delay {wait_ms - 1}ms"))
    assert early.rules == {rule}
    assert early.findings[0]["severity"] == "SEVERITY_WARNING"
    assert not Checked(lab, profile, script.format(f"delay {wait_ms}ms")).rules


@pytest.mark.parametrize(
    ("profile", "burn", "harmless"),
    [
        ("st7789-240x320", "cmd FA 5A 69 EE 04", "cmd FA 5A 69 EE 00"),
        ("st7789-240x320", "cmd FE 29; data A5", "cmd D0 A4 A1"),
        ("st7789-240x320", "reset low; cmd FE 29; data A5", "reset low; cmd FE 29"),
        ("st7735-128x160", "cmd DF 3A A5", "cmd D9 40"),
        ("ili9341-240x320", "cmd D0 04 40", "cmd D3 read 4"),
        ("ili9488-320x480", "cmd D1 55 AA 66", "cmd D1 00 07 10"),
        ("st7796-320x480", "cmd D1 55 AA 66", "cmd F0 C3"),
    ],
)
def test_writes_to_the_nvm_are_hazards(lab, profile, burn, harmless):
    assert list(Checked(lab, profile, burn).hazards) == [f"{profile.split('-')[0]}.nvm-write"]
    assert not Checked(lab, profile, harmless).hazards
    call(lab, profile, "PowerOn")
    with pytest.raises(CallError, match="NVM"):
        lab.run(profile, burn.replace(";", "\n"))


def test_a_missing_offset_leaves_a_band_of_noise(lab):
    picture = Image.new("RGB", (240, 240), RED)
    wrong = Checked(lab, "st7789-240x240", ST7789, "cmd 36 C0", draw(picture))
    assert (wrong.rules, wrong.causes) == ({"offset"}, ["unwritten-memory"])
    assert "a row offset of 80" in wrong.findings[0]["message"]
    assert wrong.glass.crop((0, 80, 240, 240)).getcolors() == [(240 * 160, RED)]
    assert wrong.glass.crop((0, 0, 240, 80)).getcolors(1000) is None
    right = Checked(lab, "st7789-240x240", ST7789, "cmd 36 C0", draw(picture, 0, 80))
    assert (right.rules, right.causes, same(right.glass, picture)) == (set(), [], True)


def test_a_picture_that_is_not_turned_is_cut(lab):
    picture = photograph((320, 240))
    wrong = Checked(lab, "ili9341-240x320", ILI9341, draw(picture))
    assert (wrong.rules, wrong.causes) == ({"window-range"}, ["unwritten-memory"])
    assert "MV bit" in wrong.findings[0]["message"]
    square = (0, 0, 240, 240)
    assert same(wrong.glass.crop(square), in_bits(picture.crop(square), RGB565))
    backwards = Checked(lab, "ili9341-240x320", ILI9341, "cmd 2A 00 09 00 08; cmd 2C 00 00")
    assert backwards.rules == {"empty-window"}


@pytest.mark.parametrize(
    ("script", "name", "spoil"),
    [
        ("cmd 36 C0", "colour-order", lambda picture: Image.merge("RGB", picture.split()[::-1])),
        ("cmd 36 88", "mirrored", ImageOps.mirror),
        ("cmd 20", "inversion", ImageOps.invert),
    ],
)
def test_a_wrong_mode_is_shown_and_named(lab, script, name, spoil):
    picture = photograph((80, 160))
    wrong = Checked(lab, "st7735-80x160", ST7789, "cmd 36 C8", script, draw(picture, 26, 1))
    assert (wrong.rules, wrong.causes) == ({name}, [name])
    assert same(wrong.glass, spoil(in_bits(picture, RGB565)))


def test_the_low_byte_first_is_named(lab):
    picture, init = photograph((128, 160)), f"cmd 3A 05; cmd 36 C0; {WAKE}"
    wrong = Checked(lab, "st7735-128x160", init, draw(picture, data=rgb565(picture, "little")))
    assert (wrong.rules, wrong.causes) == ({"byte-order"}, ["byte-order"])
    assert not same(wrong.glass, in_bits(picture, RGB565))
    for right in (picture, noise((128, 160)), ImageOps.posterize(picture, 2)):
        assert not Checked(lab, "st7735-128x160", init, draw(right)).rules


def test_16_bits_leave_an_ili9488_white(lab):
    wrong = Checked(lab, "ili9488-320x480", ILI9341, draw(noise((20, 20))))
    assert (wrong.rules, wrong.causes) == ({"pixel-format"}, ["pixel-format"])
    assert wrong.glass.getcolors() == [(320 * 480, WHITE)]


def test_16_bits_with_no_colmod_are_named(lab):
    wrong = Checked(lab, "st7789-240x320", "cmd 21", WAKE, draw(noise((20, 20))))
    assert (wrong.rules, wrong.causes) == ({"pixel-size"}, ["pixel-format"])
    assert '"cmd 3A 55"' in wrong.findings[0]["message"]


def test_the_st7796_needs_its_keys(lab):
    assert Checked(lab, "st7796-320x480", "cmd C5 18").rules == {"locked"}
    assert not Checked(lab, "st7796-320x480", "cmd F0 C3; cmd F0 96; cmd C5 18").rules


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"column_offset": "106"}, "135 pixels at an offset of 106 does not fit a memory of 240"),
        ({"memory_height": "321"}, "has only 320"),
        ({"madctl": "0x60"}, "MV bit"),
        ({"has_chip_select": "off", "can_read": "on"}, "set can_read = off"),
    ],
)
def test_a_module_that_cannot_exist_is_refused(lab, keys, message):
    settings = [{"key": key, "value": value} for key, value in keys.items()]
    with pytest.raises(CallError, match=message):
        lab.call("PanelService/AddPanel", id="new", profile="st7789-135x240", settings=settings)
