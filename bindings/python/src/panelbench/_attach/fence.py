"""Has the kernel keep a program from some files, through Landlock.

Our library hides this machine's devices, but a statically linked child does not load it.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import stat
import struct
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

# From <linux/landlock.h> and <linux/prctl.h>. The calls have the same numbers on every processor.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
ASK_VERSION = 1
RULE_PATH_BENEATH = 1
WRITE_AND_READ = 1 << 1 | 1 << 2
MOVE_BETWEEN_FOLDERS = 1 << 13
FIRST_VERSION_THAT_MOVES = 2
PR_SET_NO_NEW_PRIVS = 38


def _all_but(paths: Collection[Path]) -> Iterator[Path]:
    """Landlock can only allow, so this names everything beside the paths and their parents."""
    parents = {parent for path in paths for parent in path.parents}
    for parent in parents:
        yield from (e for e in parent.iterdir() if e not in parents and e not in paths)


def is_available() -> bool:
    version: int = ctypes.CDLL(None).syscall(CREATE_RULESET, None, 0, ASK_VERSION)
    return version >= FIRST_VERSION_THAT_MOVES


def _restrict_this_thread(paths: Collection[Path]) -> None:
    libc = ctypes.CDLL(None)
    handled = struct.pack("=Q", WRITE_AND_READ | MOVE_BETWEEN_FOLDERS)
    rules = libc.syscall(CREATE_RULESET, handled, len(handled), 0)
    if rules < 0:
        return
    try:
        for path in _all_but(paths):
            with contextlib.suppress(OSError):
                file = os.open(path, os.O_PATH | os.O_NOFOLLOW)
                is_folder = stat.S_ISDIR(os.fstat(file).st_mode)
                rule = struct.pack("=Qi", WRITE_AND_READ | MOVE_BETWEEN_FOLDERS * is_folder, file)
                libc.syscall(ADD_RULE, rules, RULE_PATH_BENEATH, rule, 0)
                os.close(file)
        libc.prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
        libc.syscall(RESTRICT_SELF, rules, 0)
    finally:
        os.close(rules)


def start_without(paths: Collection[Path], start: Callable[[], T]) -> T:
    """Programs that `start` begins cannot open the paths, unless the kernel lacks Landlock."""
    if not paths or not is_available():
        return start()

    def restricted() -> T:
        _restrict_this_thread(paths)
        return start()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(restricted).result()
