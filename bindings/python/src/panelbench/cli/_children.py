"""For the commands that run another program."""

from __future__ import annotations

import os
import signal
import subprocess
from typing import Any

from .. import Panel
from ._app import App

SIGNAL_EXIT_BASE = 128


def sharing(app: App, held: Panel) -> dict[str, str]:
    """Our environment, with what a program needs to use a panel that we have leased."""
    leases = [app.lease or os.environ.get("PANELBENCH_LEASE"), held.lease_id]
    shared = {"PANELBENCH_URL": app.lab.url, "PANELBENCH_LEASE": ",".join(filter(None, leases))}
    if app.token:
        shared["PANELBENCH_TOKEN"] = app.token
    return os.environ | shared


def _has_terminal() -> bool:
    try:
        with open("/dev/tty", "rb", buffering=0) as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False


def exit_code_of(child: subprocess.Popen[Any]) -> int:
    """Waits for it. Signals end the child and not us, so that we can finish our work after it."""

    def pass_on(number: int, _: object) -> None:
        # Ctrl-C reaches the child from the terminal by itself.
        if number != signal.SIGINT or not _has_terminal():
            child.send_signal(number)

    earlier = {number: signal.signal(number, pass_on) for number in (signal.SIGINT, signal.SIGTERM)}
    status = child.wait()
    for number, handler in earlier.items():
        signal.signal(number, handler)
    return status if status >= 0 else SIGNAL_EXIT_BASE - status
