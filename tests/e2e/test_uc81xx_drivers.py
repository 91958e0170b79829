"""Waveshare's published drivers, unchanged, on the models of the UC8151 and the UC8179."""

import pytest
from attached import attach
from PIL import ImageOps
from ssd16xx_bench import drawing, red_drawing, same

PREAMBLE = """
import epaper
from PIL import Image
epd = epaper.epaper({module!r}).EPD()
def buffer(name):
    return epd.getbuffer(Image.open(name + ".png"))
"""
SMALL, LARGE = (128, 296), (800, 480)
BOX = (256, 100, 512, 300)


def play(folder, module, profile, calls, pictures, **settings):
    for name, picture in pictures.items():
        picture.save(folder / f"{name}.png")
    program = PREAMBLE.format(module=module) + "".join(f"epd.{call}\n" for call in calls)
    run = attach(folder, profile, program, settings=settings)
    assert run.rules("ERROR", "HAZARD") == set()
    return run


@pytest.mark.parametrize(
    ("module", "profile", "size", "init", "is_turned"),
    [
        ("epd2in9d", "uc8151-128x296", SMALL, "init()", False),
        ("epd2in9d", "uc8151-128x296", SMALL, "init()", True),
        ("epd7in5_V2", "uc8179-800x480", LARGE, "init()", False),
        ("epd7in5_V2", "uc8179-800x480", LARGE, "init_fast()", True),
        ("epd7in5_V2_old", "uc8179-800x480", LARGE, "init()", False),
    ],
)
def test_a_full_refresh(tmp_path, module, profile, size, init, is_turned):
    """These drivers turn a picture of the other shape anticlockwise."""
    picture = drawing(size[::-1] if is_turned else size)
    calls = [init, "Clear()", "display(buffer('a'))", "sleep()"]
    run = play(tmp_path, module, profile, calls, {"a": picture})
    assert same(run.picture, picture.rotate(90, expand=True) if is_turned else picture)


@pytest.mark.parametrize(
    ("module", "profile", "size", "is_turned"),
    [
        ("epd2in9b_V3", "uc8151-128x296", SMALL, False),
        ("epd2in9bc", "uc8151-128x296", SMALL, True),
        ("epd7in5b_V2", "uc8179-800x480-red", LARGE, False),
        ("epd7in5b_V2_old", "uc8179-800x480-red", LARGE, True),
    ],
)
def test_three_inks(tmp_path, module, profile, size, is_turned):
    picture = red_drawing(size[::-1] if is_turned else size)
    not_black, not_inked, _ = picture.split()
    not_red = ImageOps.invert(not_black)
    not_red.paste(255, mask=not_inked)
    calls = ["init()", "display(buffer('black'), buffer('red'))", "sleep()"]
    planes = {"black": not_black, "red": not_red}
    settings = {"inks": "black-white-red", "waveform_partial": "none"}
    run = play(tmp_path, module, profile, calls, planes, **settings)
    assert same(run.picture, picture.rotate(90, expand=True) if is_turned else picture)


def test_partial_refreshes_that_count_on_the_chips_own_old_plane(tmp_path):
    """The old plane must outlast the reset in init_part(), and be copied after each refresh."""
    pictures = {name: drawing(LARGE, name) for name in "abc"}
    partials = [f"display_Partial(buffer({name!r}), 0, 0, 800, 480)" for name in "bc"]
    calls = ["init()", "display(buffer('a'))", "init_part()", *partials]
    run = play(tmp_path, "epd7in5_V2", "uc8179-800x480", calls, pictures)
    assert same(run.picture, pictures["c"])
    assert "uc8179.stale-old-plane" not in run.rules()


def test_a_partial_window_on_the_module_with_red(tmp_path):
    part = drawing((BOX[2] - BOX[0], BOX[3] - BOX[1]))
    window = f"display_Partial(Image.open('a.png').convert('1').tobytes(), *{BOX})"
    calls = ["init()", "Clear()", "init_part()", window]
    run = play(tmp_path, "epd7in5b_V2", "uc8179-800x480-red", calls, {"a": part})
    assert same(run.picture, ImageOps.expand(part, (256, 100, 288, 180), "white"))


def test_a_partial_refresh_after_deep_sleep_leaves_a_ghost(tmp_path):
    pictures = {name: drawing(LARGE, name) for name in "ab"}
    partial = "display_Partial(buffer('b'), 0, 0, 800, 480)"
    calls = ["init()", "display(buffer('a'))", "send_command(7)", "send_data(0xA5)"]
    run = play(tmp_path, "epd7in5_V2", "uc8179-800x480", [*calls, "init_part()", partial], pictures)
    assert not same(run.picture, pictures["b"])
    assert "uc8179.stale-old-plane" in run.rules("WARNING")


def test_the_small_modules_partial_refresh_is_a_negative_as_its_users_report(tmp_path):
    """See issue 297 of waveshareteam/e-Paper: it needs a black picture to give a white one."""
    picture = drawing(SMALL)
    calls = ["init()", "Clear()", "DisplayPartial(buffer('a'))"]
    run = play(tmp_path, "epd2in9d", "uc8151-128x296", calls, {"a": picture})
    # Its short push leaves the model's ink dark grey.
    nearest = run.picture.point(lambda value: 255 * (value > 127))
    assert same(nearest, ImageOps.invert(picture.convert("RGB")))
