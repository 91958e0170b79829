"""One attachment, from the panel's supplies coming on to its last finding."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .. import errors, types
from .._sync.lab import Lab, demo
from .._sync.panel import Panel
from . import fence, pi_files
from .machine import LIBRARY, MAX_SPI_BUFFER_BYTES, Controllers, Machine, find_library

WIRING_RULES = "attach."


@dataclasses.dataclass(frozen=True)
class Options:
    fast: bool = False
    pins: Mapping[str, int | str] = dataclasses.field(default_factory=dict)
    record: Callable[[str], object] | None = None
    """Gets the script, part by part."""
    controllers: Controllers = dataclasses.field(default_factory=Controllers)
    on_miswiring: Callable[[types.Finding], object] | None = None
    """Hears at once of a wrong pin that may keep the program from ending."""


def _profile_named(lab: Lab, name: str) -> str:
    """A chip's name stands for its first profile, or for its defaults if it has none."""
    profiles = lab.profiles.all()
    if any(profile.name == name for profile in profiles):
        return name
    if all(chip.name != name for chip in lab.chips()):
        raise errors.NotFoundError(
            f'there is no profile "{name}" for a private panel, which does not see the profiles '
            "that a server has stored. Write yours to a file with `panelctl profile export`, and "
            "give that file. The built-in profiles are "
            + ", ".join(profile.name for profile in profiles)
        )
    own = lab.chip_file(name).profiles
    return own[0].name if own else lab.profiles.save("attached", {"chip": name}).name


@contextlib.contextmanager
def private_panel(profile: str, settings: Mapping[str, str | float]) -> Iterator[Panel]:
    """A virtual panel on a server of its own. The profile is a built-in one, a chip, or a file."""
    if str(settings.get("bridge", "virtual")).lower() != "virtual":
        raise ValueError("a private panel is always virtual; leave the setting `bridge` out")
    with demo(config=os.devnull) as lab:
        if "." in profile and Path(profile).is_file():
            profile = lab.profiles.import_(Path(profile), "attached").name
        else:
            profile = _profile_named(lab, profile)
        yield lab.add_panel("attached", profile, settings)


class Attachment:
    """Inside `with`, the programs that start() begins have the panel."""

    def __init__(self, panel: Panel, options: Options) -> None:
        if not 0 < options.controllers.spi_buffer_bytes <= MAX_SPI_BUFFER_BYTES:
            raise ValueError(f"spidev's bufsiz must be from 1 to {MAX_SPI_BUFFER_BYTES} bytes")
        self.panel = panel
        self.causes: list[types.Cause] = []
        self.time_ns = 0
        self._options = options
        self._findings: dict[str, types.Finding] = {}
        self._failure: Exception | None = None
        self._is_ending = False
        self._children: list[subprocess.Popen[Any]] = []

    @property
    def findings(self) -> list[types.Finding]:
        """A wrong pin comes first, because the rest follow from it."""
        found = list(self._findings.values())
        return sorted(found, key=lambda finding: not finding.rule.startswith(WIRING_RULES))

    def environment(self, base: Mapping[str, str] | None = None) -> dict[str, str]:
        base = os.environ if base is None else base

        def before(name: str, ours: object) -> str:
            return ":".join(filter(None, [str(ours), base.get(name)]))

        return {
            **base,
            "PANELBENCH_ATTACH_ROOT": str(self.root),
            "LD_PRELOAD": before("LD_PRELOAD", self.root / LIBRARY),
            # AddressSanitizer would otherwise refuse to start behind another library.
            "ASAN_OPTIONS": before("ASAN_OPTIONS", "verify_asan_link_order=0"),
        }

    def start(
        self, command: Sequence[str], env: Mapping[str, str] | None = None, **options: Any
    ) -> subprocess.Popen[Any]:
        """As subprocess.Popen(). The program is ended if the panel is lost."""
        child = fence.start_without(
            [Path(device) for device in pi_files.real_devices()],
            lambda: subprocess.Popen(command, env=self.environment(env), **options),
        )
        self._children.append(child)
        return child

    def __enter__(self) -> Attachment:
        library, options = find_library(), self._options
        with contextlib.ExitStack() as stack:
            # LD_PRELOAD cannot name a path with a space or a colon in it.
            usual = tempfile.gettempdir()
            parent = "/tmp" if {" ", ":"} & set(usual) else usual
            folder = tempfile.TemporaryDirectory(prefix="panelbench-attach-", dir=parent)
            self.root = Path(stack.enter_context(folder)).resolve()
            (self.root / LIBRARY).symlink_to(library)
            controllers = options.controllers
            pi_files.write(self.root, controllers.spi_buffer_bytes, controllers.i2c_hz)
            wiring = self.panel.attachments.attach(options.pins, record=bool(options.record))
            self._id = wiring.attachment
            self.machine = Machine(self.root, wiring, controllers, fast=options.fast)
            stack.callback(self.machine.close)
            self._relay = threading.Thread(target=self._carry, name="panelbench-relay", daemon=True)
            self._relay.start()
            self._resources = stack.pop_all()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._is_ending = True
        self.machine.wake()
        self._relay.join()
        self._resources.close()
        try:
            if self._failure:
                raise self._failure
            response = self.panel.attachments.detach(self._id)
        except errors.PanelbenchError:
            if kind:
                return
            raise
        self._keep(response.findings, response.script)
        self.causes = response.causes

    def _keep(self, findings: Sequence[types.Finding], script: str) -> None:
        for finding in findings:
            key = f"{finding.rule} {finding.severity}"
            if first := self._findings.get(key):
                finding = dataclasses.replace(first, count=first.count + finding.count)
            self._findings[key] = finding
        if script and self._options.record:
            self._options.record(script)

    def _send(self, events: bytes, time_ns: int) -> None:
        response = self.panel.attachments.send(self._id, events, time_ns)
        self._keep(response.findings, response.script)
        self.time_ns = time_ns
        self.machine.answer(response)
        for finding in response.findings:
            if finding.rule == "attach.wrong-busy-pin" and self._options.on_miswiring:
                self._options.on_miswiring(finding)

    def _carry(self) -> None:
        try:
            is_last = False
            while not is_last:
                is_last = self._is_ending
                if batch := self.machine.take(at_once=is_last):
                    self._send(*batch)
        except Exception as failure:
            self._failure = failure
            for child in self._children:
                child.terminate()
            self.machine.refuse()
