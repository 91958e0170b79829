"""`panelctl attach` as its user meets it: exit codes, wrong pins, recordings and shared servers."""

import concurrent.futures
import signal
import sys
from pathlib import Path

import panelbench
import pytest
from attached import attach, panelctl
from click.testing import CliRunner
from panelbench import testing
from panelbench.cli import panelctl as command_line
from PIL import Image
from serving import eventually

SEND = "printf '{}' >/dev/spidev0.0"
MISSING_WAIT = ["sh", "-c", "; ".join(map(SEND.format, [r"\227", r"\006"]))]
# Takes its three lines, and the number of its spidev device.
EPAPER = """
    import lgpio, spidev, sys, time
    dc, reset, busy, select = {}
    chip, bus = lgpio.gpiochip_open(0), spidev.SpiDev(0, select)
    bus.max_speed_hz = 4_000_000
    lgpio.gpio_claim_input(chip, busy)
    lgpio.gpio_claim_output(chip, dc)
    lgpio.gpio_claim_output(chip, reset)
    lgpio.gpio_write(chip, reset, 1)
    time.sleep(0.2)
    for command in [0x00, 0x1F], [0x60, 0x22]:
        for is_data, byte in enumerate(command):
            lgpio.gpio_write(chip, dc, is_data)
            bus.writebytes([byte])
    lgpio.gpio_read(chip, busy)
"""


def outcome(folder, *arguments):
    process = panelctl(folder, *arguments)
    output, errors = process.communicate()
    return process.returncode, output + errors


def test_findings_print_as_those_of_check_and_set_the_exit_code(tmp_path):
    status, text = outcome(tmp_path, "attach", "--profile", "microled", "--", *MISSING_WAIT)
    line = next(line for line in text.splitlines() if line.endswith("[jbd013vga.sync-wait]"))
    assert (status, line[:10]) == (1, "error: At ")


def test_the_exit_code_is_the_programs_and_strict_adds_warnings(tmp_path):
    assert attach(tmp_path, "microled", ["true"]).rules() == {"attach.no-traffic"}
    attach(tmp_path, "microled", ["true"], "--strict", status=1)
    attach(tmp_path, "microled", [*MISSING_WAIT[:2], f"{MISSING_WAIT[2]}; exit 7"], status=7)
    run = attach(tmp_path, "microled", ["sh", "-c", "kill -9 $$"], status=128 + signal.SIGKILL)
    assert run.script == "cmd 97\ncmd 06\n", "a failure keeps the earlier recording"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((9, 17, 24, 0), "Your program drove line 9, which is wired to nothing; D/C is 25."),
        ((17, 25, 24, 0), "Your program drove line 17, which is wired to reset; D/C is 25."),
        ((25, 27, 24, 0), "Your program drove line 27, which is wired to nothing; reset is 17,"),
        ((25, 17, 23, 0), "Your program read line 23, which is wired to nothing; BUSY is 24."),
        ((25, 17, 24, 1), "line 7 (the select of /dev/spidev0.1), which is wired to nothing;"),
    ],
)
def test_a_wrong_pin_is_named_first(run_python, lines, message):
    assert message in run_python("epaper", EPAPER.format(lines)).findings[0].message


def test_pins_can_be_moved(run_python):
    pins = {"dc": 9, "reset": "GPIO27", "busy": 23, "select": 7}
    run = run_python("epaper", EPAPER.format((9, 27, 23, 1)), pins=pins)
    assert run.findings == []
    assert "reset low\nreset high\ndelay 200ms\ncmd 00 1F\ncmd 60 22\nwait busy\n" in run.script


def test_a_wrong_bus_or_address_is_named():
    run = testing.attach("ssd1306-128x64", MISSING_WAIT)
    assert run.findings[0].message.startswith("Your program used SPI, but this panel is on I2C.")
    run = testing.attach("ssd1306-128x64", "i2cset -y 1 0x3d 0 0xaf")
    assert run.findings[0].message.endswith("address 3Dh; the panel is at 3Ch.")
    run = testing.attach("ssd1306-128x64", "i2cset -y -a 1 0x78 0 0xaf")
    assert "includes the read/write bit" in run.findings[0].message


def test_a_backlight_is_not_just_taken_for_a_reset(run_python):
    run = run_python("epaper", EPAPER.format((25, 19, 24, 0)))
    assert "if it is your backlight, add --pin backlight=19" in run.findings[0].message


@pytest.mark.parametrize(
    ("busy", "words"),
    [(24, "read BUSY, but sent nothing"), (23, "add --pin busy=23"), (25, "used GPIO lines")],
)
def test_a_program_that_stops_before_its_first_transfer_is_told_why(run_python, busy, words):
    start = EPAPER.format((22, 17, busy, 0)).partition("    for command")[0]
    look = "" if busy == 25 else "    lgpio.gpio_read(chip, busy)"
    findings = run_python("epaper", start + look).findings
    assert words in findings[0].message
    assert not any("statically" in finding.message for finding in findings)


