"""Frames for a colour LCD on the emulated RP2040, and the time that its model takes for one."""

import os
import random
import subprocess
from pathlib import Path

from bench_bridge import USB_BYTES_PER_S, emulated, frames_per_second
from lcd_pictures import noise
from PIL import Image, ImageChops, ImageDraw

TARGETS = ["model_process", "bench_dbi"]
SIZE = (240, 320)
WHOLE_FRAME_BYTES = 153_600
BUS_HZ = 62_500_000
OPTIONS = {"raw": {"format": "RAW_FORMAT_RGB888"}}
COLOURS = ["#e63946", "#2a9d8f", "#457b9d", "#e9c46a", "#8338ec"]


def user_interface(n):
    """Of twenty buttons with labels, three others change their colour and text in each frame."""
    picture = Image.new("RGB", SIZE, "#101820")
    draw = ImageDraw.Draw(picture)
    draw.fontmode = "1"
    for button in range(20):
        x, y = 60 * (button % 4) + 4, 64 * (button // 4) + 6
        presses = (3 * n + 19 - button * 7 % 20) // 20
        draw.rounded_rectangle((x, y, x + 51, y + 50), 6, COLOURS[(button + presses) % 5])
        draw.text((x + 14, y + 20), f"{random.Random(button + 20 * presses).randrange(10000):04}")
    return picture


def changed_share(before, after):
    red, green, blue = ImageChops.difference(before, after).split()
    unchanged = ImageChops.lighter(red, ImageChops.lighter(green, blue)).histogram()[0]
    return 1 - unchanged / (SIZE[0] * SIZE[1])


def measure_link():
    screens = [user_interface(n) for n in range(61)]
    share = sum(map(changed_share, screens, screens[1:])) / (len(screens) - 1)
    with emulated("st7789-240x320") as (pico, server):
        rate = frames_per_second(pico, server, screens, OPTIONS)
        noise_rate = frames_per_second(pico, server, [noise(SIZE, n) for n in range(9)], OPTIONS)
    yield (
        f"Emulated RP2040, ST7789: a user interface of which {share:.1%} changes",
        f"{rate:.1f} frames/s",
        f"{USB_BYTES_PER_S / WHOLE_FRAME_BYTES:.1f} with whole frames at USB's limit",
        "60 or more",
        rate >= 60,
    )
    bytes_per_s = noise_rate * WHOLE_FRAME_BYTES
    yield (
        "Emulated RP2040, ST7789: incompressible pixels",
        f"{bytes_per_s / 1e6:.3f} MB/s, {bytes_per_s / USB_BYTES_PER_S:.0%}",
        "1.216 MB/s, USB's limit",
        "80% or more",
        bytes_per_s >= 0.8 * USB_BYTES_PER_S,
    )


def measure_model(chip, pixels, pixel_bytes):
    program = Path(os.environ["PANELBENCH_BUILD"]) / "bench_dbi"
    model_ms = int(subprocess.check_output([program, chip, str(pixel_bytes)])) / 1e6
    bus_ms = 8 * pixels * pixel_bytes / BUS_HZ * 1e3
    return (
        f"The {chip.upper()} model takes a whole frame",
        f"{model_ms:.2f} ms, {model_ms / bus_ms:.1%}",
        f"{bus_ms:.1f} ms on a 62.5 MHz bus",
        "under 10%",
        model_ms < bus_ms / 10,
    )


def measure():
    yield from measure_link()
    yield measure_model("st7789", 240 * 320, 2)
    yield measure_model("ili9488", 320 * 480, 3)
