"""Our own driver on the UC8151 and the UC8179, their rules, and a user's chip of their family."""

import base64
import subprocess

import pytest
from epaper_bench import (
    BLACK,
    RED,
    REFRESH,
    RESET,
    WHITE,
    Bench,
    colours,
    picture_of,
    push_tables,
    speckle,
    window_of,
    with_box_inverted,
)
from harness import PANELD, CallError, Paneld, rules
from PIL import Image, ImageOps

PROFILES = {
    "uc8151-128x296": ((128, 296), (BLACK, WHITE)),
    "uc8179-800x480": ((800, 480), (BLACK, WHITE)),
    "uc8179-800x480-red": ((800, 480), (BLACK, WHITE, RED)),
}
SMALL = "width = 32\nheight = 16\npoll_interval_ms = 0\n"
CONFIG = "".join(f"[panel {name}]\nprofile = {name}\n" for name in PROFILES) + (
    f"[panel uc8151]\nprofile = uc8151-128x296\n{SMALL}"
    f"[panel uc8179]\nprofile = uc8179-800x480\n{SMALL}"
    f"[panel turned]\nprofile = uc8179-800x480\nrotate_degrees = 90\notp = blank\n{SMALL}"
)
SET_UP = RESET + "cmd 00 1F\n"
PLANES = "cmd 10 FF*64\ncmd 13 0F*64\n"
ON = "cmd 04\nwait busy\n"
MINIMAL = "chip: mine\nfamily: uc81xx\nsize: {width: 400, height: 300}\n"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    server = Paneld(tmp_path_factory.mktemp("uc81xx"), "--fast", config=CONFIG)
    yield server
    server.stop()


def encoded(text):
    return base64.b64encode(text.encode()).decode()


def check(lab, panel, script):
    checked = lab.call("ScriptService/CheckScript", panel=panel, script=encoded(script))
    causes = {cause["id"] for cause in checked.get("causes", [])}
    return picture_of(checked["png"]), {rule.split(".")[1] for rule in rules(checked)}, causes


@pytest.mark.parametrize("profile", PROFILES)
def test_every_profile_shows_a_picture_with_no_finding(lab, profile):
    bench, picture = Bench(lab, profile), speckle(*PROFILES[profile])
    assert rules(bench.show(picture)) == set()
    assert bench.shows(picture)
    assert bench("Diagnose").get("causes", []) == []


@pytest.mark.parametrize(
    ("panel", "box", "window", "command"),
    [
        ("uc8151-128x296", (127, 295, 1, 1), (112, 294, 16, 2), "90 70 7F 01 26 01 27 01"),
        ("uc8179-800x480", (260, 3, 300, 9), (256, 3, 304, 9), "90 01 00 02 2F 00 03 00 0B 01"),
    ],
)
def test_a_partial_refresh_uses_the_chips_window(lab, panel, box, window, command):
    bench, first = Bench(lab, panel), speckle(*PROFILES[panel])
    bench.show(first)
    second = with_box_inverted(first, *box)
    shown = bench.show(second)
    assert (rules(shown), window_of(shown)) == (set(), window)
    assert command in bench.commands(shown)
    assert bench.opcodes(shown, "12 90 91 92") == ["91", "90", "12", "92"]
    assert bench.shows(second)


def test_a_turned_glass_with_a_blank_otp_and_a_mirror(lab):
    bench, picture = Bench(lab, "turned"), speckle((16, 32))
    assert rules(bench.show(picture)) == set()
    assert bench.shows(picture)
    bench.set("mirror_x", True)
    bench.show(picture)
    assert bench.shows(ImageOps.flip(picture))


