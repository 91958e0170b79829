"""luma.lcd, st7789 and st7735 from PyPI, unchanged, on the models of the mipi-dbi family."""

import pytest
from attached import attach
from lcd_pictures import in_bits, noise, photograph

RGB565, RGB666 = (5, 6, 5), (6, 6, 6)

# It shows one picture, and then another in which only a part differs.
LUMA = """
    from luma.core.interface.serial import spi
    from luma.lcd import device
    from PIL import Image

    lcd = device.{chip}(spi(), rotate={turns}, {options})
    lcd.persist = True
    picture = Image.open("picture.png")
    first = picture.copy()
    first.paste("white", (3, 5, 40, 22))
    lcd.display(first)
    lcd.display(picture)
"""
LUMA_PINS = {"dc": 24, "reset": 25, "backlight": 18}

# luma drives every chip with MV set, so its picture lies on its side. MV with MX, counted from the
# module's upright MADCTL, is a quarter turn clockwise; MV with MY is one anticlockwise.
LUMA_MODULES = {
    "st7789-240x240": ("", (240, 240), 1),
    "st7789-240x320": ("width=320, height=240", (240, 320), 1),
    "st7735-128x160": ("", (128, 160), 3),
    "st7735-80x160": ("height=80, h_offset=1, v_offset=26, bgr=True, inverse=True", (80, 160), 3),
    "ili9341-240x320": ("", (240, 320), 1),
    "ili9488-320x480": ("", (320, 480), 1),
}

# It is given no reset pin, because st7789 takes that pin low and leaves it there.
PIMORONI = """
    import {chip}
    from PIL import Image

    lcd = {chip}.{name}(port=0, cs=0, dc=25, backlight=18, {options})
    lcd.display(Image.open("picture.png"))
"""
# After the picture, the window is set by hand for a red patch.
PATCH = """
    lcd.set_window(8, 4, 27, 13)
    lcd.data([0xF8, 0x00] * 200)
"""


def clockwise(picture, turns):
    return picture.rotate(-90 * turns, expand=True)


def run_pimoroni(folder, profile, picture, options, more="", **keys):
    picture.save(folder / "picture.png")
    chip = profile.split("-")[0]
    program = PIMORONI.format(chip=chip, name=chip.upper(), options=options) + more
    return attach(folder, profile, program, pins={"backlight": 18}, **keys)


def only_waits(run):
    """Whether the findings are only those that widely used drivers are known to earn."""
    known = ("wait", "reset-width", "reset-to-sleep-out", "bus-clock")
    return all(rule.endswith(known) for rule in run.rules()) and not run.rules("ERROR", "HAZARD")


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("profile", LUMA_MODULES)
def test_luma_gets_its_picture(tmp_path, profile, turns):
    options, size, own_turns = LUMA_MODULES[profile]
    glass = noise(size)
    clockwise(glass, -own_turns - turns).save(tmp_path / "picture.png")
    program = LUMA.format(chip=profile.split("-")[0], turns=turns, options=options)
    run = attach(tmp_path, profile, program, pins=LUMA_PINS)
    assert only_waits(run), run.findings
    assert run.picture.tobytes() == in_bits(glass, RGB666).tobytes()


@pytest.mark.parametrize(
    ("profile", "size", "options", "turns"),
    [
        *(("st7789-240x240", (240, 240), "", turns) for turns in range(4)),
        ("st7789-240x320", (240, 320), "width=320, height=240", 0),
        ("st7789-240x320", (240, 320), "width=320, height=240", 2),
        ("st7789-135x240", (135, 240), "width=240, height=135, offset_left=40, offset_top=53", 0),
        ("st7789-135x240", (135, 240), "width=240, height=135, offset_left=40, offset_top=53", 2),
        *(("st7735-80x160", (80, 160), "", turns) for turns in range(4)),
        *(
            (
                "st7735-128x160",
                (128, 160),
                "width=128, offset_left=0, offset_top=0, invert=False, bgr=False",
                turns,
            )
            for turns in range(4)
        ),
    ],
)
def test_st7789_and_st7735_get_their_picture(tmp_path, profile, size, options, turns):
    own_turns = 1 if profile.startswith("st7789") else 0  # it sends MADCTL 70h
    window = clockwise(noise(size), own_turns)
    picture = clockwise(window, turns)
    run = run_pimoroni(tmp_path, profile, picture, f"rotation={90 * turns}, {options}", PATCH)
    window.paste("red", (8, 4, 28, 14))
    assert only_waits(run), run.findings
    assert run.picture.tobytes() == in_bits(clockwise(window, own_turns), RGB565).tobytes()


def test_a_missing_offset_is_named(tmp_path):
    options = "width=240, height=135, rotation=0"
    run = run_pimoroni(tmp_path, "st7789-135x240", photograph((240, 135)), options)
    [finding] = [each for each in run.findings if each["rule"] == "st7789.offset"]
    assert "a column offset of 40 and a row offset of 53" in finding["message"]


def test_mode_0_leaves_a_module_with_no_chip_select_blank(tmp_path):
    picture, keys = photograph((240, 240)), {"settings": {"has_chip_select": "off"}}
    run = run_pimoroni(tmp_path, "st7789-240x240", picture, "", status=1, **keys)
    assert run.rules("ERROR") == {"st7789.no-select-mode"}
    assert run.picture.getbbox() is None

    again = "    lcd._spi.mode = 3; lcd._init(); lcd.display(Image.open('picture.png'))"
    run = run_pimoroni(tmp_path, "st7789-240x240", picture, "", again, status=1, **keys)
    assert run.picture.tobytes() == in_bits(picture, RGB565).tobytes()


def test_the_last_write_of_a_driver_is_judged(tmp_path):
    swapped = """
    pixels = lcd.image_to_data(Image.open("picture.png"))
    lcd.set_window()
    lcd.data(bytes(pixels[at ^ 1] for at in range(len(pixels))))
    """
    run = run_pimoroni(tmp_path, "st7789-240x240", photograph((240, 240)), "", swapped)
    assert "st7789.byte-order" in run.rules("WARNING")
