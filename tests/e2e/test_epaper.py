"""The JD79686A's driver against its model: init, refreshes, flows, measuring and Diagnose."""

import contextlib
import http.client
import time

import pytest
from epaper_bench import (
    BLACK,
    RED,
    REFRESH,
    RESET,
    SMALL,
    SMALL_CASCADE,
    VENDOR,
    WHITE,
    Bench,
    config_of,
    push_tables,
    speckle,
    start_bench,
    window_of,
    with_box_inverted,
)
from harness import PATIENCE_S, CallError, Paneld, encode, file_of, rules
from PIL import ImageOps

VENDOR_COMMANDS = [line[4:] for line in VENDOR.splitlines()]
# User Guide, 2.4.1.1 and 2.4.2.
RED_INIT = [
    "00 AF",
    "01 03 00 3F 3F 28",
    "06 57 63 31",
    "30 3C",
    "50 57",
    "61 02 88 01 E0",
    "82 2C",
    "E8 40",
    "60 04",
    "26 0F",
]


@pytest.fixture
def small(start_paneld):
    return start_bench(start_paneld, **SMALL)


def test_demo_panels_show_pictures(server):
    for panel, size, inks in [
        ("epaper", (648, 480), (BLACK, WHITE)),
        ("epaper-red", (648, 480), (BLACK, WHITE, RED)),
        ("epaper-wide", (1360, 480), (BLACK, WHITE)),
    ]:
        bench, picture = Bench(server, panel), speckle(size, inks)
        assert rules(bench.show(picture)) == set()
        assert bench.shows(picture)
        assert not rules(bench("PowerOff"))
        assert bench.shows(picture)


def test_init_before_otp_is_the_guides(start_paneld):
    bench = start_bench(start_paneld, inks="black-white-red", waveform_partial="none")
    assert bench.commands(bench("PowerOn")) == VENDOR_COMMANDS + RED_INIT


def test_init_after_otp_is_the_vendor_commands_alone(start_paneld):
    bench = start_bench(start_paneld, profile="epaper-red")
    assert bench.commands(bench("PowerOn")) == VENDOR_COMMANDS


def test_cascade_init_is_the_guides(start_paneld):
    bench = start_bench(
        start_paneld, inks="black-white-red", waveform_partial="none", cascade="on", width=1296
    )
    master = [*VENDOR_COMMANDS, *RED_INIT, "E0 01"]
    master[master.index("06 57 63 31")] = "06 57 63 34"
    slave = [command.replace("01 03 00", "01 00 00") for command in master]
    assert bench.commands(bench("PowerOn")) == master + slave


@pytest.mark.parametrize(
    ("width", "height", "tres"),
    [
        (800, 480, "03 20 01 E0"),
        (680, 480, "02 A8 01 E0"),
        (768, 256, "03 00 01 00"),
        (152, 522, "00 98 02 0A"),
        (280, 480, "01 18 01 E0"),
        (600, 448, "02 58 01 C0"),
        (640, 480, "02 80 01 E0"),
        (720, 540, "02 D0 02 1C"),
        (800, 600, "03 20 02 58"),
    ],
)
def test_every_listed_resolution(start_paneld, width, height, tres):
    bench, picture = start_bench(start_paneld, width=width, height=height), speckle((width, height))
    assert not rules(bench.show(picture))
    assert bench.register("TRES") == tres
    assert bench.shows(picture)


@pytest.mark.parametrize(
    "settings",
    [
        {**SMALL, "bus": "spi-3-wire"},
        {**SMALL, "polarity": "black-is-1"},
        {**SMALL, "auto_sequence": "on"},
        {**SMALL, "sleep_after_refresh": "on"},
        {**SMALL, "otp": "programmed"},
        {**SMALL, "flow": "cold"},
        {**SMALL_CASCADE, "bus": "spi-3-wire", "otp": "blank"},
        {**SMALL_CASCADE, "auto_sequence": "on", "sleep_after_refresh": "on", "flow": "cold"},
    ],
    ids=str,
)
def test_full_partial_and_full_again(start_paneld, settings):
    bench = start_bench(start_paneld, **settings)
    for seed, asked, used in [
        (1, "UNSPECIFIED", "FULL"),
        (2, "UNSPECIFIED", "PARTIAL"),
        (3, "FULL", "FULL"),
    ]:
        picture = speckle((settings["width"], 16), seed=seed)
        shown = bench.show(picture, refresh=f"REFRESH_{asked}")
        assert (shown["refresh"], rules(shown)) == (f"REFRESH_{used}", set())
        assert bench.shows(picture)
    assert bench.power() == ("POWER_ASLEEP" if "sleep_after_refresh" in settings else "POWER_ON")