@pytest.mark.parametrize(
    ("chip", "control", "value", "register", "expected"),
    [
        ("uc8151", "vsh", 11, "PWR", "03 00 17 2B 0D"),
        ("uc8151", "frame_rate", 100, "OSC", "3A"),
        ("uc8151", "temperature_offset", -8, "TSE", "08"),
        ("uc8151", "polarity", "black-is-1", "CDI", "47"),
        ("uc8179", "gate", 12, "PWR", "07 13 3F 3F 0D"),
        ("uc8179", "frame_rate", 100, "OSC", "0B"),
        ("uc8179", "vcom", -4.05, "VDCS", "4F"),
        ("uc8179", "border", "floating", "CDI", "B1 07"),
    ],
)
def test_controls_write_the_datasheets_codes(lab, chip, control, value, register, expected):
    bench = Bench(lab, chip)
    bench("PowerOn")
    assert bench.set(control, value) == value
    assert bench.register(register) == expected


@pytest.mark.parametrize(
    ("chip", "revision"), [("uc8151", "FF 0D"), ("uc8179", "FF FF FF FF FF FF 0C")]
)
def test_status_and_faults(lab, chip, revision):
    bench = Bench(lab, chip)
    bench("PowerOn")
    assert bench.readings()["revision"] == revision
    for fault in ("BUSY_STUCK_HIGH", "CRACKED_PANEL", "DATA_STUCK_HIGH"):
        bench("Simulate", faults=[f"FAULT_{fault}"])
        assert fault.lower().replace("_", "-") in {c["id"] for c in bench("Diagnose")["causes"]}
    bench("Simulate", faults=[])


@pytest.mark.parametrize("chip", ["uc8151", "uc8179"])
def test_the_otp_is_never_burned(lab, chip):
    for command in ("A0", "A1"):
        with pytest.raises(CallError, match=f"{chip}.otp-programming"):
            lab.run(chip, f"{RESET}cmd {command}")
    assert Bench(lab, chip).refusal("OtpService/BuildOtpImage").code == "unimplemented"


@pytest.mark.parametrize(
    ("chip", "levels", "volt_frames", "seconds"),
    [
        ("uc8151", "cmd 01 03 00 17 17 03\ncmd 30 3A\n", 15 * 11, 0.15),
        ("uc8179", "cmd 01 07 17 17 17 03\ncmd 30 07\n", 15 * 7, 0.25),
    ],
)
def test_tables_are_read_with_each_chips_own_codes(lab, chip, levels, volt_frames, seconds):
    source = {"script": encoded(levels + push_tables())}
    analysed = lab.call("WaveformService/AnalyzeWaveform", chip=chip, source=source)
    assert analysed["analysis"]["durationS"] == seconds
    assert analysed["analysis"]["tables"][3]["balanceVoltFrames"] == volt_frames
    assert levels in analysed["script"]


def test_the_uc8179_runs_ten_groups_for_every_ink(lab):
    tables = "".join(f"cmd 2{n} {'00 01 00 00 00 01 ' * 10}\n" for n in (0, 2, 3, 4))
    source = {"script": encoded(tables)}
    analysed = lab.call("WaveformService/AnalyzeWaveform", chip="uc8179", source=source)
    assert [table["frames"] for table in analysed["analysis"]["tables"]] == [10] * 4
    with pytest.raises(CallError, match="at most 42 bytes"):
        lab.call("WaveformService/AnalyzeWaveform", chip="uc8151", source=source)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (PLANES + REFRESH, set()),
        ("cmd 04\n" + PLANES + "wait busy\ncmd 12\nwait busy\ncmd 02", {"early-command"}),
        (PLANES + "cmd 04\ncmd 12\nwait busy\ncmd 02", {"busy"}),
        ("cmd 91\ncmd 90 04 0F 00 00 00 00 01\ncmd 13 00 00\ncmd 92", {"window-alignment"}),
        ("cmd 91\ncmd 90 18 27 00 00 00 00 01\ncmd 13 00 00\ncmd 92", {"window-outside"}),
        ("cmd 50 B7\ncmd 13 0F*64\n" + REFRESH, set()),
        ("cmd 13 0F*64\n" + REFRESH, {"plane-missing"}),
        ("cmd 24 FF*64\ncmd 4E 00", {"surplus-parameters", "unknown-command"}),
    ],
)
def test_rules_of_the_uc8151(lab, script, expected):
    assert check(lab, "uc8151", SET_UP + script)[1] == expected


