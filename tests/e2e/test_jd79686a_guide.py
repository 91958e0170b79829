"""Details of the JD79686A User Guide, each with a value worked out from its section."""

import base64

import pytest
from epaper_bench import (
    BLACK,
    RED,
    REFRESH,
    RESET,
    SMALL,
    VENDOR,
    WHITE,
    Bench,
    colours,
    push_tables,
    speckle,
    start_bench,
)
from harness import CallError, Paneld, rules

CONFIG = """
[panel p]
profile = epaper
width = 32
height = 16
gate_v = 17
poll_interval_ms = 0
[panel red]
profile = epaper-red
width = 32
height = 16
poll_interval_ms = 0
"""
SET_UP = RESET + VENDOR + "cmd 00 BF\ncmd 06 57 63 31\ncmd 61 00 20 00 10\n"
TO_BLACK = "cmd 10 FF*64\ncmd 13 00*64\n" + REFRESH
# Two balanced phases of 10 frames, and an eighth group that pushes red for 100.
EIGHT_GROUPS = (
    "cmd 20 00 0A 0A 00 00 01 00*36 00 64 00 00 00 01\n"
    "cmd 22 60 0A 0A 00 00 01 00*36 40 64 00 00 00 01\n"
    "cmd 23 60 0A 0A 00 00 01\ncmd 24 90 0A 0A 00 00 01\n"
)
# The sources stay at ground, and VCOM is high for 2 frames of group 1 and 3 of group 2.
VCOM_PULSES = "cmd 20 40 02 00 00 00 01 40 03 00 00 00 01\n" + "".join(
    f"cmd 2{n} 00 05 00 00 00 01\n" for n in range(1, 5)
)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    server = Paneld(tmp_path_factory.mktemp("guide"), "--fast", config=CONFIG)
    yield server
    server.stop()


def encoded(data):
    return base64.b64encode(data.encode() if isinstance(data, str) else data).decode()


def analyse(lab, script=None, **source):
    source = source or {"script": encoded(script)}
    return lab.call("WaveformService/AnalyzeWaveform", chip="jd79686a", source=source)


def balance(analysed, table):
    found = next(row for row in analysed["analysis"]["tables"] if row["name"] == table)
    return found.get("balanceVoltFrames", 0)


def parse(lab, image):
    return lab.call("OtpService/ParseOtp", chip="jd79686a", dump=encoded(bytes(image)))["banks"][0]


def factory_bank(lab):
    lab.call("PanelService/PowerOn", panel="red")
    dump = lab.call("OtpService/ReadOtp", panel="red")["data"]
    return bytearray(base64.b64decode(dump)[:3072])


@pytest.mark.parametrize(
    ("set_up", "frames", "volt_frames", "command"),
    [
        ("cmd 26 00\n", 20, 0, "cmd 26 00"),
        ("cmd 00 AF\n", 20, 0, "cmd 26 00"),
        ("cmd 26 05\n", 120, 1500, "cmd 26 05"),
        ("", 120, 1500, "cmd 26 05"),
    ],
)
def test_command_26_says_how_many_groups_run(lab, set_up, frames, volt_frames, command):
    analysed = analyse(lab, set_up + EIGHT_GROUPS)
    assert (analysed["analysis"]["frames"], balance(analysed, "to-red")) == (frames, volt_frames)
    assert command in analysed["script"]


@pytest.mark.parametrize(
    ("options", "volt_frames"),
    [
        ("", -5 * 15),
        ("cmd 01 03 08 3F 3F 28\n", -5 * 20),
        ("cmd 01 03 0B 3F 3F 28\n", -5 * 17),
        ("cmd 25 00 01 00 02\n", -2 * 15 - 3 * 20),
    ],
)
def test_high_vcom_counts_in_the_analysis_its_script_and_the_model(lab, options, volt_frames):
    analysed = analyse(lab, options + VCOM_PULSES)
    assert options in analysed["script"]
    for again in (analyse(lab, analysed["script"]), analyse(lab, waveform=analysed["waveform"])):
        assert balance(again, "white-to-black") == volt_frames
    ran = lab.run("p", SET_UP + options + VCOM_PULSES + TO_BLACK, dryRun=True)
    assert f"{volt_frames:+} volt-frames" in ran["findings"][0]["message"]


def test_the_driver_sends_a_waveforms_options_for_its_refresh_only(lab):
    bench = Bench(lab)
    source = {"script": encoded("cmd 01 03 08 3F 3F 28\ncmd 25 00 01 00 02\n" + VCOM_PULSES)}
    bench("WaveformService/WriteWaveform", source=source)
    shown = bench.show(speckle(), refresh="REFRESH_FULL")
    sent = [line for line in bench.commands(shown) if line[:2] in ("01", "25", "12")]
    assert sent[-5:] == [
        "01 03 0B 3F 3F 28",
        "25 00 01 00 02",
        "12",
        "25 00 00 00 00",
        "01 03 03 3F 3F 28",
    ]
    assert any("-85 volt-frames" in finding["message"] for finding in shown["findings"])
    bench("WaveformService/WriteWaveform")


