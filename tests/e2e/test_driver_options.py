"""What a user can choose of an exported driver, and what is refused."""

import ast
import subprocess

import pytest
from attached import panelctl
from c_library import run
from exported import export
from harness import CallError, rules

OLED = "ssd1306-128x32"
TRICKY_CHIP = r"""
chip: tricky
extends: st7789
description: "a */ b"
registers:
  - {name: ODD, opcode: "F9", description: "x */ int y; /* \"\"\" {{name}} ??/\n#error z \\"}
init: cmd F9
"""


def refusal(server, **fields):
    with pytest.raises(CallError) as refused:
        server.call("DriverService/ExportDriver", **{"profile": OLED, "target": "c", **fields})
    return refused.value


def save(server, name, **settings):
    listed = [{"key": key, "value": value} for key, value in settings.items()]
    server.call("ProfileService/SaveProfile", name=name, settings=listed)


def assert_both_compile(server, folder, profile, **fields):
    export(server, folder, profile, "c", **fields)
    run("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "dut.c", cwd=folder)
    export(server, folder, profile, "python", **fields)
    return ast.dump(ast.parse((folder / "dut.py").read_bytes()))


@pytest.mark.parametrize(
    ("licence", "line"),
    [
        ("MIT OR Apache-2.0", "SPDX-License-Identifier: MIT OR Apache-2.0"),
        ('© Müller """ {{name}} %s', '© Müller """ {{name}} %s'),
        ("coding: utf-16 for all", "coding: utf-16 for all"),
    ],
)
def test_the_licence_stays_a_comment(shared_server, tmp_path, licence, line):
    plain = assert_both_compile(shared_server, tmp_path, OLED)
    assert assert_both_compile(shared_server, tmp_path, OLED, licence=licence) == plain
    assert (tmp_path / "dut.h").read_text().startswith(f"/* {line} */\n")
    assert (tmp_path / "dut.c").read_text().startswith(f"/* {line} */\n")
    assert f"\n# {line}\n" in (tmp_path / "dut.py").read_text()


def test_text_that_cannot_stay_text_is_refused(shared_server):
    for licence in ["a\nb", "a\rb", "a */ b", "a \\", "a ??/", "a\u202eb", "a" * 201]:
        assert "one line" in refusal(shared_server, licence=licence).message
    for name in ["../up", "9lives", "a b", "é", "a" * 41]:
        assert "must be a letter" in refusal(shared_server, name=name).message
    assert "spidev_panel" in refusal(shared_server, name="spidev").message


def test_the_words_of_a_chip_file_stay_comments(start_paneld, tmp_path):
    (tmp_path / "chips").mkdir()
    (tmp_path / "chips/tricky.yaml").write_text(TRICKY_CHIP)
    server = start_paneld("--fast", env={"PANELBENCH_CHIP_PATH": str(tmp_path / "chips")})
    save(server, "7-inch.v2", chip="tricky")
    assert "error" not in assert_both_compile(server, tmp_path, "7-inch.v2").replace("Error", "")
    assert "COMMAND(panel, CMD_ODD);" in (tmp_path / "dut.c").read_text()
    assert " y;" not in run("cc", "-E", "dut.c", cwd=tmp_path)
    assert export(server, tmp_path, "7-inch.v2", "c", name="")["name"] == "panel_7_inch_v2"


def test_a_target_that_does_not_suit_says_why(server):
    save(server, "coarse", profile="st7789-240x240", pixel_format="rgb444")
    refused = refusal(server, profile="coarse")
    assert refused.code == "failed_precondition"
    assert "rgb444 has parts of bytes" in refused.message
    targets = server.call("DriverService/ListDriverTargets", profile="coarse")["targets"]
    suiting = ", ".join(target["name"] for target in targets if "obstacle" not in target)
    assert refused.message.endswith(f"do: {suiting}" if suiting else "No other target suits it")
    assert "the targets are: c, " in refusal(server, target="cobol").message


def test_a_step_that_the_driver_lacks_is_a_finding(server, tmp_path):
    script = "cmd B7 35\ncmd 04 read 3\ncmd 0A read 1 until 08 mask 08"
    save(server, "asks", profile="st7789-240x320", init_script=script)
    response = export(server, tmp_path, "asks", "c")
    assert "export.left-to-host" in rules(response, "WARNING")
    assert "export.step-lost" in rules(response, "ERROR")


def test_panelctl_keeps_the_users_edits(shared_server, tmp_path):
    def driver(*options):
        arguments = ["--url", shared_server.url, "driver", OLED, *options]
        process = panelctl(tmp_path, *arguments, stdin=subprocess.DEVNULL)
        return "".join(process.communicate()), process.returncode

    options = ["--to", "c", "-o", "out", "--name", "My-Badge"]
    assert driver(*options) == ("out/README.md\nout/my_badge.h\nout/my_badge.c\n", 0)
    (tmp_path / "out/my_badge.c").write_text("mine")
    said, status = driver(*options)
    assert (status, (tmp_path / "out/my_badge.c").read_text()) == (2, "mine")
    assert "--overwrite" in said
    assert driver(*options, "--overwrite")[1] == 0
    assert "my_badge_init" in (tmp_path / "out/my_badge.c").read_text()
    assert "C99" in driver()[0]


def test_a_porch_that_the_converter_cannot_make_stops_only_the_converter(server, tmp_path):
    save(server, "long", profile="tft", horizontal_front_porch_px="300", refresh_hz="50")
    response = export(server, tmp_path, "long", "linux")
    assert ".hsync_start = 1024 + 300," in (tmp_path / "panel-dut.c").read_text()
    assert not rules(response, "ERROR")
    assert "up to 255" in refusal(server, profile="long", target="python").message
    server.call("ProfileService/ApplyProfile", panel="tft", name="long")
    with pytest.raises(CallError, match=r"failed_precondition.*up to 255"):
        server.call("PanelService/PowerOn", panel="tft")


def test_a_driver_that_does_not_read_gets_no_warning_about_reads(server, tmp_path):
    save(server, "narrow", chip="jd9165", lanes="2")
    assert "jd9165.read-lanes" not in rules(export(server, tmp_path, "narrow", "c"))


@pytest.mark.parametrize("start", ["", "cmd 30 00\n", "cmd 30 00\ncmd F7 49 61 02 00\n"])
def test_the_key_is_sent_once(server, tmp_path, start):
    save(server, "keyed", profile="tft", init_script=start + "cmd 30 01\ncmd 04 0C")
    response = export(server, tmp_path, "keyed", "c")
    assert (tmp_path / "dut.c").read_text().count("0x49, 0x61, 0x02, 0x00") == 1
    assert "jd9165.locked" not in rules(response)


def test_attach_says_how_to_give_a_stored_profile(tmp_path):
    process = panelctl(tmp_path, "attach", "--profile", "mine", "--", "true")
    assert "panelctl profile export" in "".join(process.communicate())
    assert process.returncode == 2
