"""MIPI DSI."""

from __future__ import annotations

import dataclasses
import re
from typing import Any

import click

from .. import errors, types
from .._inputs import text_of
from . import _options, _output
from ._app import App, Exit
from ._command import panelctl, pass_app
from ._output import table

MIN_PIXEL_CLOCK_HZ = 1000  # a smaller number is meant as MHz


def mode(text: str) -> tuple[int, int, float]:
    if match := re.fullmatch(r"(?:(\d+)[x×](\d+))?(?:@(\d+\.?\d*)(?:hz)?)?", text.lower()):
        return int(match[1] or 0), int(match[2] or 0), float(match[3] or 0)
    raise ValueError(f"{text!r} is no mode; write one like 1024x600@60, 1024x600 or @60")


def frequency(text: str) -> int:
    if match := re.fullmatch(r"(\d+\.?\d*) ?([km]?)(?:hz)?", text.lower()):
        hertz = round(float(match[1]) * {"": 1, "k": 1e3, "m": 1e6}[match[2]])
        if hertz >= MIN_PIXEL_CLOCK_HZ or not hertz:
            return hertz
    raise ValueError(f"{text!r} is no pixel clock; write one like 51.2MHz or 51200000")


def _mode_settings(timing: types.VideoTiming) -> dict[str, str | float]:
    settings: dict[str, str | float] = {
        "width": timing.width,
        "height": timing.height,
        "pixel_clock_hz": timing.pixel_clock_hz,
        "lanes": timing.lanes,
        "lane_rate_mbps": timing.lane_rate_mbps,
        "pixel_format": timing.pixel_format.replace("_", "-"),
        "video_mode": timing.video_mode.replace("_", "-"),
    }
    for axis, unit, porches in (
        ("horizontal", "px", timing.horizontal),
        ("vertical", "lines", timing.vertical),
    ):
        for part, size in dataclasses.asdict(porches or types.Porches()).items():
            settings[f"{axis}_{part}_{unit}"] = size
    return settings


def _save_mode(
    app: App, name: str, source: dict[str, str], timing: types.VideoTiming
) -> types.Profile:
    """A profile that exists keeps all else that it has. A new one starts from the source."""
    profiles = app.lab.profiles
    try:
        before = profiles.get(name)
    except errors.NotFoundError:
        return profiles.save(name, {**source, **_mode_settings(timing)}, only_if_new=True)
    chip = source.get("chip") or profiles.get(source["profile"]).chip
    if chip.lower() != before.chip.lower():
        raise ValueError(f"{name} is for the {before.chip}, but this mode is for the {chip}")
    settings = {"profile": name, **_mode_settings(timing)}
    return profiles.save(name, settings, base_version=before.version)


def _mode_text(timing: types.VideoTiming) -> str:
    porches = (
        "/".join(map(str, dataclasses.astuple(axis or types.Porches())))
        for axis in (timing.horizontal, timing.vertical)
    )
    return (
        f"{timing.width}x{timing.height}@{timing.refresh_hz:.2f}, {timing.pixel_format}, "
        f"{timing.video_mode}, porches {' and '.join(porches)}, {timing.pixel_clock_hz / 1e6:g} "
        f"MHz, lanes: {timing.lanes} at {timing.lane_rate_mbps:g} Mbit/s"
    )


def _timing_text(response: types.CalculateTimingResponse) -> str:
    rows = ([c.name, c.value, c.min, c.max or None, c.unit, c.ok] for c in response.checks)
    lines = [_mode_text(response.timing), table("figure value min max unit fits", rows)]
    if response.nearest:
        lines.append(f"The nearest that fits: {_mode_text(response.nearest)}")
    return "\n".join(lines)


