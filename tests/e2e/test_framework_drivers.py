"""The targets `esphome` and `esp-idf`, and what they have in common with `linux`."""

import base64

import pytest
from framework_drivers import (
    APART,
    JD9165_INIT,
    export,
    imported,
    save,
    start_server,
    suited_profiles,
    tool,
)
from harness import rules
from scripts import convert
from serving import refusal

ESPHOMES_OWN = ("cmd 3A ", "cmd 36 ", "cmd 20", "cmd 21", "cmd 11", "cmd 29")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = start_server(tmp_path_factory.mktemp("frameworks"))
    yield server
    server.stop()


def commands(steps):
    return [step for step in steps if step.startswith(("cmd", "generic"))]


def sent_at_power_on(server, profile):
    """What the server's own driver writes to the panel, but for pixels."""
    quiet = [{"key": "poll_interval_ms", "value": "0"}]
    server.call("PanelService/AddPanel", id="traced", profile=profile, settings=quiet)
    server.call("PanelService/PowerOn", panel="traced")
    trace = server.call("TraceService/ExportTrace", panel="traced", to="text")
    server.call("PanelService/RemovePanel", panel="traced")
    steps = commands(convert(server, base64.b64decode(trace["output"])).steps.split("; "))
    is_lcd = any(step.startswith("cmd 2C ") and "*" in step for step in steps)
    pixels = ("cmd 2A ", "cmd 2B ", "cmd 2C ") if is_lcd else ()
    return [step for step in steps if " read " not in step and not step.startswith(pixels)]


def source_of(folder):
    (path,) = [*folder.glob("*.c"), *folder.glob("*.bin")] or folder.glob("*.yaml")
    return path


@pytest.mark.parametrize("target", ["linux", "esp-idf"])
def test_importing_a_driver_gives_back_what_the_server_sends(server, tmp_path, target):
    profiles = suited_profiles(server, target)
    assert {"glass", "st7701-480x800", "ili9488-320x480"} < set(profiles)
    # Linux gets another colour order with 18 bits, which has a test of its own.
    for profile in set(profiles) - ({"ili9488-320x480"} if target == "linux" else set()):
        assert "export.step-lost" not in rules(export(server, tmp_path / profile, profile, target))
        steps = imported(server, source_of(tmp_path / profile))
        assert commands(steps) == sent_at_power_on(server, profile), profile
    assert JD9165_INIT.replace("0A " * 29, "0A*29 ") in "; ".join(
        imported(server, source_of(tmp_path / "glass"))
    )


def test_the_text_of_the_firmware_has_the_same_steps(server, tmp_path):
    export(server, tmp_path, "gc9a01-240x240", "linux", name="lcd")
    made_again = convert(server, (tmp_path / "lcd.txt").read_bytes(), to="panel-mipi-dbi-bin")
    assert made_again.output == (tmp_path / "lcd.bin").read_bytes()


def test_esphome_sends_what_the_server_sends_to_an_lcd(server, tmp_path):
    for profile in set(suited_profiles(server, "esphome")) - {"glass", "st7701-480x800"}:
        assert rules(export(server, tmp_path / profile, profile, "esphome"), "ERROR") == set()
        path = source_of(tmp_path / profile)
        sent = sent_at_power_on(server, profile)
        listed = commands(imported(server, path))
        # An ST7735 needs 120 ms after sleep-out, so the list wakes it. Its model cannot tell that
        # ESPHome's own sleep-out then changes nothing.
        is_slow = profile.startswith("st7735")
        own = tuple(step for step in ESPHOMES_OWN if not (is_slow and step == "cmd 11"))
        assert listed == [step for step in sent if not step.startswith(own)], profile

        checked = server.call(
            "ScriptService/CheckScript", script=path.read_bytes(), profile=profile
        )
        assert rules(checked) - {"st7735.sleep-wait"} == {"import.host-steps"}, profile
        (added,) = (one["message"] for one in checked["findings"] if "host-steps" in one["rule"])
        last = {step[:6].replace("21", "20"): step for step in sent if step not in listed}
        assert all(step in added for step in last.values()), (profile, added)


def test_esphomes_list_keeps_paged_registers_that_look_like_its_own_commands(server, tmp_path):
    export(server, tmp_path, "glass", "esphome")
    listed = commands(imported(server, tmp_path / "glass.yaml"))
    sent = sent_at_power_on(server, "glass")
    assert listed == [step for step in sent if step != "cmd 29"]
    assert {"cmd 3A 05", "cmd 11 00"} < set(listed)
    configuration = (tmp_path / "glass.yaml").read_bytes()
    checked = server.call("ScriptService/CheckScript", script=configuration, profile="glass")
    assert rules(checked, "ERROR") | rules(checked, "HAZARD") == set()
    assert "jd9165.display-on-wait" not in rules(checked)


@pytest.mark.parametrize(
    "profile", ["glass", "st7701-480x800", "mirrored", "bare", "ili9488-320x480", "gc9a01-240x240"]
)
def test_esphome_accepts_the_configuration(server, tmp_path, profile):
    export(server, tmp_path, profile, "esphome", licence="MIT")
    printed = tool(APART / "test-esphome/bin/esphome", "config", source_of(tmp_path))
    assert "Configuration is valid" in printed


@pytest.mark.parametrize(("count", "errors"), [(127, set()), (128, {"export.step-lost"})])
def test_a_command_that_esphome_would_corrupt_is_reported(server, tmp_path, count, errors):
    save(server, f"long{count}", profile="st7789-240x320", init_script=f"cmd F1 01*{count}")
    assert rules(export(server, tmp_path, f"long{count}", "esphome"), "ERROR") == errors


@pytest.mark.parametrize(
    ("target", "settings", "reason", "other"),
    [
        ("esphome", {"profile": "tft"}, "at most 2 DSI lanes", "linux"),
        ("esp-idf", {"profile": "tft"}, "at most 2 DSI lanes", "linux"),
        ("esp-idf", {"profile": "st7701-480x800", "video_mode": "sync-events"}, "burst", "linux"),
        ("esphome", {"profile": "st7701-480x800", "pixel_format": "rgb666"}, "RGB666", "linux"),
        ("esphome", {"profile": "st7789-240x320", "bus": "spi-9bit"}, "D/C line", "linux"),
        ("linux", {"profile": "epaper"}, "is neither", "c"),
    ],
)
def test_a_target_that_does_not_suit_says_why(server, tmp_path, target, settings, reason, other):
    save(server, "unsuited", **settings)
    message = str(refusal(export, server, tmp_path, "unsuited", target))
    assert reason in message
    assert other in message.split("These targets do: ")[1].split(", ")
