"""Every hazard is refused by every route that can raise it."""

import base64
import re

import pytest
from epaper_bench import REFRESH, RESET, SMALL, VENDOR, Bench, config_of, speckle, start_bench
from harness import ROOT, CallError, Paneld, rules

SET_UP = RESET + VENDOR + "cmd 00 BF\ncmd 01 03 00 3F 3F 28\ncmd 61 00 20 00 10\n"
AT_50_HZ = "cmd 30 3C\n"
TABLES = ["LUTC", "LUTWW", "LUTBW", "LUTWB", "LUTBB"]
# User Guide, 4.2: where the tables of an OTP bank's first range lie.
OTP_TABLES = [0x109, 0x145, 0x16F, 0x1AB, 0x1D5]


def tables(levels, timing, groups=1):
    """The five tables: VCOM at its DC level, and the same drive for every pixel."""
    return [bytes.fromhex(f"{level} {timing} " * groups) for level in ("00", *[levels] * 4)]


def as_script(waveform):
    return "".join(f"cmd 2{n} {table.hex(' ')}\n" for n, table in enumerate(waveform))


# At 50 Hz and 15 V. All but the first are harmless at 200 Hz.
TEN_HOURS = tables("55", "FF FF FF FF FF", groups=7)
BALANCED_612_S = tables("60", "FF FF 00 00 3C")
ONE_WAY_306_V_S = tables("40", "FF 00 00 00 04")


def show(bench):
    return bench("ShowPattern", pattern="PATTERN_CHECKERBOARD", refresh="REFRESH_FULL")


def write_waveform(bench, waveform, **fields):
    source = {"script": as_script(waveform).encode()}
    return bench("WaveformService/WriteWaveform", source=source, **fields)


def apply_profile(bench, **settings):
    pairs = [{"key": key, "value": str(value)} for key, value in settings.items()]
    bench.server.call("ProfileService/SaveProfile", name="tried", settings=pairs)
    bench("ProfileService/ApplyProfile", name="tried")


# A route sets the panel up, which must succeed, and returns the call that must be refused.


def script(bench, waveform):
    return lambda: bench.run(SET_UP + AT_50_HZ + as_script(waveform) + REFRESH)


def split_script(last):
    def route(bench, waveform):
        for part in (SET_UP + AT_50_HZ, *as_script(waveform).splitlines()):
            bench.run(part)
        return lambda: bench.run(last)

    return route


def written_tables(bench, waveform):
    bench.run(SET_UP + AT_50_HZ)
    for name, table in zip(TABLES, waveform, strict=True):
        size = len(bench.register(name).split())
        bench("RegisterService/WriteRegister", name=name, value=table.ljust(size, b"\0"))
    return lambda: bench.run(REFRESH)


def written_frame_rate(bench, waveform):
    bench("PowerOn")
    bench.set("frame_rate", 200)
    write_waveform(bench, waveform)
    bench("RegisterService/WriteRegister", name="OSC", value=b"\x3c")
    return lambda: show(bench)


def control(bench, waveform):
    bench("PowerOn")
    bench.set("frame_rate", 200)
    write_waveform(bench, waveform)
    bench.set("frame_rate", 50)
    return lambda: show(bench)


def profile(bench, waveform):
    apply_profile(bench, profile="epaper", waveform_full=as_script(waveform), **SMALL)
    return lambda: show(bench)


def waveform_call(bench, waveform):
    assert rules(write_waveform(bench, waveform), "HAZARD")
    return lambda: show(bench)


def partial_waveform_call(bench, waveform):
    bench.show(speckle())
    write_waveform(bench, waveform, refresh="REFRESH_PARTIAL")
    return lambda: bench.show(speckle(seed=2), refresh="REFRESH_PARTIAL")


def otp_build(bench, waveform):
    ranges = [{"source": {"script": as_script(waveform).encode()}}]
    return lambda: bench("OtpService/BuildOtpImage", ranges=ranges)


