"""Init code and captures."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import click

from .. import Lab, types
from .._sources import NamedBytes
from . import _options, _output
from ._app import App, Exit
from ._command import panelctl, pass_app
from ._output import table
from .panels import causes_text

CAPTURE_DEFAULTS = dataclasses.asdict(types.CaptureOptions())


def _capture(_: click.Context, __: click.Parameter, words: Sequence[str]) -> object:
    values: dict[str, Any] = {}
    for key, text in _options.assignments(words).items():
        name = key.replace("-", "_")
        if name not in CAPTURE_DEFAULTS:
            raise click.BadParameter(f"{key!r} is not one of {', '.join(CAPTURE_DEFAULTS)}")
        kind = type(CAPTURE_DEFAULTS[name])
        try:
            values[name] = _options.number(text) if kind is int else kind(text)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None
    return types.CaptureOptions(**values) if values else None


def _defines(_: click.Context, __: click.Parameter, words: Sequence[str]) -> dict[str, str]:
    return _options.assignments(word if "=" in word else f"{word}=1" for word in words)


def read_script(app: App, file: str, side: str = "") -> bytes | NamedBytes:
    content = app.read_subject(file, side)
    return content if file == "-" else NamedBytes(content, file)


reading = _options.together(
    click.option("--from", "from_", default="", metavar="FORMAT", help="Default: detected."),
    click.option("--sequence", default="", help="Which to take, or A+B. Default: the init."),
    click.option(
        "-D",
        "--define",
        "defines",
        multiple=True,
        callback=_defines,
        metavar="NAME=VALUE",
        help="A value that the code leaves open.",
    ),
    click.option(
        "-I",
        "--include-dir",
        "include_dirs",
        multiple=True,
        type=click.Path(exists=True, file_okay=False),
        help="A further folder with headers or modules.",
    ),
    click.option(
        "--header",
        "headers",
        multiple=True,
        type=click.Path(exists=True, dir_okay=False),
        help="A file to read first, which the code needs and does not include.",
    ),
    click.option(
        "--capture",
        multiple=True,
        callback=_capture,
        metavar="KEY=VALUE",
        help=f"How to read a capture: {', '.join(CAPTURE_DEFAULTS)}.",
    ),
)
model = _options.together(
    _options.panel_or_chip, click.option("--profile", default="", help="As for this profile.")
)


def _lab_for(app: App, options: dict[str, Any]) -> Lab:
    if sum(bool(options[name]) for name in ("chip", "profile", "panel")) > 1:
        raise click.UsageError("give only one of --chip, --profile and --panel")
    return app.lab if options["panel"] else app.any_lab()


def _reads(file: str, reads: Sequence[types.ScriptRead]) -> Iterator[str]:
    """Init code that polls gets the same reply thousands of times, so repeats are folded."""
    for data, alike in itertools.groupby(reads, key=lambda read: read.data):
        lines = [read.line for read in alike]
        repeats = f" ({len(lines)} times, to line {lines[-1]})" if lines[1:] else ""
        yield f"{file}:{lines[0]}: read {data.hex(' ').upper()}{repeats}"


@panelctl.command()
@_options.panel
@click.argument("file", type=_options.INPUT)
@click.option("--dry-run", is_flag=True, help="Only check it on the panel's twin.")
@_options.force
@reading
@pass_app
def run(app: App, /, panel: str, file: str, **options: Any) -> None:
    """Run init code or a script, in any known format, and print what it reads.

    $ panelctl power tft on
    $ panelctl run tft init.panel --dry-run
    $ panelctl run tft init.panel
    """
    script = read_script(app, file)
    with app.busy_panel(panel) as device:
        response = device.run(script, **options)
    if options["dry_run"]:
        app.report(response.findings, err=False)
    app.answer(response, "\n".join(_reads(app.file, response.reads)))


@panelctl.command()
@click.argument("files", type=_options.INPUT, nargs=-1, required=True)
@model
@click.option("--start", type=_options.one_of(types.ScriptStart), help="The model's first state.")
@click.option("--picture", type=_options.OUTPUT, help="Write the final picture here, as PNG.")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@reading
@pass_app
def check(
    app: App, /, files: Sequence[str], picture: str | None, strict: bool, **options: Any
) -> None:
    """Check init code or captures against the datasheet. No server need be running.

    With no chip, profile or panel, it says which chips the file fits, and takes the best.

    $ panelctl check init.panel --chip jd9165
    $ panelctl check init.panel --panel tft --picture result.png
    """
    if picture and (files[1:] or picture == "-"):
        raise click.UsageError("--picture takes a file's name, and one script")
    lab = _lab_for(app, options)
    for file in files:
        response = lab.scripts.check(read_script(app, file), **_options.given(options))
        app.report(response.findings, err=False)
        if strict and response.findings:
            app.exit_code = Exit.FOUND
        if picture:
            _output.write(picture, response.png)
        summary = (
            f"{app.file}: commands: {response.summary.commands}, time: "
            f"{response.duration_us / 1000:.0f} ms, findings: {len(response.findings)}, "
            f"power at the end: {response.power}"
        )
        lines = [*_reads(app.file, response.reads), summary, causes_text(response.causes)]
        app.answer(dataclasses.replace(response, png=b""), "\n".join(lines))


@panelctl.command()
@click.argument("file", type=_options.INPUT)
@click.option("--to", default="", metavar="FORMAT", help="See `panelctl formats`. Default: text.")
@click.option("--name", default="", help="The stem of the names in generated code.")
@_options.output
@reading
@pass_app
def convert(app: App, /, file: str, output: str, **options: Any) -> None:
    """Turn init code or a capture into another format. No server need be running.

    $ panelctl convert init.panel --to c -o init.c
    $ panelctl convert init.c
    """
    script = read_script(app, file)
    response = app.any_lab().scripts.convert(script, **options)
    app.answer_file(output, response.output, response)


@panelctl.command()
@click.argument("file", type=_options.INPUT)
@model
@reading
@pass_app
def explain(app: App, /, file: str, **options: Any) -> None:
    """Print a script with each register named and its fields decoded.

    $ panelctl explain init.panel --chip jd9165
    """
    response = _lab_for(app, options).scripts.explain(read_script(app, file), **options)
    app.answer(response, response.text)


@panelctl.command()
@click.argument("before", type=_options.INPUT)
@click.argument("after", type=_options.INPUT)
@model
@reading
@pass_app
def diff(app: App, /, before: str, after: str, **options: Any) -> None:
    """Compare two scripts by what they leave in the registers. It exits with 1 if they differ.

    Changed delays are listed too, but do not change the exit status.

    $ panelctl diff init.panel init.panel --chip jd9165
    """
    first, second = read_script(app, before, "before"), read_script(app, after, "after")
    response = _lab_for(app, options).scripts.diff(first, second, **options)
    app.exit_code = Exit.FOUND if response.differences else Exit.OK
    app.answer(response, response.text)


@panelctl.command()
@pass_app
def formats(app: App) -> None:
    """List the formats of init code and captures.

    $ panelctl formats
    """
    known = app.any_lab().scripts.formats()
    rows = ([f.name, f.can_import, f.can_export, f.description] for f in known)
    app.answer(known, table("format read write description", rows))