@panelctl.command()
@click.argument("wanted", type=mode, default="", metavar="[WIDTHxHEIGHT@HZ]")
@_options.panel_or_chip
@click.option("--profile", default="", help="As for this profile.")
@click.option("--lanes", type=int)
@click.option("--pixel-format", type=_options.one_of(types.PixelFormat))
@click.option("--video-mode", type=_options.one_of(types.VideoMode))
@click.option("--horizontal", type=(int, int, int), metavar="FRONT SYNC BACK", help="In pixels.")
@click.option("--vertical", type=(int, int, int), metavar="FRONT SYNC BACK", help="In lines.")
@click.option(
    "--pixel-clock", "pixel_clock_hz", type=frequency, metavar="HZ", help="Such as 51.2MHz."
)
@click.option("--lane-rate", "lane_rate_mbps", type=float, metavar="MBPS")
@click.option("--compression", "compression_ratio", type=float, metavar="RATIO")
@click.option("--converter-clock", "converter_clock_hz", type=int, metavar="HZ")
@click.option("--to", metavar="FORMAT", help="Print it as drm, device-tree, esp-idf or ssd2828.")
@click.option("--save", metavar="PROFILE", help="Store the mode in this profile, if it fits.")
@pass_app
def timing(
    app: App,
    /,
    wanted: tuple[int, int, float],
    panel: str,
    chip: str,
    profile: str,
    to: str | None,
    save: str | None,
    **mode: Any,
) -> None:
    """Work out a DSI video mode. It exits with 1 if the chip cannot take it.

    With none of --panel, --chip and --profile, it starts from the profile that --save names, or
    else does only the arithmetic.

    $ panelctl timing 1024x600@60 --chip jd9165 --lanes 4
    $ panelctl timing 720x1280@60 --lanes 2
    $ panelctl timing --panel tft --to device-tree
    $ panelctl timing --profile tft --pixel-clock 48MHz --save slow-tft
    """
    if save and (mode["compression_ratio"] or 1) > 1:
        raise click.UsageError("a compressed mode cannot be saved, because it cannot be sent")
    if not (panel or chip):
        profile = profile or save or ""
    target = app.panel_or_chip(panel, chip) if panel or chip else app.any_lab().chip("")
    response = target.dsi.timing(*wanted, profile=profile, **_options.given(mode))
    app.report(response.findings)
    app.exit_code = Exit.OK if response.fits else Exit.FOUND
    exports = {export.format: export.text for export in response.exports}
    if to and to not in exports:
        raise ValueError(f"this mode cannot be given as {to}, only as {', '.join(exports)}")
    if save and response.fits:
        source = {"chip": chip} if chip else {"profile": profile}
        saved = _save_mode(
            app, save, app.panel(panel).profile() if panel else source, response.timing
        )
        _output.say(f"{saved.name} is at version {saved.version}", err=True)
    elif save:
        _output.say(f"{save} is not saved, because the mode does not fit", err=True)
    app.answer(response, exports[to] if to else _timing_text(response))


@panelctl.group()
def dsi() -> None:
    """Decode and make DSI packets, and work out straps."""


@dsi.command()
@click.argument("words", nargs=-1, metavar="[HEX]...")
@click.option("--chip", default="", help="Name the commands as this chip does.")
@click.option("--from-panel", is_flag=True, help="They are replies and error reports.")
@pass_app
def decode(app: App, words: tuple[str, ...], chip: str, from_panel: bool) -> None:
    """Decode packets, from the arguments or from a hex dump on standard input.

    $ panelctl dsi decode 05 11 00 36
    """
    dump = " ".join(words) or text_of(_output.read("-"))
    response = app.any_lab().chip(chip).dsi.decode(dump, from_panel=from_panel)
    if any(packet.errors for packet in response.packets):
        app.exit_code = Exit.FOUND
    rows = ([p.offset, p.type_name, p.payload[:16], p.meaning, p.errors] for p in response.packets)
    app.answer(response, table("offset type payload meaning errors", rows))


@dsi.command()
@click.argument("words", nargs=-1, metavar="HEX...")
@click.option("--type", "data_type", type=_options.number, help="Default: a DCS write.")
@click.option("--channel", "virtual_channel", type=int, help="The virtual channel.")
@pass_app
def encode(app: App, /, words: tuple[str, ...], **options: Any) -> None:
    """Make a packet, with its ECC and checksum.

    $ panelctl dsi encode 11
    """
    packet = app.any_lab().chip("").dsi.encode(_options.hex_bytes(words), **_options.given(options))
    text = packet.hex(" ").upper()
    app.answer(types.EncodePacketResponse(data=packet, hex=text), text)


@dsi.command()
@click.argument("choices", nargs=-1, metavar="[OPTION=CHOICE]...")
@_options.panel_or_chip
@pass_app
def straps(app: App, choices: tuple[str, ...], panel: str, chip: str) -> None:
    """Give the level of each strap pin.

    $ panelctl dsi straps lanes=2 --chip jd9165
    """
    levels = app.panel_or_chip(panel, chip).dsi.straps(**_options.assignments(choices))
    rows = ([s.option, s.choice, s.pins, s.levels, s.choices] for s in levels)
    app.answer(levels, table("option choice pins levels choices", rows))
