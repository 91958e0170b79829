# Generated from aio/dsi.py by `make python-sources`. Do not edit.
"""MIPI DSI: packets, video modes, gamma, straps and the active area."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .. import types
from ._session import Group


def _porches(given: tuple[int, int, int] | None) -> types.Porches | None:
    return given and types.Porches(front_porch=given[0], sync=given[1], back_porch=given[2])


def _ladder(ends_v: tuple[float, float] | None) -> types.GammaRange | None:
    return ends_v and types.GammaRange(start_v=ends_v[0], end_v=ends_v[1])


class Dsi(Group):
    """Calculations. They touch no panel, and return their findings."""

    def decode(
        self, packets: str | bytes, *, from_panel: bool = False
    ) -> types.DecodePacketsResponse:
        """Decodes bytes or a hex dump, and checks each ECC and checksum."""
        request = types.DecodePacketsRequest(
            panel=self._session.panel,
            chip=self._session.chip,
            hex=packets if isinstance(packets, str) else "",
            data=b"" if isinstance(packets, str) else bytes(packets),
            direction=types.PacketDirection("from-panel" if from_panel else "from-host"),
        )
        return self._session.ask(request)

    def encode(self, payload: bytes, *, data_type: int = 0, virtual_channel: int = 0) -> bytes:
        """One packet; by default the shortest DCS write that holds the payload."""
        request = types.EncodePacketRequest(
            data_type=data_type, virtual_channel=virtual_channel, payload=bytes(payload)
        )
        return (self._session.ask(request)).data

    def timing(
        self,
        width: int = 0,
        height: int = 0,
        refresh_hz: float = 0,
        *,
        lanes: int = 0,
        pixel_format: types.PixelFormat | str = "",
        video_mode: types.VideoMode | str = "",
        horizontal: tuple[int, int, int] | None = None,
        vertical: tuple[int, int, int] | None = None,
        pixel_clock_hz: int = 0,
        lane_rate_mbps: float = 0,
        compression_ratio: float = 0,
        converter_clock_hz: int = 0,
        profile: str = "",
    ) -> types.CalculateTimingResponse:
        """Works out a video mode, checks it against the chip, and gives it as source code.

        What is left out comes from the panel or the datasheet. `horizontal` and `vertical` are
        (front porch, sync, back porch). With no panel and no chip, `profile` may name a profile.
        """
        request = types.CalculateTimingRequest(
            panel=self._session.panel,
            chip=self._session.chip,
            timing=types.VideoTiming(
                width=width,
                height=height,
                refresh_hz=refresh_hz,
                lanes=lanes,
                pixel_format=types.PixelFormat(pixel_format),
                video_mode=types.VideoMode(video_mode),
                horizontal=_porches(horizontal),
                vertical=_porches(vertical),
                pixel_clock_hz=pixel_clock_hz,
                lane_rate_mbps=lane_rate_mbps,
            ),
            compression_ratio=compression_ratio,
            converter_clock_hz=converter_clock_hz,
            profile=profile,
        )
        return self._session.ask(request)

    def gamma_curve(
        self, codes: Iterable[int], *, range_v: tuple[float, float] | None = None
    ) -> types.CalculateGammaResponse:
        """Each grey level's voltage. Without the ends of the ladder, it runs from 0 to 1."""
        request = types.CalculateGammaRequest(
            panel=self._session.panel,
            chip=self._session.chip,
            codes=list(codes),
            range=_ladder(range_v),
        )
        return self._session.ask(request)

    def fit_gamma(
        self,
        target_v: Iterable[float] | Mapping[int, float],
        *,
        range_v: tuple[float, float] | None = None,
    ) -> types.FitGammaResponse:
        """The codes nearest to some voltages, which are spread evenly or given by grey level."""
        by_level = dict(sorted(target_v.items())) if isinstance(target_v, Mapping) else {}
        request = types.FitGammaRequest(
            panel=self._session.panel,
            chip=self._session.chip,
            target_v=list(by_level.values() or target_v),
            levels=list(by_level),
            range=_ladder(range_v),
        )
        return self._session.ask(request)

    def straps(self, /, **choices: str | int) -> list[types.Strap]:
        """The level of each strap pin for a configuration such as `lanes=2`."""
        request = types.CalculateStrapsRequest(
            panel=self._session.panel,
            chip=self._session.chip,
            choices=[types.StrapChoice(option=k, choice=str(v)) for k, v in choices.items()],
        )
        return (self._session.ask(request)).straps


class PanelDsi(Dsi):
    """The calculations for this panel's chip and profile, and what can be set on it."""

    def read_gamma(self) -> types.ReadGammaResponse:
        """The codes of both polarities, grey level 0 first."""
        return self._session.call(types.ReadGammaRequest(panel=self._session.panel))

    def write_gamma(
        self, positive: Iterable[int], negative: Iterable[int] = ()
    ) -> types.WriteGammaResponse:
        """They last until the next reset. `negative` is the same as `positive` by default."""
        request = types.WriteGammaRequest(
            panel=self._session.panel, positive=list(positive), negative=list(negative)
        )
        return self._session.call(request)

    def active_area(self) -> types.ActiveArea:
        """The part of the glass that is lit."""
        request = types.GetActiveAreaRequest(panel=self._session.panel)
        return (self._session.call(request)).area

    def set_active_area(
        self,
        width: int = 0,
        height: int = 0,
        *,
        scaler: types.Scaler | str = "off",
        start_px: tuple[float, float] = (0, 0),
        shift_px: tuple[float, float] = (0, 0),
    ) -> types.ActiveArea:
        """Lights a part of the glass, or all of it. Returns the area as the chip holds it."""
        area = types.ActiveArea(
            width=width,
            height=height,
            scaler=types.Scaler(scaler),
            start_x_px=start_px[0],
            start_y_px=start_px[1],
            shift_x_px=shift_px[0],
            shift_y_px=shift_px[1],
        )
        request = types.SetActiveAreaRequest(panel=self._session.panel, area=area)
        return (self._session.call(request)).area