def test_an_injected_missing_panel_is_the_cause_of_the_blank_glass():
    run = testing.attach("ssd1306-128x64", "true", faults=["no-panel"])
    assert [cause.id for cause in run.causes] == ["no-panel"]


def test_a_wait_on_the_wrong_line_is_reported_before_it_is_stopped(tmp_path):
    endless = EPAPER.format((25, 17, 23, 0)) + "    while not lgpio.gpio_read(chip, busy): pass"
    (tmp_path / "driver.py").write_text("if True:" + endless)
    process = panelctl(tmp_path, "attach", "--profile", "epaper", "--", sys.executable, "driver.py")
    assert "--pin busy=23" in process.stderr.readline()
    process.terminate()
    assert "[attach.wrong-busy-pin]" in process.communicate()[0]
    assert process.returncode == 128 + signal.SIGTERM


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--profile nonesuch -- true", 'panelctl: there is no profile "nonesuch"'),
        ("--profile epaper --pin cs=8 -- true", "pins are: select, dc, rail.vdd, busy"),
        ("--profile epaper --pin dc=58 -- true", "give a GPIO number from 0 to 57"),
        ("--profile epaper --pin dc=24 -- true", "but busy is there unless you move it"),
        ("--profile epaper --snapshot no/glass.png -- true", "there is no folder no"),
        ("--profile epaper -- driver.py", "write `python driver.py`"),
        ("--profile epaper --set bridge=usb -- true", "a private panel is always virtual"),
        ("epaper", "then -- and the command"),
    ],
)
def test_bad_arguments_are_explained(tmp_path, arguments, message):
    (tmp_path / "driver.py").touch()
    status, text = outcome(tmp_path, "attach", *arguments.split())
    assert status == 2
    assert message in text


def test_a_static_program_is_refused(compiled):
    with pytest.raises(ValueError, match="is statically linked"):
        testing.attach("microled", [compiled("sync_wait", "-static"), "0"])


def test_a_program_that_never_ends_is_killed():
    with pytest.raises(TimeoutError, match="did not end within"):
        testing.attach("microled", "sleep infinity", timeout_s=0.2)


@pytest.mark.parametrize(
    ("profile", "settings", "commands", "script"),
    [
        ("plain-i2c", {}, ["0x3c 0x12 0x34 0x56 i"], "cmd 12 34 56\n"),
        ("tft", {"bus": "i2c"}, ["0x68 0x36 0x00 0x03 i"], "cmd 36 03\n"),
        (
            "oled",
            {"bus": "i2c"},
            ["0x4c 0x51 0 0 0x12 i", "0x4c 0x51 1 0 0x34 i"],
            "cmd 51 12\ndata 34\n",
        ),
        (
            "ssd1306-128x64",
            {},
            ["0x3c 0x80 0x81", "0x3c 0x80 0x20", "0x3c 0x40 1"],
            "cmd 81 20\ndata 01\n",
        ),
    ],
)
def test_a_recording_has_commands_and_not_their_framing(profile, settings, commands, script):
    line = "; ".join(f"i2cset -y 1 {command}" for command in commands)
    assert testing.attach(profile, ["sh", "-ec", line], settings=settings).script == script


def test_a_recording_gives_the_same_picture_and_findings_when_it_is_checked(lab):
    Image.effect_noise((128, 64), 99).convert("1").save("picture.png")
    driver = Path(__file__).parents[2] / "examples/python-driver/oled.py"
    run = testing.attach("ssd1306-128x64", ["python", driver, "picture.png"])
    checked = lab.scripts.check(run.script.encode(), profile="ssd1306-128x64")
    assert checked.findings == run.findings == []
    testing.assert_picture(checked.png, "picture.png")


