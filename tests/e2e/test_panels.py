"""What the server does alike for every chip."""

import base64
import io
import subprocess

import pytest
from harness import file_of, rules
from PIL import Image, ImageChops, ImageStat
from serving import refusal

# Each demo panel's size, as the README promises it.
SIZES = {
    "microled": (640, 480),
    "epaper": (648, 480),
    "epaper-red": (648, 480),
    "epaper-wide": (1360, 480),
    "tft": (1024, 600),
    "oled": (1920, 1080),
}
every_panel = pytest.mark.parametrize("panel", SIZES)


def faults_of(response):
    return rules(response, "HAZARD") | rules(response, "ERROR")


@every_panel
def test_a_panel_goes_from_off_to_a_picture_and_back(server, panel):
    assert server.panel(panel)["power"] == "POWER_OFF"
    picture = Image.new("RGB", SIZES[panel], "white")
    picture.paste("black", (3, 5, 301, 203))
    assert faults_of(server.show(panel, picture)) == set()
    assert server.panel(panel)["power"] == "POWER_ON"
    assert server.snapshot(panel).tobytes() == picture.tobytes()
    assert server.call("PanelService/Diagnose", panel=panel).get("causes", [{}])[0].get(
        "likelihood"
    ) in (None, "LIKELIHOOD_POSSIBLE")
    assert faults_of(server.call("PanelService/PowerOff", panel=panel)) == set()
    assert server.panel(panel)["power"] == "POWER_OFF"


@every_panel
def test_every_listed_control_and_register_works(server, panel):
    server.call("PanelService/PowerOn", panel=panel)
    assert server.call("PanelService/ReadStatus", panel=panel)["readings"]
    for control in server.panel(panel)["controls"]:
        if "value" in control:
            same = {"panel": panel, "name": control["name"], "value": control["value"]}
            answer = server.call("PanelService/SetControl", **same)
            assert faults_of(answer) == set(), control
            assert answer["value"] == pytest.approx(control["value"], abs=0.5), control
    for register in server.call("RegisterService/ListRegisters", panel=panel)["registers"]:
        if register["access"] == "ACCESS_READ_WRITE" and "value" in register:
            answer = server.call("RegisterService/ReadRegister", panel=panel, name=register["name"])
            assert answer["register"]["value"] == register["value"], register["name"]


def test_a_photograph_goes_by_curl(server, tmp_path):
    photograph = Image.effect_mandelbrot((1280, 960), (-2, -1.2, 1, 1.2), 60)
    image = base64.b64encode(file_of(photograph, "JPEG", quality=92)).decode()
    (tmp_path / "request").write_text(f'{{"panel": "microled", "image": "{image}"}}')
    url = f"{server.url}/panelbench.v1.PanelService/ShowImage"
    subprocess.run(["curl", "-fsS", "--json", f"@{tmp_path / 'request'}", url], check=True)
    shown = server.snapshot("microled").convert("L").reduce(8)
    assert ImageStat.Stat(ImageChops.difference(shown, photograph.reduce(16))).mean[0] < 2


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (file_of(Image.effect_noise((64, 64), 50))[:500], "PNG"),
        (b"%PDF-1.7 and so on", "PNG, JPEG"),
        (b"P5 60000 60000 255 ", "limit"),
    ],
    ids=["truncated", "unknown", "oversized"],
)
def test_a_bad_file_leaves_the_picture(server, file, words):
    server.call("PanelService/ShowPattern", panel="microled")
    before = server.snapshot("microled").tobytes()
    assert words in refusal(server.show, "microled", file).message
    assert server.snapshot("microled").tobytes() == before


def test_a_preview_is_what_would_be_shown(server):
    file = file_of(Image.radial_gradient("L"))
    options = {"fit": "FIT_COVER", "dither": "DITHER_ATKINSON", "rotateDegrees": 90}
    preview = server.call(
        "PanelService/PreviewImage", panel="microled", image=file, options=options
    )
    assert server.panel("microled")["power"] == "POWER_OFF"
    server.show("microled", file, **options)
    previewed = Image.open(io.BytesIO(base64.b64decode(preview["png"]))).convert("RGB")
    assert previewed.tobytes() == server.snapshot("microled").tobytes()


