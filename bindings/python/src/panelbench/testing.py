"""For any test framework: running a driver on a virtual panel, and comparing pictures."""

from __future__ import annotations

import functools
import os
from pathlib import Path

from PIL import Image, ImageChops

from . import errors, types
from ._attach.running import AttachedRun, attach
from ._inputs import Picture, as_image
from ._sync.panel import Panel

__all__ = ["AttachedRun", "assert_picture", "attach", "picture_of"]

MARK = (255, 0, 255)


def picture_of(source: Panel | Picture) -> Image.Image:
    """A panel's snapshot, or a picture in any form, in RGB."""
    return source.snapshot() if isinstance(source, Panel) else as_image(source).convert("RGB")


def _warn_if_unseen(source: Panel | Picture) -> None:
    if isinstance(source, Panel) and not source.status().simulation:
        message = (
            f"{source.id} is a real panel, and its glass was not seen. The picture that was "
            "compared is the server's prediction from what was sent. Compare a camera's picture "
            "to test the panel itself."
        )
        warning = types.Severity.WARNING
        errors.warn_of([types.Finding(rule="panel.not-seen", severity=warning, message=message)])


def _differing(actual: Image.Image, expected: Image.Image, tolerance: int) -> Image.Image:
    channels = ImageChops.difference(actual, expected).split()
    worst = functools.reduce(ImageChops.lighter, channels)
    return worst.point(lambda difference: 255 * (difference > tolerance))


def _save(pictures: dict[str, Image.Image], stem: str | os.PathLike[str]) -> str:
    Path(stem).parent.mkdir(parents=True, exist_ok=True)
    paths = {f"{os.fspath(stem)}-{name}.png": picture for name, picture in pictures.items()}
    for path, picture in paths.items():
        picture.save(path)
    return "".join(f"\n  {path}" for path in paths)


def assert_picture(
    actual: Panel | Picture,
    expected: Picture,
    *,
    tolerance: int = 0,
    allowed_pixels: int = 0,
    save_as: str | os.PathLike[str] | None = None,
) -> None:
    """Raises AssertionError unless the two are alike.

    A real panel's picture is the server's prediction, and a FindingWarning says so.

    Args:
        tolerance: How far, of 255, a pixel's red, green or blue may be off.
        allowed_pixels: How many pixels may be further off.
        save_as: On failure, writes SAVE_AS-actual.png, -expected.png and -difference.png, in which
            the pixels that differ are magenta.
    """
    __tracebackhide__ = True
    _warn_if_unseen(actual)
    seen, wanted = picture_of(actual), picture_of(expected)
    pictures = {"actual": seen, "expected": wanted}
    if seen.size != wanted.size:
        problem = (
            f"the picture is {seen.width}×{seen.height}, "
            f"but its reference is {wanted.width}×{wanted.height}"
        )
    else:
        mask = _differing(seen, wanted, tolerance)
        count, box = mask.histogram()[255], mask.getbbox()
        if not box or count <= allowed_pixels:
            return
        problem = (
            f"{count} of {seen.width * seen.height} pixels differ from the reference, "
            f"from ({box[0]}, {box[1]}) to ({box[2] - 1}, {box[3] - 1})"
        )
        faded = wanted.convert("L").point(lambda grey: 170 + grey // 3).convert("RGB")
        pictures["difference"] = Image.composite(Image.new("RGB", seen.size, MARK), faded, mask)
    raise AssertionError(problem + (_save(pictures, save_as) if save_as else ""))
