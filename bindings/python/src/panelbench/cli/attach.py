"""A user's own driver on a virtual panel."""

from __future__ import annotations

import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from .. import Panel, errors, types
from .._attach import programs
from .._attach.attachment import Attachment, Options, private_panel
from .._attach.machine import MAX_SPI_BUFFER_BYTES, Controllers, find_library
from . import _children, _options, _output
from ._app import App, Exit
from ._command import panelctl, pass_app

NS_PER_MS = 1_000_000
RESULT_FILE = click.Path(dir_okay=False, writable=True)


def _panel(
    app: App, profile: str, settings: Sequence[str], wait_s: float, words: list[str]
) -> Panel:
    """Takes the panel's name off the front of `words`, unless there is a profile."""
    if not words[0 if profile else 1 :]:
        raise click.UsageError("give a panel or --profile, and then -- and the command to run")
    if settings and not profile:
        raise click.UsageError("--set goes with --profile")
    name = "" if profile else words.pop(0)
    programs.check(words[0], find_library())
    if profile:
        return app.resources.enter_context(private_panel(profile, _options.assignments(settings)))
    holder = os.path.basename(words[0])
    return app.resources.enter_context(app.panel(name).lease(holder, wait_s=wait_s))


def _check_folder(_: click.Context, __: click.Parameter, path: str | None) -> str | None:
    """Before the program runs, which may take long."""
    if path and not Path(path).parent.is_dir():
        raise click.BadParameter(f"there is no folder {Path(path).parent}")
    return path


def _conclude(app: App, attachment: Attachment, status: int, strict: bool) -> None:
    findings = attachment.findings
    app.report(findings, err=False)
    if strict and findings:
        app.exit_code = Exit.FOUND
    app.exit_code = status or app.exit_code
    if attachment.causes and not any(f.rule.startswith("attach.") for f in findings):
        reasons = "".join(f"\n  {cause.summary} {cause.evidence}" for cause in attachment.causes)
        _output.say(f"panelctl: the whole glass has one colour at the end{reasons}", err=True)
    app.answer(
        {
            "exitCode": status,
            "durationUs": attachment.time_ns // 1000,
            "findings": findings,
            "causes": attachment.causes,
        }
    )


def _warn(finding: types.Finding) -> None:
    _output.say(f"panelctl: {errors.describe(finding)}", err=True)


@panelctl.command()
@click.argument("words", nargs=-1, metavar="[PANEL] -- COMMAND...")
@click.option(
    "--profile",
    default="",
    metavar="NAME",
    help="Use a private panel of this built-in profile, this chip, or an exported profile's file.",
)
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Change the profile.")
@click.option(
    "--wait", "wait_s", type=_options.duration, default="0s", help="If someone else has the panel."
)
@click.option("--fast", is_flag=True, help="Sleeps and BUSY take no real time.")
@click.option(
    "--pin",
    "pins",
    multiple=True,
    metavar="NAME=LINE",
    help="Wire a pin to a GPIO line, or to none. Default: dc=25, reset=17, busy=24, select=8.",
)
@click.option(
    "--snapshot", type=RESULT_FILE, callback=_check_folder, help="Write the picture here, as PNG."
)
@click.option(
    "--record",
    type=RESULT_FILE,
    callback=_check_folder,
    help="Write the traffic here, as a script.",
)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option(
    "--bufsiz",
    type=click.IntRange(1, MAX_SPI_BUFFER_BYTES),
    default=Controllers.spi_buffer_bytes,
    metavar="BYTES",
    help="spidev's longest message. Default: 4096, as in Linux.",
)
@pass_app
def attach(app: App, /, words: Sequence[str], **options: Any) -> None:
    """Run your own driver, unchanged, on a virtual panel.

    The command sees a Raspberry Pi 4 with the panel behind /dev/spidev0.0, /dev/i2c-1 and
    /dev/gpiochip0. The exit code is the command's, or 1 if it broke a rule of the datasheet.

    $ panelctl attach --profile ssd1680-122x250 --fast --snapshot out.png -- python demo.py
    $ panelctl attach epaper --pin dc=22 --record traffic.panel -- python demo.py
    """
    command = list(words)
    panel = _panel(app, options["profile"], options["settings"], options["wait_s"], command)
    script = io.StringIO()
    attachment = Attachment(
        panel,
        Options(
            fast=options["fast"],
            pins=_options.assignments(options["pins"]),
            record=script.write if options["record"] else None,
            controllers=Controllers(spi_buffer_bytes=options["bufsiz"]),
            on_miswiring=_warn,
        ),
    )
    try:
        with attachment:
            env = None if options["profile"] else _children.sharing(app, panel)
            status = _children.exit_code_of(attachment.start(command, env, close_fds=False))
    except errors.PanelbenchError:
        # The server or the lease was lost, but what came before is still of use.
        app.report(attachment.findings, err=False)
        if script.tell():
            _output.write(options["record"], script.getvalue().encode())
        raise
    _conclude(app, attachment, status, options["strict"])
    # A program that failed before it sent anything must not cost an earlier recording.
    if options["record"] and (script.tell() or not status or not Path(options["record"]).exists()):
        _output.write(options["record"], script.getvalue().encode())
    if options["snapshot"]:
        panel.snapshot().save(options["snapshot"], "PNG")