def test_a_hazard_stops_the_whole_script_but_not_its_dry_run(server):
    server.call("PanelService/ShowPattern", panel="microled")
    before = server.snapshot("microled").tobytes()
    display_off_then_otp_write = "cmd A9\ncmd 97\ndelay 1ms\ncmd 06\ncmd 82 00 00 00 01\n"
    dry = server.run("microled", display_off_then_otp_write, dryRun=True)
    hazard = next(f for f in dry["findings"] if f["severity"] == "SEVERITY_HAZARD")
    assert hazard["line"] == 5
    refused = refusal(server.run, "microled", display_off_then_otp_write)
    assert refused.code == "failed_precondition"
    assert hazard["rule"] in refused.message
    assert server.snapshot("microled").tobytes() == before
    assert "findings" not in server.panel("microled")

    assert hazard["rule"] in rules(server.run("microled", display_off_then_otp_write, force=True))
    assert server.snapshot("microled").getbbox() is None


def test_a_picture_is_whole_after_a_script_has_scribbled(server):
    black = Image.new("L", SIZES["microled"])
    server.show("microled", black)
    server.run("microled", "cmd 02 00 00 00 FF FF*100\ncmd 97\ndelay 1ms")
    assert server.snapshot("microled").getbbox()
    server.show("microled", black)
    assert server.snapshot("microled").getbbox() is None


@pytest.mark.parametrize(
    ("call", "fields"),
    [
        ("PanelService/SetBrightness", {"percent": 33}),
        ("PanelService/Simulate", {"faults": ["FAULT_DEAD_RAIL"]}),
        ("PanelService/PowerOff", {}),
        ("ScriptService/RunScript", {"script": b"cmd EE"}),
        ("LeaseService/AcquireLease", {}),
        ("ProfileService/ApplyProfile", {"name": "tft"}),
    ],
)
def test_a_repeated_status_call_sees_each_change(server, call, fields):
    server.call("PanelService/PowerOn", panel="microled")
    before = server.panel("microled")
    assert server.call("PanelService/ListPanels")["panels"][0] == before
    server.call(call, panel="microled", **fields)
    assert server.panel("microled") != before
    assert server.call("PanelService/ListPanels")["panels"][0] != before
    assert [server.panel(panel)["id"] for panel in SIZES] == list(SIZES)


def test_events_tell_an_operation_from_start_to_end(server):
    events = server.stream("PanelService/WatchEvents", panel="microled")
    assert next(events)["state"]["power"] == "POWER_OFF"
    server.call("PanelService/PowerOn", panel="tft")
    operation = server.call("PanelService/ShowPattern", panel="microled")["stats"]["operationId"]
    seen = []
    for event in events:
        seen.append(event)
        if event.get("progress", {}).get("finished"):
            break
    assert {event["panel"] for event in seen} == {"microled"}
    assert seen[0]["progress"] == {"operation": "ShowPattern", "operationId": operation}
    assert [event["state"]["power"] for event in seen if "state" in event][-1] == "POWER_ON"
    serial = [event["picture"]["pictureSerial"] for event in seen if "picture" in event][-1]
    assert server.call("PanelService/Snapshot", panel="microled")["pictureSerial"] == serial


@pytest.mark.parametrize(
    ("call", "fields", "code", "words"),
    [
        ("PanelService/PowerOn", {"panel": "microlde"}, "not_found", "microled"),
        ("PanelService/SetBrightness", {"percent": 101}, "invalid_argument", "0 to 100"),
        ("PanelService/SetBrightness", {"percent": "NaN"}, "invalid_argument", "percent"),
        ("PanelService/SetBrightness", {"percent": 5}, "failed_precondition", "power it on"),
        ("PanelService/SetBrightness", {"panel": "epaper"}, "unimplemented", "brightness"),
        ("PanelService/SetControl", {"name": "contrast"}, "not_found", "brightness"),
        ("PanelService/ShowPattern", {"colour": "mauve"}, "invalid_argument", "#RRGGBB"),
        ("RegisterService/ReadRegister", {"name": "SR9"}, "not_found", "SR9"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(server, call, fields, code, words):
    error = refusal(server.call, call, **{"panel": "microled", **fields})
    assert (error.code, words in error.message) == (code, True), error.message
