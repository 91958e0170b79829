"""Pictures for colour LCDs, and what is left of them in fewer bits."""

import random

from PIL import Image


def noise(size, seed=1):
    return Image.frombytes("RGB", size, random.Random(seed).randbytes(3 * size[0] * size[1]))


def photograph(size):
    """Smooth patches of every colour."""
    return noise((4, 4)).resize(size, Image.Resampling.BICUBIC)


def in_bits(picture, bits):
    """Keeps the highest bits of each channel, and repeats them until there are eight."""
    table = [int((f"{level:08b}"[:count] * 8)[:8], 2) for count in bits for level in range(256)]
    return picture.point(table)


def rgb565(picture, order="big"):
    data = picture.tobytes()
    pixels = zip(data[0::3], data[1::3], data[2::3], strict=True)
    return b"".join((r >> 3 << 11 | g >> 2 << 5 | b >> 3).to_bytes(2, order) for r, g, b in pixels)
