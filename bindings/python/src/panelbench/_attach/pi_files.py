"""The files by which programs know a Raspberry Pi 4, and find its GPIO, SPI and I2C."""

from __future__ import annotations

import fnmatch
import os
import struct
from pathlib import Path

MODEL = "Raspberry Pi 4 Model B Rev 1.4"
REVISION = 0xC03114  # a 4B with 4 GB, in the documentation's "new-style revision codes"
SERIAL = "1000000000000000"
TREE = "sys/firmware/devicetree/base"
DEVICES = ("gpiochip0", "spidev0.0", "spidev0.1", "i2c-1")
# The same as in server/preload/libc/paths.c.
HIDDEN = ("gpiochip*", "spidev*", "i2c-*", "i2c", "gpiomem*", "mem", "vcio", "dri", "fb[0-9]*")
PI_KEYS = ("Hardware", "Revision", "Serial", "Model")


def _cpuinfo() -> str:
    """This machine's processors stay, because libraries choose their instructions by them."""
    own = Path("/proc/cpuinfo").read_text(errors="replace").splitlines(keepends=True)
    kept = "".join(line for line in own if not line.startswith(PI_KEYS))
    return (
        f"{kept}Hardware\t: BCM2835\nRevision\t: {REVISION:x}\nSerial\t\t: {SERIAL}\n"
        f"Model\t\t: {MODEL}\n"
    )


def _contents(spi_buffer_bytes: int, i2c_hz: int) -> dict[str, str | bytes]:
    return {
        **{f"dev/{name}": "" for name in DEVICES},
        "proc/cpuinfo": _cpuinfo(),
        f"{TREE}/model": f"{MODEL}\0",
        f"{TREE}/compatible": "raspberrypi,4-model-b\0brcm,bcm2711\0",
        f"{TREE}/serial-number": f"{SERIAL}\0",
        f"{TREE}/system/linux,revision": struct.pack(">I", REVISION),
        "sys/bus/gpio/devices/gpiochip0/dev": "254:0\n",
        "sys/bus/gpio/devices/gpiochip0/of_node/compatible": "brcm,bcm2711-gpio\0",
        "sys/bus/i2c/devices/i2c-1/of_node/clock-frequency": struct.pack(">I", i2c_hz),
        "sys/class/i2c-dev/i2c-1/name": "bcm2835 (i2c@7e804000)\n",
        "sys/class/spidev/spidev0.0/dev": "153:0\n",
        "sys/class/spidev/spidev0.1/dev": "153:1\n",
        "sys/module/spidev/parameters/bufsiz": f"{spi_buffer_bytes}\n",
    }


def real_devices() -> list[str]:
    """This machine's own devices that an attached program must not reach."""
    names = os.listdir("/dev")
    return [f"/dev/{name}" for pattern in HIDDEN for name in fnmatch.filter(names, pattern)]


def write(root: Path, spi_buffer_bytes: int, i2c_hz: int) -> None:
    for name, content in _contents(spi_buffer_bytes, i2c_hz).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)
    links = {"proc/device-tree": f"../{TREE}", "sys/dev/char/254:0/subsystem": "../../../bus/gpio"}
    # A listing of /dev comes from here, so it needs the machine's other entries too.
    others = {f"/dev/{name}" for name in os.listdir("/dev")} - {*real_devices()}
    for name, target in (links | {path[1:]: path for path in others}).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).symlink_to(target)
