"""What holds for every chip and profile that the server lists, whichever they are."""

import runpy

import pytest
from harness import ROOT, CallError, Paneld, rules
from PIL import Image, ImageChops, ImageStat


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    """A virtual panel of each built-in profile, named after it."""
    server = Paneld(tmp_path_factory.mktemp("catalogue"), "--fast")
    for profile in server.call("ProfileService/ListProfiles")["profiles"]:
        quiet = [{"key": "poll_interval_ms", "value": "0"}]
        name = profile["name"]
        server.call("PanelService/AddPanel", id=name, profile=name, settings=quiet)
    yield server
    server.stop()


def panels(bench):
    """All but the plain devices, which take no pictures."""
    listed = bench.call("PanelService/ListPanels")["panels"]
    return [panel for panel in listed if not panel["chip"].startswith("plain-")]


def faults_of(response):
    return rules(response, "HAZARD") | rules(response, "ERROR")


def test_the_demo_serves_its_six_panels_and_the_catalogue_more(bench, shared_server):
    demo = [panel["id"] for panel in panels(shared_server)]
    assert demo == ["microled", "epaper", "epaper-red", "epaper-wide", "tft", "oled"]
    assert {panel["id"] for panel in panels(bench)} > set(demo)


def test_every_profile_shows_a_picture_upright_with_no_error(bench):
    for panel in panels(bench):
        size = panel["width"], panel["height"]
        picture = Image.new("RGB", size, "black")
        picture.paste("white", (size[0] // 4, size[1] // 4, size[0] // 2, size[1] * 5 // 8))
        assert faults_of(bench.show(panel["id"], picture)) == set(), panel["id"]
        difference = ImageChops.difference(bench.snapshot(panel["id"]), picture)
        assert max(ImageStat.Stat(difference).mean) < 1, panel["id"]
        assert faults_of(bench.call("PanelService/PowerOff", panel=panel["id"])) == set()


@pytest.mark.parametrize(
    ("panel", "refresh"),
    [
        ("uc8151-128x296", "cmd 04\nwait busy\ncmd 12\nwait busy\ncmd 02\nwait busy"),
        ("ssd1681-200x200", "cmd 22 F7\ncmd 20\nwait busy"),
    ],
)
def test_dark_paper_is_suspect_only_if_nobody_knows_what_was_meant(bench, panel, refresh):
    def suspicions():
        causes = bench.call("PanelService/Diagnose", panel=panel).get("causes", [])
        return [cause["likelihood"] for cause in causes if cause["id"] == "wrong-polarity"]

    picture = Image.new("RGB", bench.snapshot(panel).size, "black")
    picture.paste("white", (8, 8, 40, 40))
    bench.show(panel, picture, refresh="REFRESH_FULL")
    assert suspicions() == []
    bench.run(panel, refresh)
    assert suspicions() == ["LIKELIHOOD_POSSIBLE"]
    bench.call("PanelService/PowerOff", panel=panel)


def other_values(control):
    """Values that differ from the present one, the nearest first."""
    value = control.get("value", {})
    if control["type"] == "CONTROL_TYPE_SWITCH":
        return [{"on": not value.get("on", False)}]
    if control["type"] == "CONTROL_TYPE_CHOICE":
        return [
            {"choice": choice} for choice in control["choices"] if choice != value.get("choice")
        ]
    low, high = control.get("min", 0), control.get("max", 0)
    present = value.get("number", low)
    step = control.get("step") or (high - low) / 10
    near = (present + 2 * step, present - 2 * step, present * 2, present / 2)
    return [{"number": number} for number in near if low <= number <= high and number != present]


def outcome(bench, panel, control):
    """What was sent and what the model holds, after power-on, a picture and any change."""
    bench.call("ProfileService/ApplyProfile", panel=panel, name=panel)
    bench.call("PanelService/PowerOn", panel=panel)
    is_paper = "CAPABILITY_WAVEFORMS" in bench.panel(panel)["capabilities"]
    is_small = bench.panel(panel)["width"] < 700
    if is_small and not is_paper:
        bench.call("PanelService/ShowPattern", panel=panel, pattern="PATTERN_TEST_CARD")
    start = bench.call("TraceService/ReadTrace", panel=panel, newest=True, limit=1)["records"]
    if control:
        (listed,) = (c for c in bench.panel(panel)["controls"] if c["name"] == control)
        answer = change(bench, panel, listed)
        assert answer, (panel, control)
        assert faults_of(answer) == set(), (panel, control)
    power = bench.panel(panel)["power"]
    # E-paper keeps most settings for its next refresh.
    if is_paper:
        bench.call("PanelService/ShowPattern", panel=panel, pattern="PATTERN_TEST_CARD")
    trace = bench.call("TraceService/ReadTrace", panel=panel, afterSequence=start[-1]["sequence"])
    steps = [step for record in trace.get("records", []) for step in record.get("steps", [])]
    registers = bench.call("RegisterService/ListRegisters", panel=panel)["registers"]
    glass = bench.snapshot(panel).tobytes() if is_small or is_paper else None
    model = [register.get("value") for register in registers], power, glass
    # A long step's text is cut short, so the glass stands in for a picture's bytes.
    return ([step["annotation"]["text"] for step in steps], glass), model


# These change only what the driver will do later, or in another case than the one tried here.
KEPT_BY_THE_DRIVER = {"orbit"}
# These change a pin, the converter or a mode that no register shows. Their value is the model's.
NOT_IN_A_REGISTER = {
    "all_pixels",
    "brightness",
    "converter_pattern",
    "display",
    "idle",
    "invert",
    "tearing",
}


def change(bench, panel, control):
    for value in other_values(control):
        try:
            answer = bench.call(
                "PanelService/SetControl", panel=panel, name=control["name"], value=value
            )
        except CallError as refused:
            assert refused.code in ("invalid_argument", "failed_precondition"), refused
            continue
        if answer.get("value") != control.get("value"):
            return answer
    return None


def test_every_control_changes_the_bus_and_the_model(bench):
    unchanged = []
    for panel in {status["chip"]: status["id"] for status in reversed(panels(bench))}.values():
        usual_bus, usual_model = outcome(bench, panel, None)
        for name in [control["name"] for control in bench.panel(panel).get("controls", [])]:
            bus, model = outcome(bench, panel, name)
            has_moved = model != usual_model or name in NOT_IN_A_REGISTER
            if not (bus != usual_bus and has_moved) and name not in KEPT_BY_THE_DRIVER:
                unchanged.append(f"{panel} {name} {bus != usual_bus}")
    assert not unchanged, ", ".join(unchanged)


def test_every_rule_and_control_is_described(bench):
    for chip in bench.call("ProfileService/ListChips")["chips"]:
        file = bench.call("ChipService/GetChipFile", chip=chip["name"])["file"]
        for rule in file.get("rules", []):
            assert rule.get("description"), (chip["name"], rule)
    for panel in panels(bench):
        for control in panel.get("controls", []):
            assert control["label"] != control["name"], (panel["id"], control)
            assert control.get("group"), (panel["id"], control)
            assert control.get("description"), (panel["id"], control)


def test_the_manual_has_every_chip_as_its_file_has_it(bench):
    pages = runpy.run_path(ROOT / "tools/chip_reference.py")["pages"](bench.call)
    written = {path: path.read_text() for path in (ROOT / "docs/chips/reference").iterdir()}
    assert written == pages, "run: make chip-reference"
    index = (ROOT / "docs/chips/README.md").read_text()
    assert [path.stem for path in pages if f"(reference/{path.name})" not in index] == []
