"""Each rule of the JD79686A's model, broken by a script, and what its ink makes of mistakes."""

import base64

import pytest
from epaper_bench import (
    BLACK,
    REFRESH,
    RESET,
    SMALL,
    SMALL_CASCADE,
    VENDOR,
    WHITE,
    Bench,
    colours,
    push_tables,
    start_bench,
)
from harness import CallError, Paneld, rules

CONFIG = """
[profile small]
profile = epaper
width = 32
height = 16
poll_interval_ms = 0
[panel blank]
profile = small
[panel cold]
profile = small
[panel pulled-up]
profile = small
busy_in_sleep = high
[panel hurried]
profile = small
clock_hz = 12000000
read_clock_hz = 5000000
[panel delicate]
profile = small
max_source_v = 13
max_gate_v = 17
[panel cascade]
profile = small
cascade = on
width = 64
"""

BALANCED = "".join(
    f"cmd 2{n} {level} 0F 0F 00 00 01\n" for n, level in enumerate(["00", "60", "60", "90", "90"])
)
SIZE = "cmd 61 00 20 00 10\n"
PLANES = "cmd 10 FF*64\ncmd 13 0F*64\n"
BOOSTER = "cmd 06 57 63 31\n"
SET_UP = RESET + VENDOR + "cmd 00 BF\n" + BOOSTER + SIZE
READY = SET_UP + BALANCED + PLANES
ON = "cmd 04\nwait busy\n"
SLAVE = "chip 1\ncmd 01 00 00 3F 3F 28\nchip both\n"
COLD = READY.replace("F8 92 08", "F8 92 00") + "cmd 20 03 0F 0F 00 01 01\ncmd E0 02\ncmd E5 09\n"
PROGRAM = RESET + "cmd A0 A5\ncmd 10 FF*3072\n"

CLEAN = [
    ("blank", READY + REFRESH + ON + "cmd 07 A5\nreset low\npower off"),
    ("blank", READY + "cmd E9 A5\nwait busy\ncmd 05\ncmd 40\nwait busy\nread 2"),
    (
        "blank",
        READY
        + "cmd 14 00 08 00 02 00 10 00 03 AA*6\ncmd 15 00 08 00 02 00 10 00 03 AA*64\ncmd 00 BF",
    ),
    ("blank", SET_UP + "cmd 13 FF*60\ndata FF*4\ncmd 04\ncmd 71 read 1"),
    ("blank", SET_UP + "cmd 01 03 00 17 17 2D"),
    ("blank", COLD + REFRESH + "delay 5s\n" + ON + "cmd 07 A5"),
    ("blank", READY + ON + "cmd 12\ncmd 40 read 2\ncmd 51 read 1\ncmd E7 read 1\nwait busy"),
    ("delicate", READY + "cmd 01 03 03 35 35 28\n" + REFRESH),
    ("pulled-up", READY + "cmd 07 A5\nwait busy"),
    ("cascade", READY + SLAVE + "cmd E0 01\n" + REFRESH),
]

