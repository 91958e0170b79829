"""The C and Python drivers of every built-in profile, on that profile's model."""

import base64
import dataclasses
import io
import re

import pytest
from c_library import InstalledLibrary, run
from exported import CBoard, complaints, export
from harness import ROOT, Paneld, rules
from PIL import Image, ImageChops

STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wshadow", "-c", "-o", "/dev/null"]
CHIP_FILES = "".join(path.read_text() for path in (ROOT / "server/chips/data").glob("*.yaml"))
PROFILES = sorted(
    name
    for listed in re.findall(r"^profiles:\n((?:[ #].*\n|\n)+)", CHIP_FILES, re.M)
    for name in re.findall(r"^  - \{?name: ([\w-]+)", listed, re.M)
    if not name.startswith("plain-")
)


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    server = Paneld(tmp_path_factory.mktemp("export"), "--fast")
    yield server
    server.stop()


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return InstalledLibrary(tmp_path_factory.mktemp("library"))


@dataclasses.dataclass
class Reference:
    """What the server's own driver makes of the test card."""

    card: Image.Image
    glass: Image.Image
    rules: set
    has_memory: bool


def reference(bench, profile):
    quiet = [{"key": "poll_interval_ms", "value": "0"}]
    bench.call("PanelService/AddPanel", id="own", profile=profile, settings=quiet)
    try:
        shown = bench.call("PanelService/ShowPattern", panel="own", pattern="PATTERN_TEST_CARD")
        glass = bench.snapshot("own")
        has_memory = "CAPABILITY_DSI" not in bench.panel("own")["capabilities"]
        card = bench.snapshot("own", "SOURCE_MEMORY") if has_memory else glass
        found = rules(shown) | rules(bench.call("PanelService/PowerOff", panel="own"))
        return Reference(card, glass, found, has_memory)
    finally:
        bench.call("PanelService/RemovePanel", panel="own")


def assert_same(seen, wanted):
    assert len(wanted.getcolors(1 << 24)) > 1
    assert seen.size == wanted.size
    assert ImageChops.difference(seen, wanted).getbbox() is None


def check_on_dsi_host(bench, profile, script, own):
    """The server plays the DSI host: it starts its converter, and sends video afterwards."""
    assert script.count("reset high") == 1
    source = script.replace("reset high", "power on\nreset high").encode()
    checked = bench.call("ScriptService/CheckScript", profile=profile, script=source)
    assert rules(checked) <= own.rules
    assert_same(Image.open(io.BytesIO(base64.b64decode(checked["png"]))).convert("RGB"), own.glass)


def check_c(bench, library, folder, profile, own, model=None):
    export(bench, folder, profile, "c")
    run("c++", "-x", "c++", *STRICT, "dut.c", cwd=folder)
    example = re.search("```c\n(.*?)```", (folder / "README.md").read_text(), re.S)[1]
    (folder / "both.c").write_text(example + '#include "dut.c"\n')
    arm = ["arm-none-eabi-gcc", "-std=c99", "-mcpu=cortex-m0plus", "-mthumb", "-ffreestanding"]
    run(*arm, *STRICT, "both.c", cwd=folder)
    board = CBoard(library, folder, model or profile)
    if "DUT_GENERIC" in board.header:
        check_on_dsi_host(bench, profile, board.run("init", "sleep", "wake"), own)
        return
    draw = [*board.store("card", own.card), "draw"] if own.has_memory else []
    output = board.run("init", *draw, "save=1.png", "sleep", "wake", *draw, "save=2.png", "off")
    assert [line for line in complaints(output) if line.split()[1] not in own.rules] == []
    if own.has_memory:
        assert_same(board.picture("1.png"), own.glass)
        assert_same(board.picture("2.png"), own.glass)


def test_these_tests_know_every_profile(bench):
    listed = {profile["name"] for profile in bench.call("ProfileService/ListProfiles")["profiles"]}
    assert {name for name in listed if not name.startswith("plain-")} >= set(PROFILES)
    builtin = bench.call("ProfileService/ListProfiles")["profiles"]
    assert {p["name"] for p in builtin if p.get("builtin") and "plain" not in p["chip"]} == set(
        PROFILES
    )


@pytest.mark.parametrize("profile", PROFILES)
def test_the_drivers_show_the_test_card(bench, library, tmp_path, profile):
    own = reference(bench, profile)
    check_c(bench, library, tmp_path, profile, own)