def test_the_flows_order_of_commands(small, start_paneld):
    flow = "20 24 10 13 14 15 04 12 16 02 E9 07"
    assert small.opcodes(small.show(speckle()), flow) == ["20", "24", "10", "13", "04", "12", "02"]
    assert small.opcodes(small.show(speckle(seed=2)), flow) == [
        "20",
        "24",
        "14",
        "15",
        "04",
        "16",
        "02",
    ]
    assert small.opcodes(small("PowerOff"), flow) == ["04", "07"]
    automatic = start_bench(start_paneld, **SMALL, auto_sequence="on")
    assert automatic.opcodes(automatic.show(speckle()), flow) == ["20", "24", "10", "13", "E9"]


def test_the_sensor_chooses_the_flow(small):
    for seed, (celsius, is_cold) in enumerate([(10, False), (9, True), (-20, True), (25, False)]):
        small("Simulate", temperature={"celsius": celsius})
        shown = small.show(speckle(seed=seed), refresh="REFRESH_FULL")
        assert not rules(shown)
        assert small.shows(speckle(seed=seed))
        assert small.register("TDY_VGL_OFF") == ("00" if is_cold else "08")
        assert small.register("LUTC").split()[18] == ("C0" if is_cold else "00")
        assert (int(shown["stats"]["busUs"]) > 8_760_000) == is_cold


def test_busy_lasts_as_long_as_the_waveform(start_paneld):
    bench = start_bench(start_paneld, **SMALL, inks="black-white-red", waveform_partial="none")
    assert 58_060_000 < int(bench.show(speckle())["stats"]["busUs"]) < 58_500_000
    assert bench.set("frame_rate", 20) == 20
    assert 145_150_000 < int(bench.show(speckle(seed=2))["stats"]["busUs"]) < 145_600_000


def test_an_unchanged_picture_sends_nothing_unless_full_is_asked(small):
    small.show(speckle())
    again = small.show(speckle())
    assert (window_of(again), again["stats"].get("linkBytes")) == ((0, 0, 0, 0), None)
    assert window_of(small.show(speckle(), refresh="REFRESH_FULL")) == (0, 0, 32, 16)


def test_a_partial_needs_a_waveform_and_a_known_glass(small, start_paneld):
    first = small.show(speckle(), refresh="REFRESH_PARTIAL")
    assert (first["refresh"], rules(first)) == ("REFRESH_FULL", {"jd79686a.full-instead"})
    bench = start_bench(start_paneld, **SMALL, waveform_partial="none")
    refused = bench.refusal("ShowPattern", refresh="REFRESH_PARTIAL")
    assert "waveform_partial" in refused.message


def test_deep_sleep_and_wake(small):
    small.show(speckle())
    assert small.set("deep_sleep", True)
    assert small.power() == "POWER_ASLEEP"
    assert small.set("vcom", -1.5) == -1.5
    assert not small.set("deep_sleep", False)
    assert small.register("VDCS") == "1C"


@pytest.mark.parametrize(
    ("inks", "polarity", "codes"),
    [  # User Guide, 3.1.24
        ("black-white", "white-is-1", {"white": "97", "black": "57", "floating": "D7"}),
        ("black-white", "black-is-1", {"white": "47", "black": "87", "floating": "C7"}),
        (
            "black-white-red",
            "white-is-1",
            {"white": "57", "black": "17", "red": "97", "floating": "D7"},
        ),
        (
            "black-white-red",
            "black-is-1",
            {"white": "87", "black": "C7", "red": "47", "floating": "07"},
        ),
    ],
)
def test_border_codes(start_paneld, inks, polarity, codes):
    bench = start_bench(start_paneld, **SMALL, inks=inks, waveform_partial="none")
    bench("PowerOn")
    bench.set("polarity", polarity)
    for border, code in codes.items():
        assert bench.set("border", border) == border
        assert bench.register("CDI") == code


def test_levels_in_volts_and_hertz(small):
    small("PowerOn")
    for name, asked, held in [
        ("vsh", 14.03, 14),
        ("vsl", -7.2, -7.2),
        ("vshr", 11, 11),
        ("gate", 16, 16),
        ("vcom", -2.95, -2.95),
        ("frame_rate", 98, 100),
    ]:
        assert small.set(name, asked) == held
    small("PowerOff")
    small("PowerOn")
    assert [small.register(name) for name in ("PWR", "VDCS", "OSC")] == [
        "03 04 3A 18 56",
        "39",
        "3A",
    ]
    assert "below" in small.refusal("SetControl", name="vsh", value={"number": 11}).message