BROKEN = [
    ("not-powered", "ERROR", "cmd 04", "had no power"),
    ("not-powered", "ERROR", "power on\ncmd 04", "was in reset"),
    ("reset-timing", "ERROR", RESET + "reset low\ndelay 499us\nreset high", "499 us"),
    ("reset-timing", "ERROR", "power on\nreset high\ndelay 900us\ncmd 05", "busy with its reset"),
    ("reset-timing", "ERROR", "reset high\npower on\ncmd 05", "no reset since"),
    (
        "busy",
        "ERROR",
        READY + ON + "cmd 12\ncmd 16 00 00 00 00 00 08 00 01",
        "16 is lost, because the chip is busy with command 12",
    ),
    ("busy", "ERROR", RESET + "cmd 05\ncmd 40 read 2", "wait for BUSY, then read"),
    ("asleep", "ERROR", RESET + "cmd 07 A5\ncmd 04", "hardware reset"),
    ("clock", "WARNING", RESET + "cmd 05", "12 MHz"),
    ("clock", "WARNING", RESET + "cmd 70 read 2", "reads at up to 4.3 MHz"),
    ("unknown-command", "WARNING", RESET + "cmd 4D 55", "belongs to the JD79686B"),
    ("surplus-parameters", "WARNING", RESET + "cmd 00 9F 0D", "JD79686B"),
    ("surplus-parameters", "WARNING", SET_UP + "cmd 10 00*65\ncmd 05", "65 bytes"),
    ("missing-parameters", "WARNING", RESET + "cmd 61 02 88\ncmd 05", "2 of its 4"),
    ("busy", "ERROR", RESET + "cmd 05\ncmd 42 00 00 00\ncmd 50 57", "busy with command 42"),
    ("busy", "ERROR", READY + "cmd 04\ncmd 70 read 2", "busy with command 04"),
    ("window-alignment", "ERROR", RESET + "cmd 62 00 04 00 00", "first source is 4"),
    ("external-supplies", "ERROR", READY + "cmd 01 02 00 3F 3F 28\n" + REFRESH, "draws nothing"),
    ("booster-defaults", "WARNING", READY.replace(BOOSTER, "") + REFRESH, "command 06"),
    ("level-limit", "HAZARD", READY + "cmd 01 03 03 36 36 28\n" + REFRESH, "VSH is 13.2 V"),
    ("level-limit", "HAZARD", READY + "cmd 01 03 02 35 35 28\n" + REFRESH, "VGH is 18 V"),
    (
        "stale-old-plane",
        "WARNING",
        READY + "cmd 21 00*6\ncmd 24 00*6\ncmd 10 00*64\n" + REFRESH,
        "256 pixels keep the wrong colour",
    ),
    ("check-code", "WARNING", RESET + "cmd 07 00", "takes A5"),
    ("reserved-code", "WARNING", RESET + "cmd 82 3B", "ends at 3A"),
    ("reserved-code", "WARNING", RESET + "cmd 01 03 00 3F 3F 57", "ends at 56"),
    ("reserved-code", "WARNING", RESET + "cmd 30 38", "frame rate"),
    ("data-stop", "WARNING", READY + "cmd 11", "Leave it out"),
    ("vendor-key", "ERROR", RESET + "cmd 08 00\ncmd F8 93 18", "F8 60 A5"),
    ("vendor-order", "WARNING", RESET + "cmd F8 60 A5", "08 00"),
    ("vendor-order", "WARNING", SET_UP + "cmd F8 7E 31", "after user registers"),
    ("vendor-missing", "WARNING", READY.replace(VENDOR, "") + REFRESH, "F8"),
    ("no-booster", "ERROR", READY + "cmd 12", "command 04"),
    ("no-booster", "ERROR", READY + "cmd 00 BD\n" + REFRESH, "command 04"),
    ("no-booster", "ERROR", READY + "cmd 80 11", "VCOM"),
    ("no-waveform", "ERROR", SET_UP + PLANES + REFRESH, "registers are empty"),
    ("no-waveform", "ERROR", READY + "cmd 00 9F\n" + REFRESH, "OTP holds none"),
    ("window-alignment", "ERROR", READY + "cmd 15 00 04 00 00 00 08 00 01 FF", "x = 4"),
    ("window-outside", "ERROR", READY + ON + "cmd 16 00 18 00 00 00 10 00 01", "16x1 at (24, 0)"),
    ("window-outside", "ERROR", READY + "cmd 14 00 00 00 0F 00 08 00 02 FF FF", "8x2 at (0, 15)"),
    (
        "short-plane",
        "ERROR",
        SET_UP + "cmd 13 FF*63\ncmd 05",
        "63 bytes of pixels, and 32x16 takes 64",
    ),
    ("short-plane", "ERROR", READY + "cmd 14 00 00 00 00 00 10 00 02 FF*3\ncmd 05", "takes 4"),
    ("plane-missing", "WARNING", SET_UP + BALANCED + "cmd 13 FF*64\n" + REFRESH, "command 10"),
    ("resolution", "WARNING", READY + "cmd 61 00 00 00 00\n" + REFRESH, "720x540"),
    ("inks", "WARNING", READY + "cmd 00 AF\n" + REFRESH, "Set bit 4"),
    ("vshr-not-below-vsh", "ERROR", RESET + "cmd 01 03 00 17 17 2E", "VSHR is 7.0 V"),
    ("sensor-power", "WARNING", RESET + "cmd 40 read 2", "04 or 05"),
    ("sensor-power", "WARNING", READY + REFRESH + "cmd 51 read 1", "04 or 05"),
    ("cold-flow", "WARNING", COLD.replace("F8 92 00", "F8 92 08") + REFRESH, "F8 92 00"),
    ("cold-flow", "WARNING", COLD + BALANCED + REFRESH, "level 11"),
    ("cold-flow", "WARNING", COLD + REFRESH + "delay 4s\n" + ON, "rest for 5 s"),
    ("slave-rails", "WARNING", READY + "cmd E0 01\n" + REFRESH, "first parameter"),
    ("cascade-clock", "ERROR", READY + SLAVE + REFRESH, "E0 01"),
    ("booster-idle", "WARNING", RESET + ON + "delay 11s", "10 s"),
    ("abrupt-stop", "WARNING", READY + ON + "cmd 12\ndelay 100ms\npower off", "mid-refresh"),
    (
        "dc-imbalance",
        "WARNING",
        READY + push_tables() + "cmd 13 00*64\n" + REFRESH,
        "+225 volt-frames (+4.5 V s)",
    ),
    ("otp-programming", "HAZARD", RESET + "cmd A0 A5", "cannot be undone"),
    ("temperature-range", "WARNING", READY + "cmd E0 02\ncmd E5 50\n" + REFRESH, "80 C"),
    # 2 * 255 * 59 frames at 50 Hz, and 255 * 4 frames of 15 V.
    (
        "refresh-too-long",
        "HAZARD",
        READY + "cmd 20 00 FF FF 00 00 3B 00*12\n" + ON + "cmd 12",
        "602 s",
    ),
    ("gross-imbalance", "HAZARD", READY + "cmd 24 40 FF 00 00 00 04\n" + REFRESH, "+306.0 V s"),
    ("otp-programming", "HAZARD", "otp-voltage on", "cannot be undone"),
    ("otp-sequence", "ERROR", RESET + "cmd A1", "A0 A5"),
    ("otp-sequence", "ERROR", PROGRAM + "cmd A1", "7.5 V"),
    ("otp-sequence", "ERROR", PROGRAM + "cmd 10 FF\notp-voltage on\ncmd A1", "1 of a bank's 3072"),
    (
        "otp-sequence",
        "ERROR",
        PROGRAM + "otp-voltage on\ncmd A1\nwait busy\nreset low",
        "Wait 20 ms",
    ),
]
PANELS = {
    "slave-rails": "cascade",
    "cascade-clock": "cascade",
    "clock": "hurried",
    "level-limit": "delicate",
}
TESTED_WITH_THE_OTP = {"otp-both-banks"}
OF_THE_DRIVER = {
    "full-instead",
    "otp-assumed",
    "sensor-unreadable",
    "otp-key",
    "otp-ranges",
    "otp-voltage",
    "otp-forced-temperature",
    "otp-differs-from-profile",
}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    server = Paneld(tmp_path_factory.mktemp("rules"), "--fast", config=CONFIG)
    yield server
    server.stop()


