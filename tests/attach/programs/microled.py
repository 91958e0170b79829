"""A user's driver for the JBD013VGA on py-spidev, with the commands of the vendor's user note."""

import time

import spidev

bus = spidev.SpiDev(0, 0)
bus.max_speed_hz = 8_000_000


def send(*command):
    bus.writebytes(command)


def start():
    send(0x66)
    send(0x99)
    time.sleep(0.05)


def sync(wait):
    """SYNC takes up to 1 ms, and the write enable that follows must not come sooner."""
    send(0x97)
    wait()
    send(0x06)
    time.sleep(0.002)