def test_the_virtual_factory_otp_parses_as_the_guides_waveform(lab):
    warm = parse(lab, factory_bank(lab))["ranges"][1]["waveform"]
    assert warm == analyse(lab, builtin="guide-red")["waveform"]


def test_ff_in_otp_byte_042_is_source_0(lab):
    image = factory_bank(lab)
    image[0x42] = 0xFF
    assert "cmd 62 00 00 00 00" in parse(lab, image)["defaults"]


def test_a_ranges_gate_level_and_options_are_decoded_and_built(lab):
    image = factory_bank(lab)
    image[0x105:0x109] = bytes([0x32, 0x01, 0x01, 0x04])
    waveform = parse(lab, image)["ranges"][0]["waveform"]
    assert waveform["supply"]["gateV"] == 17
    assert (waveform["allGatesGroups"], waveform["highVcomGroups"]) == (0x201, 0x104)
    ranges = [{"source": {"waveform": waveform}}]
    built = lab.call("OtpService/BuildOtpImage", panel="red", ranges=ranges)["image"]
    assert base64.b64decode(built)[0x105:0x109] == image[0x105:0x109]


def test_a_chip_with_its_supplies_off_draws_nothing(start_paneld):
    bench = start_bench(start_paneld, **SMALL)
    bench.run(SET_UP + push_tables() + "cmd 01 00 00 3F 3F 28\n" + TO_BLACK)
    assert colours(bench.glass()) == {WHITE}
    assert bench("Diagnose")["causes"][0]["id"] == "external-supplies"
    bench.run("cmd 01 03 00 3F 3F 28\n" + TO_BLACK)
    assert colours(bench.glass()) == {BLACK}


def test_a_profile_cannot_start_between_two_bytes_of_sources(lab):
    settings = {"profile": "epaper", "init_overrides": "cmd 62 00 04 00 00"}
    pairs = [{"key": key, "value": value} for key, value in settings.items()]
    with pytest.raises(CallError, match="first source is 4, and must be a multiple of 8"):
        lab.call("ProfileService/SaveProfile", name="odd", settings=pairs)


def test_dfv_en_is_explained(lab):
    script = "cmd 16 80 00 00 00 00 08 00 01\ncmd 16 00 00 00 00 00 08 00 01"
    text = lab.call("ScriptService/ExplainScript", chip="jd79686a", script=encoded(script))["text"]
    assert text.index("DFV_EN = follow VCOM") < text.index("DFV_EN = use their table")


def test_deep_sleep_follows_command_04(lab):
    bench = Bench(lab)
    bench("PowerOn")
    assert bench.opcodes(bench("PowerOff"), "02 04 07") == ["04", "07"]


def test_our_stand_in_for_a_factory_waveform_is_not_the_drivers_fault(lab):
    bench = Bench(lab, "red")
    picture = speckle(inks=(BLACK, WHITE, RED))
    factory_bank(lab)
    assert rules(bench.show(picture)) == set()
    assert bench.shows(picture)
    assert bench.readings()["dc_imbalance"] == 0


@pytest.mark.parametrize(
    ("about", "panel_setting", "expected"),
    [
        ({"chip": "jd79686a"}, "9F", "otp-assumed"),
        ({"chip": "jd79686a"}, "BF", "no-waveform"),
        ({"profile": "epaper"}, "9F", "no-waveform"),
    ],
)
def test_code_with_no_tables_is_checked_on_a_programmed_module(lab, about, panel_setting, expected):
    planes = "cmd 10 FF*38880\ncmd 13 0F*38880\n"
    script = f"{VENDOR}cmd 00 {panel_setting}\ncmd 61 02 88 01 E0\n{planes}{REFRESH}"
    checked = lab.call("ScriptService/CheckScript", script=encoded(script), **about)
    assert rules(checked) == {f"jd79686a.{expected}"}
    assert bool(checked.get("causes")) == (expected == "no-waveform")


def test_the_trace_of_a_good_burn_shows_no_failure(start_paneld):
    bench = start_bench(start_paneld, **SMALL)
    image = bench("OtpService/BuildOtpImage")["image"]
    bench("OtpService/BurnOtp", token=bench("OtpService/PrepareOtpBurn", image=image)["token"])
    assert rules(bench("TraceService/ExportTrace")) == set()
    records = bench("TraceService/ReadTrace")["records"]
    assert {record["operation"] for record in records} >= {"PrepareOtpBurn", "BurnOtp"}
    assert [record["failure"] for record in records if record.get("failure")] == []
