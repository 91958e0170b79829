"""Runs paneld and the real libgpiod as `panelctl attach` runs a driver, on another's panel."""

import dataclasses
import threading

import panelbench
from harness import PATIENCE_S
from panelbench._attach.attachment import Attachment, Options
from panelbench._attach.machine import Controllers
from serving import message_class

# So that a loaded machine is not taken for a dead host or board.
PATIENCE = {"link_timeout_ms": 120000, "host_timeout_ms": 120000}
# By the numbers of HostEventKind.
EVENT_NAMES = {1: "{}=0", 2: "{}=1", 3: "{}=open", 4: "{}?"}


def section(settings):
    return "[panel a]\n" + "".join(f"{k} = {v}\n" for k, v in settings.items() if v is not None)


@dataclasses.dataclass
class Report:
    events: list  # such as "5=1"; "24?" is a first look at a line, or 50 more
    broken_rules: list
    glass: object


class WatchedAttachment(Attachment):
    """Keeps the events that it carries, and can be asked to carry them now."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.events = []
        self.sent = threading.Semaphore(0)

    def _send(self, events, time_ns):
        super()._send(events, time_ns)
        self.events += message_class("HostEvents").FromString(events).events
        self.sent.release()

    def flush(self):
        take = self.machine.take
        self.sent = threading.Semaphore(0)
        self.machine.take = lambda at_once: take(at_once=True)
        # The first may have been taken before this call.
        assert self.sent.acquire(timeout=PATIENCE_S) and self.sent.acquire(timeout=PATIENCE_S)
        self.machine.take = take


class PiHost:
    def __init__(self, resources, start_paneld, panel, pins, bench, **controllers):
        """`panel` describes the chip, `pins` how it is wired, and `bench` what paneld is told."""
        lab = resources.enter_context(
            panelbench.connect(start_paneld("--fast", config=section(panel)).url, "", lease_id="")
        )
        self.panel = lab.panel("a")
        options = Options(fast=True, pins=pins, controllers=Controllers(**controllers))
        self.attachment = resources.enter_context(WatchedAttachment(self.panel, options))
        self.root = self.attachment.root
        self.server = start_paneld(
            config=section({**panel, **PATIENCE, **bench}), env=self.attachment.environment()
        )
        resources.callback(self.server.stop)

    def report(self):
        self.attachment.flush()
        events = [
            EVENT_NAMES[event.kind].format(event.target)
            for event in self.attachment.events
            if event.kind in EVENT_NAMES
        ]
        return Report(
            events=events,
            broken_rules=[f for f in self.attachment.findings if f.severity != "warning"],
            glass=self.panel.snapshot(),
        )

    def changes(self, *lines):
        """The events of these lines, without those that repeat a level."""
        kept, levels = [], {}
        for event in self.report().events:
            line, _, level = event.partition("=")
            if level and int(line) in lines and levels.get(line, "0") != level:
                kept.append(event)
                levels[line] = level
        return kept
