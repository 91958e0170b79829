"""Which programs can be attached."""

from __future__ import annotations

import shutil
import stat
import struct
from pathlib import Path

# From the ELF specification.
ELF_MAGIC = b"\x7fELF"
ELF_64_LITTLE_ENDIAN = b"\x02\x01"
PT_INTERP = 3
HEAD_BYTES = 1 << 16
GO_NOTE = b"\x04\x00\x00\x00Go\x00\x00"


def _head(path: str | Path) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(HEAD_BYTES)


def _loader(head: bytes) -> bytes:
    """The dynamic loader that a 64-bit ELF file names; nothing for a static program."""
    (table,) = struct.unpack_from("<Q", head, 32)
    entry_size, count = struct.unpack_from("<HH", head, 54)
    for index in range(count):
        kind, _, offset, _, _, size = struct.unpack_from(
            "<IIQQQQ", head, table + index * entry_size
        )
        if kind == PT_INTERP:
            return head[offset : offset + size] or b"?"
    return b""


def _obstacle(path: str, library: Path) -> str:
    try:
        head, ours = _head(path), _head(library)
        if not head.startswith(ELF_MAGIC):
            return ""
        if (head[4:6], head[18:20]) != (ours[4:6], ours[18:20]):
            return "is built for another processor. Build it for this machine"
        loader = _loader(head) if head[4:6] == ELF_64_LITTLE_ENDIAN else b"?"
    except (OSError, struct.error):
        return ""  # the kernel will say what is wrong with it
    if GO_NOTE in head:
        return "is a Go program, which calls the kernel without the C library"
    if not loader:
        return "is statically linked. Link it dynamically, without -static"
    if b"musl" in loader:
        return "is linked with musl. Link it with glibc"
    if Path(path).stat().st_mode & (stat.S_ISUID | stat.S_ISGID):
        return "changes its user, as sudo does. Leave it out: an attached program needs no rights"
    return ""


def check(program: str, library: Path, search_path: str | None = None) -> None:
    """Refuses a program that would not load our library, and so would see the real machine."""
    path = shutil.which(program, path=search_path)
    if not path and Path(program).is_file():
        hint = f"python {program}" if program.endswith(".py") else f"./{Path(program)}"
        raise ValueError(f"cannot run {program}; make it executable, or write `{hint}`")
    if not path:
        raise ValueError(f"cannot find the program {program}")
    if obstacle := _obstacle(path, library):
        raise ValueError(f"cannot attach {program}, because it {obstacle}")
