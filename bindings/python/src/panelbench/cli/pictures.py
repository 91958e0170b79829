"""Pictures to and from a panel."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

import click
from PIL import Image

from .. import types
from . import _options
from ._app import App
from ._command import panelctl, pass_app

UNCHANGED = "Nothing was sent, because the panel already shows this picture."


def save_picture(app: App, picture: Image.Image, path: str) -> None:
    """In the format of the path's ending, or as PNG."""
    if path == "-" and app.json:
        raise click.UsageError("standard output cannot carry both JSON and a picture; name a file")
    kind = Image.registered_extensions().get(Path(path).suffix.lower(), "")
    content = io.BytesIO()
    picture.convert("RGB").save(content, kind if kind in Image.SAVE else "PNG")
    facts = {"file": path, "width": picture.width, "height": picture.height}
    app.answer_file(path, content.getvalue(), facts)


@panelctl.command()
@_options.panel
@click.argument("file", type=_options.INPUT)
@_options.picture
@_options.refresh
@_options.raw_pixels
@click.option("--preview", type=_options.OUTPUT, help="Write the result here, and show nothing.")
@pass_app
def show(app: App, /, panel: str, file: str, preview: str | None, **options: Any) -> None:
    """Show a picture, powering the panel on if need be.

    $ panelctl show microled photo.jpg
    $ panelctl show epaper photo.jpg --fit cover --dither atkinson
    $ panelctl show epaper-red photo.jpg --preview dithered.png
    """
    options = _options.picture_options(options)
    content = app.read_subject(file)
    if preview:
        save_picture(app, app.panel(panel).preview(content, **options), preview)
        return
    with app.busy_panel(panel) as device:
        response = device.show(content, **options)
    app.answer(response, UNCHANGED if response.unchanged else "")


@panelctl.command()
@_options.panel
@click.argument("pattern", type=_options.one_of(types.Pattern), default="test-card")
@click.option("--colour", "--color", help="#RRGGBB, or a name such as red. Default: white.")
@click.option("--cell", "cell_px", type=int, metavar="PIXELS", help="Of a checkerboard.")
@_options.refresh
@pass_app
def pattern(app: App, /, panel: str, **options: Any) -> None:
    """Show a test pattern; by default the test card.

    $ panelctl pattern microled
    $ panelctl pattern epaper-red solid --colour red
    """
    with app.busy_panel(panel) as device:
        response = device.show_pattern(**_options.given(options))
    app.answer(response, UNCHANGED if response.unchanged else "")


@panelctl.command()
@_options.panel
@click.argument("file", type=_options.OUTPUT, default="-")
@click.option("--source", type=_options.one_of(types.Source), default="glass", show_default=True)
@pass_app
def snapshot(app: App, panel: str, file: str, source: str) -> None:
    """Save what a panel shows, or its frame memory.

    $ panelctl snapshot microled glass.png
    $ panelctl snapshot microled memory.bmp --source memory
    """
    save_picture(app, app.panel(panel).snapshot(source), file)