def otp_image(bench, waveform):
    image = bytearray(base64.b64decode(bench("OtpService/BuildOtpImage")["image"]))
    for address, table in zip(OTP_TABLES, waveform, strict=True):
        image[address : address + 42] = table.ljust(42, b"\0")
    return lambda: bench("OtpService/PrepareOtpBurn", image=bytes(image))


WAVEFORM_ROUTES = {
    "script": script,
    "split-script": split_script("cmd 04\nwait busy\ncmd 12"),
    "split-script-partial": split_script("cmd 04\nwait busy\ncmd 16 00 00 00 00 00 08 00 01"),
    "split-script-automatic": split_script("cmd E9 A5"),
    "split-script-while-busy": split_script("cmd 04\ndelay 50ms\ncmd 12"),
    "register-tables": written_tables,
    "register-frame-rate": written_frame_rate,
    "control": control,
    "profile": profile,
    "waveform-call": waveform_call,
    "waveform-call-partial": partial_waveform_call,
    "otp-build": otp_build,
    "otp-image": otp_image,
}


def in_one_script(bench, lines):
    return lambda: bench.run("\n".join(lines))


def line_by_line(bench, lines):
    for line in lines[:-1]:
        bench.run(line)
    return lambda: bench.run(lines[-1])


def init_script(bench, lines):
    """The power-on has done what the first line does."""
    apply_profile(bench, profile=bench.panel, init_script="\n".join(lines[1:]))
    return lambda: bench("PowerOn")


def supplies(method, **fields):
    def route(bench, settings):
        apply_profile(bench, profile=bench.panel, **settings)
        return lambda: bench(method, **fields)

    return route


def after_overheating(route):
    def hot_route(bench, lines):
        bench("PowerOn")
        bench("Simulate", temperature={"celsius": 75})
        bench("ReadTemperature")
        bench("PowerOff")
        return route(bench, lines)

    return hot_route


def script_then(method, **fields):
    """The call takes the place of the last line."""

    def route(bench, lines):
        bench.run("\n".join(lines[:-1]))
        return lambda: bench(method, **fields)

    return route


def with_a_limit(route):
    def limited_route(bench, lines):
        apply_profile(bench, profile="epaper", max_source_v=14, vsh_v=13, vsl_v=-13, **SMALL)
        return route(bench, lines)

    return limited_route


def control_level(bench, lines):
    bench("PowerOn")
    bench.set("vsh", 15)
    return lambda: show(bench)


SCRIPT_ROUTES = {"script": in_one_script, "split-script": line_by_line}
SUPPLY_ROUTES = {
    "profile": supplies("PowerOn"),
    "profile-picture": supplies("ShowPattern", pattern="PATTERN_CHECKERBOARD"),
    "profile-script": supplies("ScriptService/RunScript", script=b"power on"),
}
HEAT_ROUTES = {
    name: after_overheating(route)
    for name, route in {
        **SCRIPT_ROUTES,
        "control": script_then("SetControl", name="display", value={"on": True}),
    }.items()
}
LEVEL_ROUTES = {
    name: with_a_limit(route) for name, route in {**SCRIPT_ROUTES, "control": control_level}.items()
}
AT_15_V = [SET_UP + as_script(tables("60", "01 01 00 00 01")), "cmd 04\nwait busy\ncmd 12"]
MICROLED_ON = "power on\ndelay 50ms"

