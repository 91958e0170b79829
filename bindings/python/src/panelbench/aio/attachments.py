"""The calls that `panelctl attach` is built on, for other hosts such as a simulator."""

from __future__ import annotations

from collections.abc import Mapping

from .. import types
from ._session import Group


class Attachments(Group):
    """A virtual panel's pins and bus, on the caller's clock. Findings are in the answers."""

    async def attach(
        self, pins: Mapping[str, int | str] | None = None, *, record: bool = False
    ) -> types.AttachResponse:
        """Wires the panel to a host's lines, as in {"dc": 25}, and switches its supplies on."""
        wired = [types.Setting(key=name, value=str(line)) for name, line in (pins or {}).items()]
        request = types.AttachRequest(panel=self._session.panel, pins=wired, record=record)
        return await self._session.ask(request)

    async def send(
        self, attachment: int, events: bytes, time_ns: int
    ) -> types.SendHostEventsResponse:
        """Plays a HostEvents message, given in binary form, and moves the clock to `time_ns`."""
        request = types.SendHostEventsRequest(
            panel=self._session.panel, attachment=attachment, events=events, time_ns=time_ns
        )
        return await self._session.ask(request)

    async def detach(self, attachment: int) -> types.DetachResponse:
        """Judges the wiring, and leaves the panel as it is."""
        request = types.DetachRequest(panel=self._session.panel, attachment=attachment)
        return await self._session.ask(request)
