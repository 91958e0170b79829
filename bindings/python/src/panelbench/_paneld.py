"""Finds paneld, and runs a private one for as long as a script or a test needs it."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .errors import UnreachableError

STOP_PATIENCE_S = 30
GREETING = "listening on "
IN_WHEEL = Path(__file__).parent / "_server/bin/paneld"
IN_CHECKOUT = Path(__file__).parent / "../../../../build/paneld"

# Ends the server if this process dies without a word. A line on the pipe dismisses it.
WATCHDOG = 'read -r _ || { kill "$1"; sleep 2; rm -rf "$2"; }'


def find_paneld() -> str:
    if named := os.environ.get("PANELBENCH_PANELD"):
        found = shutil.which(named)
    else:
        found = next(
            filter(None, map(shutil.which, [str(IN_WHEEL), "paneld", str(IN_CHECKOUT)])), None
        )
    if not found:
        raise UnreachableError(
            f"cannot find the program {named or 'paneld'}; install Panelbench's wheel for Linux or "
            "its Debian package, or build the server with `make build` and give its path in "
            "PANELBENCH_PANELD"
        )
    return found


def become_paneld(arguments: Sequence[str], program: str | Path | None = None) -> NoReturn:
    """Replaces this process, so that signals and the exit code are the server's own."""
    os.execv(program or find_paneld(), ["paneld", *arguments])


def main() -> None:
    """The wheel's command `paneld`."""
    become_paneld(sys.argv[1:], IN_WHEEL)


def _stop(
    server: subprocess.Popen[bytes], watchdog: subprocess.Popen[bytes], folder: Path, owner: int
) -> None:
    if os.getpid() != owner:
        return
    watchdog.communicate(b"\n")
    server.terminate()
    try:
        server.communicate(timeout=STOP_PATIENCE_S)
    except subprocess.TimeoutExpired:
        server.kill()
        server.communicate()
    shutil.rmtree(folder, ignore_errors=True)


class Paneld:
    def __init__(self, arguments: Sequence[str]) -> None:
        program = find_paneld()
        folder = Path(tempfile.mkdtemp(prefix="panelbench-"))
        # In sessions of their own, so that interrupting a notebook's cell does not end them.
        with (folder / "log").open("wb") as log:
            server = subprocess.Popen(
                [program, "--listen", "127.0.0.1:0", "--state-dir", folder / "state", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )
        watchdog = subprocess.Popen(
            ["/bin/sh", "-c", WATCHDOG, "panelbench-watchdog", str(server.pid), folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.stop = weakref.finalize(self, _stop, server, watchdog, folder, os.getpid())

        assert server.stdout
        greeting = server.stdout.readline().decode(errors="replace").strip()
        if not greeting.startswith(GREETING):
            reason = (folder / "log").read_text(errors="replace").strip()
            self.stop()
            raise UnreachableError(f"{program} did not start: {reason or greeting}")
        self.url = greeting.removeprefix(GREETING)