# The rule, the panel, what raises it, and the routes that can carry that.
HAZARDS = [
    ("jd79686a.refresh-too-long", "epaper", TEN_HOURS, WAVEFORM_ROUTES),
    ("jd79686a.refresh-too-long", "epaper", BALANCED_612_S, WAVEFORM_ROUTES),
    ("jd79686a.gross-imbalance", "epaper", ONE_WAY_306_V_S, WAVEFORM_ROUTES),
    ("jd79686a.otp-programming", "epaper", [RESET, "cmd A0 A5"], SCRIPT_ROUTES),
    ("jd79686a.otp-programming", "epaper", [RESET, "otp-voltage on"], SCRIPT_ROUTES),
    ("jd79686a.level-limit", "epaper", AT_15_V, LEVEL_ROUTES),
    ("jbd013vga.rail-order", "microled", [MICROLED_ON, "rail vcc off"], SCRIPT_ROUTES),
    ("jbd013vga.quad-read", "microled", [MICROLED_ON, "cmd 63 00 00 00 FF read 1"], SCRIPT_ROUTES),
    (
        "jbd013vga.lit-while-hot",
        "microled",
        [MICROLED_ON, "cmd 06", "cmd 01 10", "cmd A3"],
        HEAT_ROUTES,
    ),
    ("jbd013vga.otp-write", "microled", [MICROLED_ON, "cmd 82 00 00 00"], SCRIPT_ROUTES),
    ("jbd013vga.flash-write", "microled", [MICROLED_ON, "flash 06"], SCRIPT_ROUTES),
    (
        "vx049fhp.rail-order",
        "oled",
        ["power on", "rail avdd off"],
        {**SCRIPT_ROUTES, "profile": init_script},
    ),
    ("vx049fhp.voltage-rating", "oled", {"avdd_v": 5.8}, SUPPLY_ROUTES),
    ("jd9165.voltage-rating", "tft", {"avdd_v": 13}, SUPPLY_ROUTES),
    ("jd9165.voltage-rating", "tft", {"vgh_v": 25}, SUPPLY_ROUTES),
    ("jd9165.voltage-rating", "tft", {"vcom_v": 5.5}, SUPPLY_ROUTES),
]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    config = "".join(
        f"[panel {name}]\nprofile = {name}\npoll_interval_ms = 0\n"
        for name in ("epaper", "microled", "oled", "tft")
    )
    server = Paneld(tmp_path_factory.mktemp("hazards"), "--fast", config=config)
    yield server
    server.stop()


@pytest.mark.parametrize(
    ("rule", "panel", "cause", "route"),
    [
        pytest.param(rule, panel, cause, route, id=f"{rule}-{number}-{name}")
        for number, (rule, panel, cause, routes) in enumerate(HAZARDS)
        for name, route in routes.items()
    ],
)
def test_a_hazard_is_refused_by_every_route(lab, rule, panel, cause, route):
    bench = Bench(lab, panel)
    apply_profile(bench, profile=panel, **(SMALL if panel == "epaper" else {}))
    attempt = route(bench, cause)
    glass = bench.glass() if panel == "epaper" else None
    with pytest.raises(CallError, match=f"failed_precondition.*{rule}"):
        attempt()
    assert glass is None or bench.shows(glass)


def test_the_table_has_every_hazard():
    declared = {
        rule
        for path in (ROOT / "docs/chips/reference").glob("*.md")
        if path.stem in ("jbd013vga", "jd79686a", "jd9165", "vx049fhp")
        for ids in re.findall(r"^\| (.*?) \| hazard \|", path.read_text(), re.MULTILINE)
        for rule in (f"{path.stem}.{name}" for name in re.findall(r"`(.*?)`", ids))
    }
    assert declared == {rule for rule, *_ in HAZARDS}


@pytest.mark.parametrize(
    "waveform", [tables("60", "FA F9 00 00 3C"), tables("40", "D0 00 00 00 04")]
)
def test_599_s_and_249_6_volt_seconds_are_within_the_limits(start_paneld, waveform):
    bench = start_bench(start_paneld, **SMALL)
    assert not rules(write_waveform(bench, waveform), "HAZARD")
    assert not rules(show(bench), "HAZARD")
    assert not rules(otp_build(bench, waveform)(), "HAZARD")


def test_a_hot_microled_is_not_lit_by_a_power_cycle_until_it_has_cooled(start_paneld):
    bench = start_bench(start_paneld, profile="microled")
    after_overheating(in_one_script)(bench, [])
    assert "still at 75.0 C" in bench.refusal("PowerOn").message
    assert bench.power() == "POWER_OFF"
    bench("Simulate", temperature={"celsius": 70})
    sent = [command[:2] for command in bench.commands(bench("PowerOn"))]
    assert sent.index("26") < sent.index("A3")
    bench("PowerOff")
    assert not rules(bench.run(MICROLED_ON + "\ncmd A3"), "HAZARD")