def test_mistake_busy_is_read_with_the_wrong_sense(lab):
    """Such a driver never waits, and so switches off in mid-refresh."""
    script = SET_UP + ON + PLANES + "cmd 12\ndelay 100ms\ncmd 02\ncmd 07 A5\nreset low"
    checked = lab.call("ScriptService/CheckScript", panel="uc8179", script=encoded(script))
    assert "BUSY is low until then" in checked["findings"][0]["message"]
    assert rules(checked, "ERROR") == {"uc8179.busy"}
    assert BLACK not in colours(picture_of(checked["png"]))


@pytest.mark.parametrize(("polarity", "paper"), [("11", WHITE), ("10", BLACK)])
def test_mistake_the_data_polarity_gives_a_negative(lab, polarity, paper):
    planes = f"cmd 50 {polarity} 07\ncmd 10 FF*64\ncmd 13 00*4 FF*60\n"
    picture, _, causes = check(lab, "uc8179", SET_UP + planes + REFRESH)
    assert picture.getpixel((0, 1)) == paper != picture.getpixel((0, 0))
    assert causes == ({"wrong-polarity"} if paper == BLACK else set())


def test_mistake_an_offset_of_8_pixels_leaves_a_strip(lab):
    planes = "cmd 65 08 00 00\ncmd 10 FF*64\ncmd 13 00*64\n"
    picture, found, _ = check(lab, "uc8151", SET_UP + planes + REFRESH)
    assert (picture.getpixel((7, 0)), picture.getpixel((8, 0))) == (WHITE, BLACK)
    assert found == {"resolution"}


def start_with_file(start_paneld, folder, text):
    (folder / "mine.yaml").write_text(text)
    config = f"[server]\nchip_path = {folder}\n[panel p]\nchip = mine\n"
    return Bench(start_paneld("--fast", config=config))


def test_a_minimal_file_is_a_whole_panel(start_paneld, tmp_path):
    init = "init: |\n  cmd 06 17 17 28\n  cmd 04\n  wait busy\n  cmd 82 12\n  cmd 00 0F 0D\n"
    bench, picture = start_with_file(start_paneld, tmp_path, MINIMAL + init), speckle((400, 300))
    sent = bench.commands(bench("PowerOn"))
    assert sent[:4] == ["06 17 17 28", "04", "82 12", "00 1F 0D"]
    assert "61 01 90 01 2C" in sent
    assert rules(bench.show(picture)) == set()
    assert bench.shows(picture)


def test_a_file_whose_init_has_tables_refreshes_with_them(start_paneld, tmp_path):
    lines = ("cmd 00 3F\n" + push_tables(8)).splitlines()
    init = "init: |\n" + "".join(f"  {line}\n" for line in lines)
    bench = start_with_file(start_paneld, tmp_path, MINIMAL + init)
    bench.show(Image.new("RGB", (400, 300), BLACK))
    # 8 frames of the 14 V that the chip starts with are half of what the model's ink needs.
    assert colours(bench.glass()) == {(128, 128, 128)}


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("omit: [registers.DRF]", "needs the register DRF"),
        ("omit: [registers.PTL]", "needs the register PTL"),
        ("omit: [registers.LVSEL]", "low_supply_threshold needs a field"),
        ("omit: [waveforms.plain-red]", "a full waveform for ink with red"),
        ("registers: [{name: LUTC, size: 65}]", "64 bytes"),
        ("registers: [{name: OSC, fields: [{name: RATE, meanings: [0 Hz]}]}]", "below 4 Hz"),
        ("registers: [{name: TRES, fields: [{name: HRES, bits: 15-0}]}]", "at most 10 bits"),
        ("waveforms: [{name: odd, script: cmd 20 00}]", "the waveform odd"),
    ],
)
def test_a_file_that_the_family_cannot_run_is_refused(tmp_path, more, words):
    (tmp_path / "mine.yaml").write_text(MINIMAL + more)
    ran = subprocess.run(
        [PANELD, "--check"],
        env={"PANELBENCH_CHIP_PATH": str(tmp_path)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.returncode != 0
    assert words in ran.stderr
