"""The jbd family: chips from a user's files, and fields that follow the oscillator."""

import base64

import pytest
from harness import Paneld, rules
from microled_workloads import noise

MINIMAL = """
chip: my-microled
family: jbd
size: {width: 640, height: 480}
init: |
  cmd 06
  cmd 01 18
  cmd 97
  delay 1ms
  cmd 02 00 00 00 FF 77*100 00
"""

DERATED = """
chip: derated
extends: jbd013vga
jbd: {luminance_limits: [800, 700, 600, 500, 400, 300, 200, 100]}
omit: [rules.flicker]
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    chips = tmp_path_factory.mktemp("chips")
    (chips / "my-microled.yaml").write_text(MINIMAL)
    (chips / "derated.yaml").write_text(DERATED)
    config = f"[server]\nchip_path = {chips}\n[panel own]\nchip = my-microled\n"
    config += "[panel derated]\nchip = derated\n"
    config += "[panel fast]\nprofile = microled\noscillator = internal-19.2mhz\n"
    server = Paneld(tmp_path_factory.mktemp("microled"), "--fast", config=config)
    yield server
    server.stop()


def encoded(script):
    return base64.b64encode(script.replace(";", "\n").encode()).decode()


def rate(fields):
    return next(field["text"] for field in fields if field["name"] == "RFFQ")


def test_a_file_with_only_a_size_and_an_init_is_a_panel(lab):
    assert rules(lab.call("PanelService/PowerOn", panel="own")) == {"my-microled.initial-flow"}
    assert lab.snapshot("own").getbbox() is None
    lab.show("own", noise(1))
    assert lab.snapshot("own").convert("L").tobytes() == noise(1).tobytes()


def test_a_file_changes_the_luminance_limits_and_the_rules(lab):
    lab.call("PanelService/PowerOn", panel="derated")
    assert not rules(lab.run("derated", "cmd A9\ncmd 36 02 58"))
    assert rules(lab.run("derated", "cmd 36 02 59")) == {"derated.luminance-limit"}
    assert not rules(lab.run("derated", "cmd 01 00"))


# The two columns of the user note's section 11. It gives no rate for an external clock.
@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("cmd 31 00", "240 Hz"),
        ("cmd 31 05", "480 Hz"),
        ("cmd 31 02", "7"),
        ("cmd 31 01; cmd 66; cmd 99", "240 Hz"),
        ("cmd 31 01; power off; power on", "240 Hz"),
    ],
)
def test_explain_decodes_the_refresh_rate_by_the_oscillator(lab, before, expected):
    script = encoded(f"{before}; cmd 01 38")
    steps = lab.call("ScriptService/ExplainScript", chip="jbd013vga", script=script)["steps"]
    assert rate(steps[-1]["fields"]) == expected


def test_the_trace_and_the_registers_know_the_oscillator_from_earlier_calls(lab):
    lab.call("PanelService/PowerOn", panel="fast")
    operation = lab.run("fast", "cmd 01 38")["stats"]["operationId"]
    (record,) = lab.call("TraceService/ReadTrace", panel="fast", operationId=operation)["records"]
    assert rate(record["steps"][0]["annotation"]["fields"]) == "480 Hz"
    read = lab.call("RegisterService/ReadRegister", panel="fast", name="SR1")["register"]
    listed = lab.call("RegisterService/ListRegisters", panel="fast")["registers"][0]
    assert rate(read["fields"]) == rate(listed["fields"]) == "480 Hz"


@pytest.mark.parametrize(
    ("oscillator", "expected"), [("01", "RFFQ: 180 Hz -> 480 Hz"), ("00", "RFFQ: 2 -> 7")]
)
def test_diff_gives_rates_only_if_both_sides_have_one_oscillator(lab, oscillator, expected):
    before = {"script": encoded(f"cmd 31 {oscillator}; cmd 01 10")}
    after = {"script": encoded("cmd 01 38; cmd 31 01")}
    reply = lab.call("ScriptService/DiffScripts", chip="jbd013vga", before=before, after=after)
    assert expected in reply["text"]
