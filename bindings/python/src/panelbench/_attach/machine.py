"""The state that an attached program shares with us. See server/preload/relay.c."""

from __future__ import annotations

import ctypes
import dataclasses
import errno
import os
from ctypes import c_bool, c_char_p, c_int, c_size_t, c_uint8, c_uint32, c_uint64, c_void_p
from pathlib import Path

from .. import errors, types
from .._paneld import find_paneld

LIBRARY = "panelbench-attach.so"
MAX_SPI_BUFFER_BYTES = 1 << 20
# From <linux/spi/spi.h>: CPHA, CPOL, CS_HIGH, 3WIRE, NO_CS, TX_QUAD and RX_QUAD.
SPI_MODES = 0x01 | 0x02 | 0x04 | 0x10 | 0x40 | 0x200 | 0x800
# From <linux/i2c.h>: I2C_FUNC_I2C, and I2C_FUNC_SMBUS_EMUL less its packet error checking.
I2C_FUNCTIONS = 0x0EFF0001


@dataclasses.dataclass(frozen=True)
class Controllers:
    """What the machine's buses can do. Quad SPI and long words are more than a real Pi has."""

    spi_buffer_bytes: int = 4096
    spi_modes: int = SPI_MODES
    spi_word_bits: tuple[int, ...] = (8, 9, 16)
    i2c_functions: int = I2C_FUNCTIONS
    i2c_hz: int = 100_000


class _Config(ctypes.Structure):
    _fields_ = (
        ("panel_lines", c_uint64),
        ("timed_lines", c_uint64),
        ("dc_lines", c_uint64),
        ("failing_lines", c_uint64),
        ("i2c_functions", c_uint64),
        ("spi_mode_bits", c_uint32),
        ("spi_word_sizes", c_uint32),
        ("spi_buffer_bytes", c_uint32),
        ("i2c_hz", c_uint32),
        ("is_question", c_uint8 * 256),
        ("fast", c_bool),
    )


class _Batch(ctypes.Structure):
    _fields_ = (("events", c_void_p), ("size", c_size_t), ("time_ns", c_uint64))


class _Answer(ctypes.Structure):
    _fields_ = (
        ("replies", c_char_p),
        ("reply_size", c_size_t),
        ("changes", ctypes.POINTER(c_uint64)),
        ("change_count", c_size_t),
        ("next_change_ns", c_uint64),
        ("i2c_error", c_int),
    )


def find_library() -> Path:
    folder = Path(find_paneld()).resolve().parent
    for path in (folder / LIBRARY, folder.parent / "lib/panelbench" / LIBRARY):
        if path.is_file():
            return path
    raise errors.UnreachableError(
        f"cannot find {LIBRARY}, which belongs beside {folder / 'paneld'}; install or build the "
        "same version of Panelbench's server as of panelctl"
    )


class Machine:
    def __init__(
        self, root: Path, wiring: types.AttachResponse, controllers: Controllers, *, fast: bool
    ) -> None:
        self._library = ctypes.CDLL(str(root / LIBRARY), use_errno=True)
        self._library.relay_open.restype = c_void_p
        self._library.relay_take.restype = c_bool
        config = _Config(
            panel_lines=wiring.panel_lines,
            timed_lines=wiring.timed_lines,
            dc_lines=wiring.dc_lines,
            i2c_functions=controllers.i2c_functions,
            spi_mode_bits=controllers.spi_modes,
            spi_word_sizes=sum(1 << bits - 1 for bits in controllers.spi_word_bits),
            spi_buffer_bytes=controllers.spi_buffer_bytes,
            i2c_hz=controllers.i2c_hz,
            fast=fast,
        )
        for opcode in wiring.questions:
            config.is_question[opcode] = True
        self._relay = c_void_p(self._library.relay_open(bytes(root), ctypes.byref(config)))
        if not self._relay:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(root))

    def take(self, *, at_once: bool) -> tuple[bytes, int] | None:
        """Waits a moment for the program's events, and gives them with the time."""
        batch = _Batch()
        if not self._library.relay_take(self._relay, c_bool(at_once), ctypes.byref(batch)):
            return None
        return ctypes.string_at(batch.events, batch.size), batch.time_ns

    def answer(self, response: types.SendHostEventsResponse) -> None:
        changes = [number for c in response.changes for number in (c.time_ns, c.high_lines)]
        answer = _Answer(
            replies=response.replies,
            reply_size=len(response.replies),
            changes=(c_uint64 * len(changes))(*changes),
            change_count=len(response.changes),
            next_change_ns=response.next_change_ns,
            # As the Pi's own I2C driver reports them.
            i2c_error=errno.EREMOTEIO * response.i2c_refused + errno.ETIMEDOUT * response.i2c_stuck,
        )
        self._library.relay_answer(self._relay, ctypes.byref(answer))

    def fail_lines(self, *lines: int) -> None:
        """Makes these GPIO lines, and no others, fail as those of an unplugged adapter do."""
        shared = ctypes.cast(self._relay, ctypes.POINTER(ctypes.POINTER(_Config)))
        shared.contents.contents.failing_lines = sum(1 << line for line in lines)

    def wake(self) -> None:
        self._library.relay_wake(self._relay)

    def refuse(self) -> None:
        self._library.relay_refuse(self._relay)

    def close(self) -> None:
        self._library.relay_close(self._relay)
