"""Waveshare's published drivers, unchanged, on the models of the SSD1680 and its relatives."""

import pytest
from attached import attach
from PIL import Image, ImageChops
from ssd16xx_bench import SIZES, drawing, red_drawing, same

PREAMBLE = """
import epaper
from PIL import Image
epd = epaper.epaper({module!r}).EPD()
def buffer(name):
    return epd.getbuffer(Image.open(name + ".png"))
"""

# A module's profile, its init, its full refresh, and how it starts and makes partial refreshes.
MODULES = {
    "epd2in13_V3": ("ssd1680-122x250", "init()", "displayPartBaseImage", None, "displayPartial"),
    "epd2in13_V4": ("ssd1680-122x250", "init()", "displayPartBaseImage", None, "displayPartial"),
    "epd2in9_V2": ("ssd1680-128x296", "init()", "display_Base", None, "display_Partial"),
    "epd1in54_V2": ("ssd1681-200x200", "init(0)", "displayPartBaseImage", "init(1)", "displayPart"),
    "epd4in2_V2": ("ssd1683-400x300", "init()", "display", None, "display_Partial"),
}


def play(folder, module, profile, calls, pictures, **settings):
    for name, picture in pictures.items():
        picture.save(folder / f"{name}.png")
    program = PREAMBLE.format(module=module) + "".join(f"epd.{call}\n" for call in calls if call)
    run = attach(folder, profile, program, settings=settings)
    assert run.rules("ERROR", "HAZARD") == set()
    return run


@pytest.mark.parametrize("module", MODULES)
def test_a_full_refresh_on_its_side(tmp_path, module):
    """These drivers turn a landscape picture anticlockwise. A square one stays as it is."""
    profile, init, *_ = MODULES[module]
    width, height = SIZES[profile]
    picture = drawing((height, width))
    calls = [init, "Clear()", "display(buffer('a'))", "sleep()"]
    run = play(tmp_path, module, profile, calls, {"a": picture})
    assert same(run.picture, picture if width == height else picture.rotate(90, expand=True))


@pytest.mark.parametrize("module", MODULES)
def test_partial_refreshes_upright(tmp_path, module):
    profile, init, full, between, partial = MODULES[module]
    pictures = {name: drawing(SIZES[profile], name) for name in "abc"}
    calls = [init, f"{full}(buffer('a'))", between, *(f"{partial}(buffer({n!r}))" for n in "bc")]
    run = play(tmp_path, module, profile, calls, pictures)
    assert same(run.picture, pictures["c"])
    assert not {rule.split(".")[1] for rule in run.rules()} & {"stale-old-plane", "unwritten-ram"}


@pytest.mark.parametrize(
    ("module", "init", "display"),
    [
        ("epd2in13_V4", "init_fast()", "display_fast"),
        ("epd2in9_V2", "init_Fast()", "display"),
        ("epd4in2_V2", "init_fast(0)", "display_Fast"),
    ],
)
def test_the_fast_modes(tmp_path, module, init, display):
    profile = MODULES[module][0]
    picture = drawing(SIZES[profile])
    run = play(tmp_path, module, profile, [init, f"{display}(buffer('a'))"], {"a": picture})
    assert same(run.picture, picture)


@pytest.mark.parametrize("module", ["epd2in9_V2", "epd4in2_V2"])
def test_four_greys_come_out_in_order(tmp_path, module):
    """The drivers' own tables pass through both layouts of command 32h."""
    profile = MODULES[module][0]
    width, height = SIZES[profile]
    picture = Image.new("L", (width, height))
    for band, grey in enumerate((0x00, 0x80, 0xC0, 0xFF)):
        picture.paste(grey, (band * width // 4, 0, width, height))
    calls = ["Init_4Gray()", "display_4Gray(epd.getbuffer_4Gray(Image.open('a.png')))"]
    run = play(tmp_path, module, profile, calls, {"a": picture})
    greys = [run.picture.getpixel((band * width // 4, 9))[0] for band in range(4)]
    assert 0 == greys[0] < greys[1] < greys[2] < greys[3] == 255


@pytest.mark.parametrize(
    ("module", "profile"),
    [
        ("epd2in13b_V4", "ssd1680-122x250"),
        ("epd2in9b_V4", "ssd1680-128x296"),
        ("epd1in54b_V2", "ssd1681-200x200"),
    ],
)
def test_modules_with_red(tmp_path, module, profile):
    picture = red_drawing(SIZES[profile])
    black, green, _ = picture.split()
    layers = {"black": black, "red": ImageChops.invert(ImageChops.subtract(black, green))}
    calls = ["init()", "display(buffer('black'), buffer('red'))"]
    run = play(tmp_path, module, profile, calls, layers, inks="black-white-red")
    assert same(run.picture, picture)


def test_a_partial_refresh_with_no_base_picture_leaves_a_ghost(tmp_path):
    """display() writes only one plane, as in Waveshare's pull request 416."""
    pictures = {name: drawing((122, 250), name) for name in "ab"}
    calls = ["init()", "displayPartBaseImage(buffer('a'))", "display(buffer('b'))"]
    calls.append("displayPartial(buffer('a'))")
    run = play(tmp_path, "epd2in13_V4", "ssd1680-122x250", calls, pictures)
    assert same(run.picture, pictures["b"])
    assert "ssd1680.stale-old-plane" in run.rules()
