"""luma.oled, unchanged, on the models of the SSD1306 family."""

import random

import pytest
from attached import attach
from PIL import Image

# It shows one picture, and then another in which only a part differs.
LUMA = """
    from luma.core.interface.serial import i2c, spi
    from luma.oled import device
    from PIL import Image

    oled = device.{chip}({bus}(), width=128, height={height}, rotate={turns})
    oled.persist = True
    picture = Image.open("picture.png")
    first = picture.copy()
    first.paste(1, (3, 5, 20, 22))
    oled.display(first)
    oled.contrast(200)
    oled.display(picture)
"""


def run_luma(folder, profile, chip, height, bus="i2c", turns=0):
    """Returns the run, and the glass that the driver means to show."""
    glass = Image.frombytes("1", (128, height), random.Random(1).randbytes(16 * height))
    glass.rotate(90 * turns, expand=True).save(folder / "picture.png")
    program = LUMA.format(chip=chip, bus=bus, height=height, turns=turns)
    pins = {"dc": 24, "reset": 25} if bus == "spi" else {}
    run = attach(folder, profile, program, pins=pins, settings={"bus": bus}, status=None)
    return run, glass.convert("RGB")


@pytest.mark.parametrize(("bus", "turns"), [("i2c", 0), ("spi", 1), ("i2c", 2), ("spi", 3)])
@pytest.mark.parametrize(("chip", "height"), [("ssd1306", 64), ("ssd1306", 32), ("sh1106", 64)])
def test_luma_gets_its_picture(tmp_path, chip, height, bus, turns):
    run, glass = run_luma(tmp_path, f"{chip}-128x{height}", chip, height, bus, turns)
    assert (run.status, run.rules("ERROR", "HAZARD")) == (0, set()), run.errors
    assert run.picture.tobytes() == glass.tobytes()


@pytest.mark.parametrize(
    ("profile", "chip", "rule"),
    [
        ("sh1106-128x64", "ssd1306", "sh1106.no-windows"),
        ("ssd1306-128x64", "sh1106", "ssd1306.column-offset"),
    ],
)
def test_lumas_driver_for_the_other_chip_is_named(tmp_path, profile, chip, rule):
    run, glass = run_luma(tmp_path, profile, chip, 64)
    assert rule in run.rules()
    assert run.picture.tobytes() != glass.tobytes()


def test_an_i2c_transfer_with_no_control_byte_is_named(tmp_path):
    program = "import smbus2; smbus2.SMBus(1).write_byte(0x3C, 0xAF)"
    run = attach(tmp_path, "ssd1306-128x64", program, status=1)
    assert run.rules() == {"ssd1306.control-byte"}
    assert run.picture.getbbox() is None


def test_a_control_byte_can_stand_for_one_byte(tmp_path):
    program = """
        from smbus2 import SMBus, i2c_msg

        bus = SMBus(1)
        mixed = "80 8D 80 14 80 A1 80 C8 C0 01 80 AF 40 02"
        for transfer in ["00 20 00", "40" + "00" * 1024, mixed]:
            bus.i2c_rdwr(i2c_msg.write(0x3C, bytes.fromhex(transfer)))
    """
    run = attach(tmp_path, "ssd1306-128x64", program)
    assert run.picture.getbbox() == (0, 0, 2, 2)
    assert run.picture.getpixel((0, 0)) == run.picture.getpixel((1, 1)) == (255, 255, 255)
