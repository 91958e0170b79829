"""A profile as a whole driver for another board."""

from __future__ import annotations

from pathlib import Path

import click

from .. import types
from ._app import App
from ._command import panelctl, pass_app
from ._output import table
from .store import version


def _list_targets(app: App, profile: str, version: int) -> None:
    targets = app.any_lab().profiles.driver_targets(profile, version)
    rows = (
        [
            target.name,
            f"(does not suit: {target.obstacle})" if target.obstacle else target.description,
        ]
        for target in targets
    )
    app.answer(targets, table("target gives", rows))


def _write(files: dict[Path, bytes], overwrite: bool) -> None:
    """The user may have edited an earlier export, so nothing is written if that would be lost."""
    differing = [
        str(path)
        for path, content in files.items()
        if path.exists() and path.read_bytes() != content
    ]
    if differing and not overwrite:
        raise ValueError(
            f"this would replace {', '.join(differing)}; choose another folder, or add --overwrite"
        )
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def _place(folder: Path, file: types.DriverFile) -> Path:
    if Path(file.path).is_absolute() or ".." in Path(file.path).parts:
        raise ValueError(f"the server named a file outside the folder: {file.path!r}")
    return folder / file.path


@panelctl.command()
@click.argument("profile")
@click.option("--to", "target", metavar="TARGET", help="Without it, the targets are listed.")
@click.option("-o", "--output", metavar="DIR", help="The folder. Default: the driver's name.")
@click.option("--name", default="", help="For its files and functions. Default: the profile's.")
@click.option("--licence", "--license", default="", help="An SPDX expression, or any one line.")
@click.option("--overwrite", is_flag=True, help="Replace files that differ.")
@version
@pass_app
def driver(
    app: App,
    profile: str,
    target: str | None,
    output: str | None,
    name: str,
    licence: str,
    overwrite: bool,
    version: int,
) -> None:
    """Write a whole driver for a profile, with a README that says how to build and wire it.

    $ panelctl driver st7789-240x240
    $ panelctl driver st7789-240x240 --to c -o lcd --name lcd --licence MIT
    """
    if not target:
        if output:
            raise click.UsageError("give --to TARGET; without -o, the targets are listed")
        _list_targets(app, profile, version)
        return
    made = app.any_lab().profiles.driver(
        profile, target, version=version, name=name, licence=licence
    )
    files = {_place(Path(output or made.name), file): file.content for file in made.files}
    _write(files, overwrite)
    paths = list(map(str, files))
    app.answer({"name": made.name, "files": paths, "findings": made.findings}, "\n".join(paths))
