"""An attached program from start to end, for tests."""

from __future__ import annotations

import contextlib
import dataclasses
import io
import os
import shlex
import signal
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from PIL import Image

from .. import errors, types
from .._sync.panel import Panel
from . import programs
from .attachment import Attachment, Options, private_panel
from .machine import Controllers, find_library

NS_PER_S = 1e9


@dataclasses.dataclass(frozen=True)
class AttachedRun:
    """What a program did to a virtual panel."""

    exit_code: int
    """The program's own; for a signal, its number negated."""
    findings: list[types.Finding]
    picture: Image.Image
    """The glass at the end, in RGB."""
    causes: list[types.Cause]
    """Why the glass is blank, if it is."""
    duration_s: float
    """On the panel's clock."""
    script: str = dataclasses.field(repr=False)
    """The traffic, in the text form of scripts."""
    stdout: str = dataclasses.field(repr=False)
    stderr: str = dataclasses.field(repr=False)


def _finish(child: subprocess.Popen[str], timeout_s: float | None) -> tuple[str, str, bool]:
    """The program's output, and whether it ended in time. Otherwise its whole group is killed."""
    try:
        return *child.communicate(timeout=timeout_s), True
    except BaseException as interruption:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
        stdout, stderr = child.communicate()
        if isinstance(interruption, subprocess.TimeoutExpired):
            return stdout, stderr, False
        raise


def attach(
    panel: str | Panel,
    command: str | Sequence[str | os.PathLike[str]],
    *,
    pins: Mapping[str, int | str] | None = None,
    settings: Mapping[str, str | float] | None = None,
    faults: Sequence[types.Fault | str] = (),
    fast: bool = True,
    bufsiz: int = Controllers.spi_buffer_bytes,
    cwd: str | os.PathLike[str] | None = None,
    env: Mapping[str, str] | None = None,
    timeout_s: float | None = 300,
) -> AttachedRun:
    """Runs a program as `panelctl attach` does.

    Args:
        panel: A profile's name or file, for a fresh panel on a private server; or a virtual panel.
        command: The program and its arguments. One string is split as a shell would split it.
        pins: The GPIO line of each pin that is not on its usual one, as in {"dc": 9}.
        settings: Changes to the profile.
        faults: For the fresh panel, as in Panel.simulate().
        fast: Sleeps and BUSY take no real time.
        bufsiz: spidev's longest message, in bytes.
        timeout_s: In real time. Then the program is killed, and TimeoutError is raised.
    """
    words = shlex.split(command) if isinstance(command, str) else [os.fspath(w) for w in command]
    if not words:
        raise ValueError("the command is empty; give the program and its arguments")
    if (settings or faults) and isinstance(panel, Panel):
        raise ValueError("`settings` and `faults` go with a profile's name, not with a panel")
    program = str(Path(cwd, words[0]).absolute()) if cwd and "/" in words[0] else words[0]
    programs.check(program, find_library(), (env or os.environ).get("PATH"))
    script = io.StringIO()
    options = Options(fast, pins or {}, script.write, Controllers(spi_buffer_bytes=bufsiz))
    with private_panel(panel, settings or {}) if isinstance(panel, str) else panel.lease() as held:
        if faults:
            held.simulate(*faults)
        with Attachment(held, options) as attachment:
            child = attachment.start(
                words,
                env,
                cwd=cwd,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                errors="replace",
                start_new_session=True,
            )
            stdout, stderr, has_ended = _finish(child, timeout_s)
        if not has_ended:
            lines = [f"{words[0]} did not end within {timeout_s} s", stdout, stderr]
            lines += map(errors.describe, attachment.findings)
            raise TimeoutError("\n".join(filter(None, lines)))
        return AttachedRun(
            exit_code=child.returncode,
            findings=attachment.findings,
            picture=held.snapshot(),
            causes=attachment.causes,
            duration_s=attachment.time_ns / NS_PER_S,
            script=script.getvalue(),
            stdout=stdout,
            stderr=stderr,
        )
