"""What ESPHome sends around an init_sequence. The expected steps are from its release 2026.10."""

import pytest
from scripts import convert

WAKE = "delay 100ms, cmd 11, delay {}ms, cmd 29, delay 10ms"


@pytest.fixture
def server(shared_server):
    return shared_server


def display(platform, options=""):
    return (
        f"  - platform: {platform}\n    init_sequence:\n      - [0xB1, 0x12]\n      - delay 20ms\n"
        + "".join(f"    {line}\n" for line in options.splitlines())
    )


@pytest.mark.parametrize(
    ("platform", "options", "ending"),
    [
        ("mipi_dsi", "model: CUSTOM", f"cmd 3A 55, cmd 36 08, cmd 20, {WAKE.format(20)}"),
        (
            "mipi_dsi",
            "pixel_mode: 24bit\ncolor_order: 'RGB'\ninvert_colors: true\n"
            "transform:\n  mirror_x: true\n  mirror_y: false",
            f"cmd 3A 77, cmd 36 40, cmd 21, {WAKE.format(20)}",
        ),
        (
            "mipi_spi",
            "rotation: 270\nbrightness: 0x80",
            f"cmd 3A 55, cmd 20, cmd 51 80, {WAKE.format(10)}, cmd 36 A8",
        ),
        (
            "mipi_rgb",
            "transform: {mirror_x: true, mirror_y: false}",
            "cmd 3A 55, cmd 36 02, cmd 20, delay 120ms, cmd 11, delay 20ms, cmd 29, delay 10ms",
        ),
        ("ili9xxx", "invert_colors: true", "cmd 36 08, cmd 21"),
    ],
)
def test_convert_names_the_steps_and_leaves_them_out(server, platform, options, ending):
    result = convert(server, f"display:\n{display(platform, options)}")
    assert (result.steps, result.rules) == ("cmd B1 12; delay 20ms", {"import.host-steps"})
    assert f"sends: {ending}. " in result.findings[0]["message"]


def test_each_display_has_its_own_options(server):
    both = f"display:\n{display('ili9xxx', 'invert_colors: true')}{display('epaper_spi')}"
    assert "import.host-steps" in convert(server, both).rules
    assert convert(server, both, sequence="init_sequence#2").findings == []


def test_what_is_not_in_the_file_is_reported(server):
    options = "model: ILI9341\ninvert_colors: ${inverted}"
    rules = convert(server, f"display:\n{display('mipi_spi', options)}").rules
    assert rules == {"import.host-steps", "import.left-out", "import.assumed"}
    numbered = "display:\n  - platform: st7701s\n    init_sequence:\n      - 1\n      - [0xE0, 31]"
    result = convert(server, numbered)
    assert (result.steps, result.lines("import.command-lost")) == ("cmd E0 1F", [4])


def test_check_plays_them(server):
    source = b"display:\n  - platform: mipi_dsi\n    init_sequence:\n      - [0x30, 0x00]\n"
    checked = server.call("ScriptService/CheckScript", chip="jd9165", script=source)
    assert (checked["power"], checked.get("causes", [])) == ("POWER_ON", [])
    plain = convert(server, source).output
    assert server.call("ScriptService/CheckScript", chip="jd9165", script=plain)["causes"]
