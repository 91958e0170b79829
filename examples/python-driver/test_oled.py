"""Tests oled.py with no hardware. Install Panelbench, pytest and smbus2, and run `pytest`."""

import sys
from pathlib import Path

import pytest
from PIL import Image, ImageDraw

PROFILE = "ssd1306-128x64"
DRIVER = Path(__file__).with_name("oled.py")


@pytest.fixture
def greeting(tmp_path):
    picture = Image.new("1", (128, 64))
    ImageDraw.Draw(picture).text((4, 4), "Hello, panel", fill=1)
    picture.save(tmp_path / "greeting.png")
    return tmp_path / "greeting.png"


def test_the_picture_reaches_the_glass(attach, assert_picture, greeting):
    """This also fails if the driver breaks a rule of the datasheet."""
    run = attach(PROFILE, [sys.executable, DRIVER, greeting])
    assert_picture(run.picture, Image.open(greeting))


def test_a_missing_display_is_reported(attach, greeting):
    run = attach(PROFILE, [sys.executable, DRIVER, greeting], faults=["no-panel"], check=False)
    assert run.exit_code == 1
    assert "no display answers" in run.stderr