@pytest.mark.parametrize(("panel", "script"), CLEAN, ids=range(len(CLEAN)))
def test_scripts_that_follow_the_guide_break_no_rule(lab, panel, script):
    assert lab.run(panel, script, dryRun=True).get("findings", []) == []


@pytest.mark.parametrize(
    ("rule", "severity", "script", "words"),
    BROKEN,
    ids=[f"{case[0]}-{n}" for n, case in enumerate(BROKEN)],
)
def test_rule(lab, rule, severity, script, words):
    panel = PANELS.get(rule, "blank")
    findings = {found["rule"]: found for found in lab.run(panel, script, dryRun=True)["findings"]}
    found = findings.pop(f"jd79686a.{rule}")
    assert found["severity"] == f"SEVERITY_{severity}"
    assert words in found["message"]
    assert found["line"] > 0
    assert set(findings) <= ({"jd79686a.otp-programming"} if rule == "otp-sequence" else set())


def test_every_rule_is_tested(lab):
    rows = lab.call("ChipService/GetChipFile", chip="jd79686a")["file"]["rules"]
    declared = {row.get("id", row["name"]) for row in rows} - OF_THE_DRIVER
    assert declared == {case[0] for case in BROKEN} | TESTED_WITH_THE_OTP


def test_a_script_cannot_program_the_otp_even_while_the_chip_seems_busy(lab):
    for script in (PROGRAM, RESET + "cmd 04\ncmd A1", "cmd EF"):
        with pytest.raises(CallError, match=r"failed_precondition.*otp-programming"):
            lab.run("blank", script)
    assert lab.panel("blank")["power"] == "POWER_OFF"