@pytest.mark.parametrize("method", ["PowerOff", "PowerOn"])
def test_a_forced_refresh_of_ten_hours_is_cut_short(start_paneld, method):
    bench = Bench(start_paneld(config=config_of(**SMALL)))
    bench.run(SET_UP + as_script(TEN_HOURS) + "cmd 04\nwait busy\ncmd 12", force=True)
    assert rules(bench(method)) == {"jd79686a.abrupt-stop"}


def test_the_profile_sets_the_imbalance_limit(start_paneld):
    bench = start_bench(start_paneld, **SMALL, imbalance_limit_v_s=310)
    write_waveform(bench, ONE_WAY_306_V_S)
    assert rules(show(bench)) == {"jd79686a.dc-imbalance"}
    assert not rules(otp_image(bench, ONE_WAY_306_V_S)(), "HAZARD")


def test_groups_that_an_otp_does_not_run_are_no_hazard(start_paneld):
    bench = start_bench(start_paneld, profile="epaper-red", otp="blank", **SMALL)
    image = bytearray(base64.b64decode(bench("OtpService/BuildOtpImage", ranges=[{}])["image"]))
    for table in (OTP_TABLES[0], OTP_TABLES[2]):
        image[table + 42 : table + 60] = b"\xff" * 18
    assert "too-long" in bench.refusal("OtpService/PrepareOtpBurn", image=bytes(image)).message
    image[0x4F] = 0  # register 26: seven groups
    assert not rules(bench("OtpService/PrepareOtpBurn", image=bytes(image)), "HAZARD")


def test_a_real_panels_glass_is_not_known_at_the_start(start_paneld, tmp_path):
    bench = Bench(start_paneld(config=config_of(**SMALL, bridge=tmp_path / "unplugged")))
    assert bench.glass().getcolors() == [(32 * 16, (128, 128, 128))]


def settings_of(bench):
    found = bench("ProfileService/GetPanelProfile")["profile"]
    return {"profile": found["name"], **{s["key"]: s.get("value") for s in found["settings"]}}


def test_a_profile_does_not_undo_the_supply_that_a_section_states(start_paneld):
    bench = start_bench(start_paneld, profile="tft", avdd_v=13)
    for name in ("tft", "microled", "tft"):
        bench("ProfileService/ApplyProfile", name=name)
        if name == "tft":
            assert "AVDD is 13 V" in bench.refusal("PowerOn").message


@pytest.mark.parametrize(
    "section",
    [
        {"profile": "microled", "temperature_limit_c": "50", "bus": "qspi"},
        {"profile": "tft", "rail_order": "vdd avdd", "bus": "i2c"},
    ],
)
def test_a_sections_own_keys_win_over_an_applied_profile(start_paneld, section):
    bench = start_bench(start_paneld, **section)
    apply_profile(bench, profile=section["profile"], description="New", poll_interval_ms=5)
    wanted = {**section, "profile": "tried", "description": "New", "poll_interval_ms": "0"}
    assert wanted.items() <= settings_of(bench).items()


def test_a_new_chip_drops_only_the_old_chips_keys(start_paneld):
    bench = start_bench(start_paneld, profile="microled", chip="jbd013vga", bus="qspi", current=7)
    bench("ProfileService/ApplyProfile", name="epaper")
    settings = settings_of(bench)
    assert {"chip": "jd79686a", "bus": "spi", "poll_interval_ms": "0"}.items() <= settings.items()
    assert "current" not in settings


def test_only_the_section_wins_and_not_the_profile_that_it_names(start_paneld):
    config = "[profile dim]\nprofile = microled\ncurrent = 7\n[panel p]\nprofile = dim\n"
    bench = Bench(start_paneld("--fast", config=config))
    bench("ProfileService/ApplyProfile", name="microled")
    assert settings_of(bench)["current"] == "10"