def test_a_register_write_outlasts_the_next_picture(small):
    small.show(speckle())
    small("RegisterService/WriteRegister", name="TCON", value=b"\x22")
    assert small.show(speckle(seed=2))["refresh"] == "REFRESH_FULL"
    assert small.register("TCON") == "22"
    small("PowerOn")
    assert small.register("TCON") == "04"


def test_a_picture_shown_with_a_register_write_is_not_built_on(small):
    small("PowerOn")
    small("RegisterService/WriteRegister", name="PSR", value=b"\xbb")
    small.show(speckle())
    assert not small.shows(speckle())
    small("PowerOn")
    small.show(speckle())
    assert small.shows(speckle())


def test_a_picture_whose_refresh_did_not_run_is_sent_again(small):
    small("PowerOn")
    small.set("otp_waveform", True)
    assert rules(small.show(speckle())) == {"jd79686a.no-waveform"}
    small.set("otp_waveform", False)
    small.show(speckle())
    assert small.shows(speckle())


def test_the_cold_flow_leaves_a_full_tables_last_push_alone(start_paneld):
    last_group = "".join(
        f"{line[:6]} {'00 01 00 00 00 01 ' * 6}{line[7:]}\n" for line in push_tables().splitlines()
    )
    bench = start_bench(start_paneld, **SMALL, flow="cold", waveform_full=last_group)
    bench("Simulate", temperature={"celsius": 0})
    assert rules(bench.show(speckle())) == {"jd79686a.dc-imbalance"}
    assert bench.shows(speckle())


@pytest.mark.parametrize("ending", ["", "wait busy\ncmd 02\n"], ids=["refreshing", "resting"])
def test_a_scripts_cold_refresh_gets_its_rest_before_the_next_reset(small, ending):
    cold = "cmd 00 BF\ncmd E0 02\ncmd E5 00\n" + push_tables()
    small.run(RESET + VENDOR + cold + "cmd 04\nwait busy\ncmd 12\n" + ending)
    assert not rules(small("PowerOn"))


def test_temperature(small):
    small("PowerOn")
    small("Simulate", temperature={"celsius": -12.5})
    assert small("ReadTemperature")["celsius"] == -13
    small.set("sensor", "external")
    assert small("ReadTemperature")["celsius"] == -12.5
    small.set("temperature_offset", -4)
    assert (small.register("TSE"), small("ReadTemperature")["celsius"]) == ("8C", -16.5)
    small.set("forced_temperature", 100)
    assert (small.register("CCSET"), small.register("TSSET")) == ("02", "64")
    assert small("ReadTemperature")["celsius"] == 100
    small.set("sensor", "internal")
    small("Simulate", temperature={"celsius": 80})
    assert small("ReadTemperature")["celsius"] == 49


def test_status_and_measurements(start_paneld):
    bench = start_bench(start_paneld, **SMALL_CASCADE)
    bench("PowerOn")
    status = bench.readings()
    assert (status["vendor_id"], status["slave_vendor_id"], status["revision"]) == ("61", "61", 1)
    assert (status["low_supply"], status["panel_broken"]) == (False, False)
    bench("Simulate", faults=["FAULT_SUPPLY_SAG"])
    assert bench.readings("Measure", name="low_supply") == {"low_supply": True}
    bench("Simulate", faults=["FAULT_CRACKED_PANEL"])
    assert bench.readings("Measure", name="panel_break") == {"panel_broken": True}
    bench("Simulate", faults=["FAULT_DATA_STUCK_HIGH"])
    assert "vendor ID reads as FF" in bench.refusal("Measure", name="panel_break").message
    assert "vendor ID reads as FF" in bench.refusal("ReadTemperature").message


def test_vcom_is_measured_and_set(small):
    small("PowerOn")
    assert small.readings("Measure", name="vcom") == {"vcom": -2.1}
    assert small.register("VDCS") == "2C"
    assert not rules(small("Measure", name="calibrate_vcom"))
    assert small.register("VDCS") == "28"
    assert not small.readings()["booster_on"]


