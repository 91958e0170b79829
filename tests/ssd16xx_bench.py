"""What the tests of the SSD1680 and its relatives share."""

import base64
import random

from harness import rules
from PIL import Image

SIZES = {
    "ssd1680-122x250": (122, 250),
    "ssd1680-128x296": (128, 296),
    "ssd1681-200x200": (200, 200),
    "ssd1683-400x300": (400, 300),
}


def drawing(size, seed=0):
    """Random black and white pixels, in which any shift, mirror or inversion shows."""
    bits = random.Random(seed).randbytes((size[0] + 7) // 8 * size[1])
    return Image.frombytes("1", size, bits).convert("RGB")


def red_drawing(size):
    picture = drawing(size)
    picture.paste("red", (5, 7, 60, 90))
    return picture


def same(first, second):
    return first.size == second.size and first.tobytes() == second.convert("RGB").tobytes()


def faults_of(response):
    return rules(response, "HAZARD") | rules(response, "ERROR")


def causes_of(server, likelihood=None, panel="p"):
    causes = server.call("PanelService/Diagnose", panel=panel).get("causes", [])
    wanted = f"LIKELIHOOD_{likelihood}"
    return {cause["id"] for cause in causes if not likelihood or cause["likelihood"] == wanted}


def commands_of(server, panel="p"):
    """Each command in the panel's trace, such as "3C 05"."""
    exported = server.call("TraceService/ExportTrace", panel=panel)["output"]
    lines = base64.b64decode(exported).decode().splitlines()
    return [line[4:].split("#")[0].strip() for line in lines if line.startswith("cmd ")]


def shared_lut(black="90", white="60", timing="14 14 00 00 00 00 00", rate="22"):
    """Command 32h of an SSD1680 with one group, after figure 6-6 of its datasheet."""
    levels = " ".join(f"{first} 00*11" for first in (black, white, black, white, "00"))
    return f"cmd 32 {levels} {timing} 00*77 {rate}*6 00*3\n"