def in_background(panel):
    """Lights the panel with its self-test, and reads its ID once the file `stop` appears."""
    source = """if True:
        import os, time
        from microled import bus, send, start
        start()
        for command in [0x06], [0x36, 0x03, 0xE8], [0xA3], [0x14]:
            send(*command)
        while not os.path.exists("stop"):
            time.sleep(0.01)
        print(bytes(bus.xfer2([0x9F, 0, 0, 0])[1:]).hex())
    """
    programs = {
        "PYTHONPATH": str(Path(__file__).parent / "programs"),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    pool = concurrent.futures.ThreadPoolExecutor(1)
    running = pool.submit(
        testing.attach,
        panel,
        [sys.executable, "-c", source],
        env=programs,
        fast=False,
        timeout_s=60,
    )
    pool.shutdown(wait=False)
    return running


def audit_with(lab, action):
    entries = lab.audit_log.read()
    return entries if any(entry.action == action for entry in entries) else []


def test_a_running_server_shows_the_traffic_live_and_applies_faults(lab, server):
    panel, watcher = lab.panel("microled"), lab.panel("microled")
    running = in_background(panel)
    eventually(lambda: list(watcher.trace.records()) and b"cmd 14" in watcher.trace.export())
    assert server.snapshot("microled").getbbox()
    with pytest.raises(panelbench.FailedPreconditionError, match="lease"):
        watcher.power_off()
    panel.simulate("data-stuck-high")
    Path("stop").touch()
    assert running.result().stdout == "ffffff\n"

    # The panel stays as it was left, and the server's own driver can take over.
    panel.simulate()
    assert server.snapshot("microled").getbbox()
    panel.show_pattern("solid", "black")
    assert not server.snapshot("microled").getbbox()
    actions = {entry.action for entry in eventually(lambda: audit_with(lab, "Detach"))}
    assert "Attach" in actions
    assert "SendHostEvents" not in actions


def test_the_program_is_ended_when_its_lease_is_broken(lab):
    watcher = lab.panel("microled")
    running = in_background(lab.panel("microled"))
    eventually(lambda: list(watcher.trace.records()) and b"cmd 14" in watcher.trace.export())
    watcher.leases.break_()
    with pytest.raises(panelbench.PanelbenchError, match=r"lease|no longer attached"):
        running.result()
    assert watcher.status().power == "off"


def test_a_broken_lease_leaves_the_findings_and_the_recording_so_far(lab, server, tmp_path):
    command = [*MISSING_WAIT[:2], f"{MISSING_WAIT[2]}; {MISSING_WAIT[2]}; exec sleep infinity"]
    options = ["--url", server.url, "attach", "microled", "--record", "traffic.panel"]
    process = panelctl(tmp_path, *options, "--", *command)
    watcher = lab.panel("microled")
    eventually(lambda: list(watcher.trace.records()) and b"cmd 06" in watcher.trace.export())
    watcher.leases.break_()
    assert "[jbd013vga.sync-wait]" in process.communicate()[0]
    assert process.returncode == 4
    assert Path("traffic.panel").read_text().startswith("cmd 97\ncmd 06\n")


def test_attach_can_wait_for_its_turn(lab, server, tmp_path):
    with lab.panel("microled").lease("night shift") as panel:
        options = ["--url", server.url, "attach", "microled", "--wait", "10m"]
        process = panelctl(tmp_path, *options, "--", "touch", "ran")
        eventually(lambda: panel.leases.get().waiting)
        assert not Path("ran").exists()
    process.communicate()
    assert (process.returncode, Path("ran").exists()) == (0, True)


def test_the_program_shares_the_lease_and_can_inject_a_fault(server, tmp_path):
    command = [sys.executable, "-m", "panelbench.cli", "simulate", "microled", "no-panel"]
    assert outcome(tmp_path, "--url", server.url, "attach", "microled", "--", *command)[0] == 0
    assert server.panel("microled")["simulation"]["faults"] == ["FAULT_NO_PANEL"]


def test_a_profile_can_be_a_file(lab):
    lab.profiles.save("mine", {"profile": "ssd1306-128x32", "bus": "spi"})
    Path("mine.ini").write_text(lab.profiles.export("mine"))
    run = testing.attach("mine.ini", "true")
    assert (run.picture.size, "/dev/spidev0.0" in run.findings[0].message) == ((128, 32), True)


def test_a_chip_stands_for_its_first_profile_or_for_its_defaults(tmp_path, monkeypatch):
    assert testing.attach("st7735", "true").picture.size == (128, 160)
    chip = "chip: mine\nfamily: uc81xx\nsize: {width: 240, height: 416}\n"
    (tmp_path / "mine.yaml").write_text(chip)
    monkeypatch.setenv("PANELBENCH_CHIP_PATH", str(tmp_path))
    assert testing.attach("mine", "true").picture.size == (240, 416)


def test_a_finding_about_the_profile_has_its_severity_once(tmp_path, monkeypatch):
    chip = "chip: mine\nfamily: uc81xx\nsize: {width: 240, height: 416}\ninit: cmd 00 DF 8D\n"
    (tmp_path / "mine.yaml").write_text(chip)
    monkeypatch.setenv("PANELBENCH_CHIP_PATH", str(tmp_path))
    result = CliRunner().invoke(command_line, ["attach", "--profile", "mine", "--", "true"])
    assert "panelctl: warning: Command 00 takes 1 parameter" in result.output


def test_someone_elses_panel_and_a_real_one_are_refused(start_paneld, tmp_path):
    real = f"[panel real]\nprofile = microled\nbridge = {tmp_path}/absent\n"
    server = start_paneld(config=f"{real}[panel leased]\nprofile = microled\n")
    server.call("LeaseService/AcquireLease", panel="leased", holder="night shift")
    for panel, reason in [("real", "is a real panel"), ("leased", "night shift")]:
        status, text = outcome(tmp_path, "--url", server.url, "attach", panel, "--", "touch", "ran")
        assert (status, reason in text, Path("ran").exists()) == (4, True, False), text