@pytest.mark.parametrize("panel", [SMALL, SMALL_CASCADE], ids=["single", "cascade"])
def test_orientation_applies_from_the_next_picture(start_paneld, panel):
    bench, picture = start_bench(start_paneld, **panel), speckle((panel["width"], 16))
    bench.show(picture)
    bench("SetOrientation", mirrorX=True)
    assert bench.show(picture)["refresh"] == "REFRESH_FULL"
    changed = with_box_inverted(picture, 1, 2, 3, 4)
    assert window_of(bench.show(changed)) == (0, 2, 8, 4)
    assert bench.shows(ImageOps.mirror(changed))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"width": 650}, "multiple of 8"),
        ({"width": 1000}, "cascade"),
        ({"width": 1000, "cascade": "on"}, "multiple of 16"),
        ({"vsh_v": 6}, "below vsh_v"),
        ({"border": "red"}, "no red"),
        ({"waveform_full": "guide-red"}, "for ink with red"),
        ({"waveform_partial": "fast"}, "fast-partial"),
        ({"waveform_full": "cmd 21 00*6"}, "no command 20"),
        ({"waveform_full": push_tables() + "cmd 30 3A"}, "frame_rate_hz = 100"),
        ({"init_overrides": "cmd A1"}, "cannot be overridden"),
        ({"init_overrides": "cmd 06 17"}, "takes 3 parameters"),
        ({"init_overrides": "otp-voltage on"}, "only writes"),
    ],
    ids=str,
)
def test_a_profile_that_cannot_work_is_refused(tmp_path, settings, cause):
    with pytest.raises(AssertionError, match=cause):
        Paneld(tmp_path, config=config_of(**settings))


def test_a_refresh_can_be_watched_and_cancelled_while_other_panels_work(start_paneld):
    config = config_of(profile="epaper-red", **SMALL) + "[panel other]\nprofile = epaper\n"
    server = start_paneld(config=config)
    bench = Bench(server)
    events = server.stream("PanelService/WatchEvents", panel="p")
    next(events)
    with start_showing(server, speckle(inks=(RED,))):
        progress = (event.get("progress", {}) for event in events)
        next(
            step
            for step in progress
            if step.get("stage") == "full refresh" and step["fraction"] > 0.02
        )
        assert not rules(server.call("PanelService/PowerOn", panel="other"))
        deadline = time.monotonic() + PATIENCE_S
        while bench.glass().getpixel((0, 0)) == WHITE:
            assert time.monotonic() < deadline
            time.sleep(0.1)
    # The client has gone, so the refresh stops and the booster with it.
    assert next(step for step in progress if step.get("finished"))["errorCode"] == "canceled"
    assert bench.power() == "POWER_OFF"


def test_an_abandoned_diagnosis_does_not_leave_the_booster_on(start_paneld):
    bench = Bench(start_paneld(config=config_of(**SMALL)))
    for timeout_ms in (150, 450):
        bench("PowerOn")
        with contextlib.suppress(CallError):
            bench("Diagnose", headers={"Connect-Timeout-Ms": str(timeout_ms)})
        bench.run("delay 200ms")  # it is queued behind the diagnosis
        assert bench.power() == "POWER_OFF" or not bench.readings()["booster_on"]


def start_showing(server, picture):
    """Sends ShowImage and does not wait. Closing the socket abandons the call."""
    body = encode({"panel": "p", "image": file_of(picture)})
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
    connection.request(
        "POST", "/panelbench.v1.PanelService/ShowImage", body, {"Content-Type": "application/json"}
    )
    return contextlib.closing(connection)


def causes(bench):
    return bench("Diagnose").get("causes", [])


@pytest.mark.parametrize("state", ["off", "on", "asleep", "failed"])
def test_diagnose_names_every_fault_first(small, state):
    faults = small.server.panel("p")["simulation"]["possibleFaults"]
    assert len(faults) == 9
    for fault in faults:
        small("Simulate")
        small.show(speckle(), refresh="REFRESH_FULL")
        if state == "asleep":
            small.set("deep_sleep", True)
        elif state != "on":
            small("PowerOff")
        small("Simulate", faults=[fault])
        if state == "failed":
            with contextlib.suppress(CallError):
                small.show(speckle(seed=2))
        power = small.power()
        first = causes(small)[0]
        name = fault.removeprefix("FAULT_").lower().replace("_", "-")
        assert name in [first["id"], *first.get("looksLike", [])], (fault, first)
        if name.startswith(("busy", "cracked", "supply")):
            assert "looksLike" not in first
        assert small.power() == power


def test_diagnose_explains_a_scripts_mistakes(small):
    start = RESET + VENDOR + "cmd 00 BF\ncmd 61 00 20 00 10\ncmd 10 FF*64\ncmd 13 0F*64\n"
    assert causes(small)[0]["id"] == "powered-off"
    for script, cause in [
        (start, "not-refreshed"),
        (start + REFRESH, "no-waveform"),
        (start + push_tables() + "cmd 12\n", "booster-off"),
        (start + "cmd 07 A5\n", "asleep"),
        ("reset low\n", "reset-held"),
    ]:
        small.run(script)
        assert causes(small)[0]["id"] == cause
    small("ShowPattern", pattern="PATTERN_SOLID")
    assert causes(small)[0]["id"] == "blank-picture"
    small.show(speckle())
    assert causes(small) == []
    assert small.shows(speckle())