def test_the_twin_learns_the_cold_from_the_sensor(lab):
    bench = Bench(lab, "cold")
    bench("Simulate", temperature={"celsius": 3})
    reads = bench.run(RESET + "cmd 05\ncmd 40\nwait busy\nread 1")["reads"]
    assert base64.b64decode(reads[0]["data"]) == b"\x03"
    assert rules(bench.run(READY + REFRESH)) == {"jd79686a.cold-flow"}


def test_busy_stays_low_in_deep_sleep(lab):
    assert "script.would-stop" in rules(
        lab.run("blank", READY + "cmd E9 A7\nwait busy", dryRun=True)
    )


def test_a_driver_for_the_b_variant_gets_warnings_and_its_picture(start_paneld):
    bench = start_bench(start_paneld, **SMALL_CASCADE)
    init = "cmd 4D 55\ncmd A6 38\ncmd B4 5D\ncmd B6 80\ncmd B7 00\ncmd F7 02\ncmd 00 9F 0D\n"
    init += "cmd 01 03 00 3F 3F 28\ncmd 06 57 24 28 32 08 48\ncmd E0 01\n"
    ran = bench.run(
        RESET
        + init
        + "chip 0\ncmd 10 FF*64\ncmd 13 00*64\nchip 1\ncmd 10 FF*64\ncmd 13 FF*64\nchip both\n"
        + REFRESH
    )
    assert rules(ran) == rules(ran, "WARNING")
    assert rules(ran) == {
        f"jd79686a.{rule}"
        for rule in ("unknown-command", "surplus-parameters", "vendor-missing", "slave-rails")
    }
    assert colours(bench.glass().crop((0, 0, 32, 16))) == {BLACK}
    assert colours(bench.glass().crop((32, 0, 64, 16))) == {WHITE}


def test_the_ink_follows_what_it_is_given(start_paneld):
    bench = start_bench(start_paneld, **SMALL)

    def left_and_right(script):
        bench.run(SET_UP + script)
        glass = bench.glass()
        return glass.getpixel((0, 0))[0], glass.getpixel((4, 0))[0]

    window = "cmd 04\nwait busy\ncmd 16 {} 00 00 00 00 08 00 01\nwait busy\ncmd 02\nwait busy\n"
    assert left_and_right(push_tables(5) + PLANES + REFRESH) == (170, 255)
    assert left_and_right(push_tables() + PLANES + REFRESH) == (0, 255)
    assert left_and_right(push_tables() + PLANES + "cmd 50 C7\n" + REFRESH) == (255, 0)
    half_the_volts = "cmd 01 03 00 12 12 0F\n"  # 6 V of 15
    assert left_and_right(push_tables() + PLANES + half_the_volts + REFRESH) == (153, 102)
    unchanged = push_tables() + "cmd 10 0F*64\ncmd 13 0F*64\n"
    assert left_and_right(unchanged + window.format("80")) == (153, 102)
    assert left_and_right(unchanged + window.format("00")) == (0, 255)
    assert bench.glass().getpixel((8, 0))[0] == 153
    floating_vcom = push_tables() + "cmd 20 C0\n" + PLANES + "cmd 50 C7\n"
    assert left_and_right(floating_vcom + REFRESH) == (0, 255)
