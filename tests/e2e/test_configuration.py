"""paneld's flags, its configuration file, and how it starts and stops."""

import pytest
from serving import ONE_PANEL, address_of, refusal, run_paneld, start_long_script


def settings_of(server, panel):
    profile = server.call("ProfileService/GetPanelProfile", panel=panel)["profile"]
    return {setting["key"]: setting.get("value", "") for setting in profile["settings"]}


def check(folder, content):
    (folder / "lab.ini").write_bytes(content)
    return run_paneld("--check", "--config", folder / "lab.ini", "--state-dir", folder / "state")


def test_the_demo_has_its_six_panels(server):
    panels = server.call("PanelService/ListPanels")["panels"]
    assert {panel["id"]: (panel["width"], panel["height"], panel["power"]) for panel in panels} == {
        "microled": (640, 480, "POWER_OFF"),
        "epaper": (648, 480, "POWER_OFF"),
        "epaper-red": (648, 480, "POWER_OFF"),
        "epaper-wide": (1360, 480, "POWER_OFF"),
        "tft": (1024, 600, "POWER_OFF"),
        "oled": (1920, 1080, "POWER_OFF"),
    }


def test_a_file_gives_panels_their_settings(start_paneld, tmp_path):
    (tmp_path / "about.txt").write_text("from a file; whole", encoding="utf-16")
    long_id = "x" * 63
    server = start_paneld(
        config=f"""
        # Indented as a whole.
        [Panel left]   ; a comment
        profile = dim
          # only a comment
        Current: 5     # another
        description =
            first; kept
              # second

            third
        [profile dim]
        profile = microled
        brightness_percent = "3"
        [panel right]
        chip = JBD013VGA
        description = @../about.txt
        [panel {long_id}]
        profile = microled
        description = {"long " * 200}end
        """
    )
    left = settings_of(server, "left")
    assert (left["brightness_percent"], left["current"]) == ("3", "5")
    assert left["description"] == "first; kept\n  # second\n\nthird"
    assert settings_of(server, "right")["description"] == "from a file; whole"
    assert settings_of(server, long_id)["description"] == "long " * 200 + "end"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = "[panel a]\r\nprofile = microled\r\n; café\r\ncurrent\u00a0= 64\r\n"
    assert 'lab.ini:4: current: "64"' in check(tmp_path, text.encode(encoding)).stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("chip = x", ':1: "chip" is in no section'),
        ("\n[pannel a]", ":2: a section is [server]"),
        ("[panel a]\nchip = \x1b\x9b", r"\x1b\xc2\x9b"),
        ("[panel a", ":1: a section's heading"),
        ("[panel a]", ":1: [panel a]: no chip is given"),
        ("[panel a]\nchip = hx8357", ":2: chip: there is no chip"),
        ("[panel a]\nprofile = none", ":2: profile: there is no profile"),
        ("[panel a]\nprofile = MicroLED", "the built-in ones are microled, epaper,"),
        ("[panel a/b]\nprofile = microled", "cannot be a panel's id"),
        (ONE_PANEL + "clock_hz 5", ':3: expected "key = value"'),
        (ONE_PANEL + "clok_hz = 5", ':3: clok_hz: no such setting; did you mean "clock_hz"'),
        ("[panel a]\nchip = st7789\nwidth = 300", '"300" is not a whole number from 1 to 240\n'),
        ("[panel a]\nchip = ssd1306\ni2c_address = 0x78", "whole number from 0x3C to 0x3D\n"),
        (ONE_PANEL + "clock_hz = 8 MHz", ':3: clock_hz: "8 MHz" is not a whole number'),
        (ONE_PANEL + "  clock_hz = 8000000", ":3: this line is indented"),
        (ONE_PANEL + "profile = tft", ':3: "profile" is set twice'),
        (ONE_PANEL + "bridge = ttyACM0", ":3: bridge:"),
        (ONE_PANEL + "description = @absent", ":3: description: cannot read"),
        (ONE_PANEL + ONE_PANEL, ":3: this section is already at"),
        ("[profile p]\nprofile = microled\ncurrent = 64", ":3: current:"),
        ("[server]\nlisten = 8470", ':2: listen: "8470" is not HOST:PORT'),
        ("[server]\ntls_key = key.pem", ":2: tls_key: TLS needs both"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, text, words):
    result = check(tmp_path, text.encode())
    assert result.returncode == 1
    assert words in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--dmeo"], "no flag --dmeo"), (["--listen"], "needs a value"), (["a.ini"], "--config")],
)
def test_a_bad_flag_is_named(arguments, words):
    result = run_paneld(*arguments)
    assert result.returncode == 2
    assert words in result.stderr


def test_a_port_in_use_is_named(start_paneld, tmp_path):
    host, port = address_of(start_paneld())
    result = run_paneld("--listen", f"{host}:{port}", "--state-dir", tmp_path)
    assert f"cannot listen on {host}:{port}: Address already in use" in result.stderr


def test_sigterm_ends_the_work_and_powers_down(start_paneld):
    server = start_paneld(config=ONE_PANEL)
    with start_long_script(server) as client:
        server.stop()
        assert refusal(client.receive).code in ("canceled", "unavailable")
    restarted = start_paneld("--state-dir", server.folder / "state", config=ONE_PANEL)
    samples = restarted.call("HistoryService/ListTelemetry", panel="a")["samples"]
    assert server.process.returncode == 0
    assert samples[-1]["power"] == "POWER_OFF"
