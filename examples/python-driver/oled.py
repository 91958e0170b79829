"""A driver for a 128×64 SSD1306 module on a Raspberry Pi's I2C bus. It knows nothing of Panelbench.

Usage: python oled.py PICTURE
"""

import sys

from PIL import Image
from smbus2 import SMBus, i2c_msg

WIDTH, HEIGHT = 128, 64
ROWS_PER_PAGE = 8
ADDRESS = 0x3C
COMMANDS, DATA = 0x00, 0x40  # the control byte that starts each transfer

INIT = [
    [0xAE],  # display off
    [0x20, 0x00],  # horizontal addressing
    [0xA1],  # column 0 is on the left
    [0xC8],  # row 0 is at the top
    [0x8D, 0x14],  # charge pump on
    [0xAF],  # display on
]


class Oled:
    def __init__(self, bus: SMBus) -> None:
        self._bus = bus
        for command in INIT:
            self._send(COMMANDS, command)

    def _send(self, control: int, payload: list[int]) -> None:
        self._bus.i2c_rdwr(i2c_msg.write(ADDRESS, [control, *payload]))

    def show(self, picture: Image.Image) -> None:
        """Each byte is a column of eight pixels, with the top one in bit 0."""
        pixels = picture.convert("1").resize((WIDTH, HEIGHT))
        self._send(COMMANDS, [0x21, 0, WIDTH - 1, 0x22, 0, HEIGHT // ROWS_PER_PAGE - 1])
        for top in range(0, HEIGHT, ROWS_PER_PAGE):
            columns = [
                sum(bool(pixels.getpixel((x, top + bit))) << bit for bit in range(ROWS_PER_PAGE))
                for x in range(WIDTH)
            ]
            self._send(DATA, columns)


if __name__ == "__main__":
    with SMBus(1) as i2c, Image.open(sys.argv[1]) as image:
        try:
            Oled(i2c).show(image)
        except OSError:
            sys.exit(f"no display answers at the address {ADDRESS:02X}h")
