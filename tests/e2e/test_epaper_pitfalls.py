"""Ten things that go wrong with e-paper in public bug reports, each of which must not here."""

import pytest
from epaper_bench import (
    BLACK,
    RED,
    REFRESH,
    RESET,
    SMALL,
    SMALL_CASCADE,
    VENDOR,
    WHITE,
    Bench,
    colours,
    config_of,
    picture_of,
    push_tables,
    speckle,
    start_bench,
    window_of,
    with_box_inverted,
)
from harness import file_of, rules
from PIL import Image, ImageOps
from serving import eventually

INKS = (BLACK, WHITE, RED)
BOOSTER_OFF = "Ew=="  # register 71: ready and powered off
SET_UP = RESET + VENDOR + "cmd 00 BF\ncmd 61 00 20 00 10\n"


def test_1_a_stuck_busy_ends_in_an_error_that_says_what_to_check(start_paneld):
    bench = start_bench(start_paneld, **SMALL)
    bench("PowerOn")
    bench("Simulate", faults=["FAULT_BUSY_STUCK_LOW"])
    error = bench.refusal("ShowPattern")
    assert error.code == "deadline_exceeded"
    assert "BUSY was still low 2 s after command 40. Check the wire" in error.message
    assert bench.power() == "POWER_OFF"
    bench("Simulate", faults=["FAULT_BUSY_STUCK_HIGH"])
    assert "BUSY was high" in bench.refusal("ShowPattern").message
    assert bench.power() == "POWER_OFF"
    bench("Simulate")
    bench.show(speckle())
    assert bench.shows(speckle())


def test_2_the_booster_is_never_left_on(start_paneld):
    bench = start_bench(start_paneld, **SMALL, poll_interval_ms=20, booster_idle_limit_s=0.1)
    bench.show(speckle())
    assert not bench.readings()["booster_on"]
    idling = SET_UP + "cmd 04\nwait busy\ndelay 200ms\n"
    assert rules(bench.run(idling, dryRun=True)) == {"jd79686a.booster-idle"}
    bench.run(SET_UP + "cmd 04\nwait busy\n")
    eventually(lambda: not bench.readings()["booster_on"])
    assert "jd79686a.booster-idle" in rules(bench.server.panel("p"))
    assert bench.power() == "POWER_ON"


@pytest.mark.parametrize("master", ["", "chip 0\ncmd 07 A5\n"], ids=["awake", "asleep"])
def test_2_nor_is_a_slaves_booster(start_paneld, master):
    bench = start_bench(
        start_paneld, **SMALL_CASCADE, poll_interval_ms=20, booster_idle_limit_s=0.1
    )
    bench.run(RESET + master + "chip 1\ncmd 04\ndelay 100ms\n")
    eventually(lambda: bench.run("chip 1\ncmd 71 read 1")["reads"][0]["data"] == BOOSTER_OFF)
    assert bench.power() != "POWER_OFF"


@pytest.mark.parametrize(
    ("degrees", "size", "window"),
    [
        (0, (32, 16), (0, 3, 16, 2)),
        (90, (16, 32), (4, 0, 6, 8)),
        (180, (32, 16), (0, 3, 16, 2)),
        (270, (16, 32), (4, 0, 6, 8)),
    ],
)
def test_3_a_window_is_widened_with_what_is_shown_after_rotating(
    start_paneld, degrees, size, window
):
    bench = start_bench(
        start_paneld, **SMALL, rotate_degrees=degrees, waveform_partial=push_tables()
    )
    bench.show(speckle(size))
    changed = with_box_inverted(speckle(size), 4, 3, 6, 2)
    assert window_of(bench.show(changed)) == window
    assert bench.shows(changed)


@pytest.mark.parametrize(
    ("panel", "width", "cases"),
    [
        (
            "epaper",
            648,
            [
                ((4, 10, 8, 5), (0, 10, 16, 5), ["00 00 00 0A 00 10 00 05"]),
                ((248, 255, 9, 2), (248, 255, 16, 2), ["00 F8 00 FF 00 10 00 02"]),
                ((256, 256, 8, 1), (256, 256, 8, 1), ["01 00 01 00 00 08 00 01"]),
                ((512, 0, 1, 300), (512, 0, 8, 300), ["02 00 00 00 00 08 01 2C"]),
                ((647, 479, 1, 1), (640, 479, 8, 1), ["02 80 01 DF 00 08 00 01"]),
            ],
        ),
        (
            "epaper-wide",
            1360,
            [  # the slave's window goes first
                (
                    (675, 7, 10, 3),
                    (672, 7, 16, 3),
                    ["00 00 00 07 00 08 00 03", "02 A0 00 07 00 08 00 03"],
                ),
                (
                    (1359, 0, 1, 1),
                    (1352, 0, 8, 1),
                    ["02 A0 00 00 00 08 00 01", "00 00 00 00 00 08 00 01"],
                ),
            ],
        ),
    ],
)
def test_4_windows_past_255_and_across_the_seam(server, panel, width, cases):
    bench, picture = Bench(server, panel), speckle((width, 480))
    bench.show(picture)
    for box, window, sent in cases:
        picture = with_box_inverted(picture, *box)
        shown = bench.show(picture)
        assert (shown["refresh"], window_of(shown), rules(shown)) == (
            "REFRESH_PARTIAL",
            window,
            set(),
        )
        assert [
            command[3:] for command in bench.commands(shown) if command.startswith("16")
        ] == sent
        assert bench.shows(picture)


def test_5_each_planes_polarity_goes_with_its_register(start_paneld):
    bench = start_bench(start_paneld, **SMALL, profile="epaper-red")
    bench("PowerOn")
    for seed, (polarity, red, ddx) in enumerate(
        [
            ("black-is-1", "red-is-1", 0),
            ("white-is-1", "red-is-1", 1),
            ("black-is-1", "red-is-0", 2),
            ("white-is-1", "red-is-0", 3),
        ]
    ):
        bench.set("polarity", polarity)
        bench.set("red_polarity", red)
        bench.show(speckle(inks=INKS, seed=seed))
        assert bench.shows(speckle(inks=INKS, seed=seed))
        assert int(bench.register("CDI"), 16) >> 4 & 3 == ddx
    bench.run(RESET + VENDOR + "cmd 10 FF*64\ncmd 13 FF*64\n" + REFRESH)
    assert colours(bench.glass()) == {RED}


def test_6_palette_indices_are_not_ink_numbers(start_paneld):
    bench = start_bench(start_paneld, **SMALL, profile="epaper-red")
    for places in [(2, 0, 1), (200, 7, 255)]:
        palette = [(0, 255, 0)] * 256
        for place, ink in zip(places, INKS, strict=True):
            palette[place] = ink
        picture = Image.frombytes("P", (32, 16), bytes(places[n % 3] for n in range(512)))
        picture.putpalette([channel for colour in palette for channel in colour])
        bench.show(picture, refresh="REFRESH_FULL")
        assert bench.shows(picture)


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
def test_7_transparency_is_white_in_the_preview_and_on_the_glass(start_paneld, mode):
    bench, wanted = start_bench(start_paneld, **SMALL), speckle()
    alpha = ImageOps.invert(wanted.convert("L"))
    if mode == "P":
        picture = Image.frombytes("P", wanted.size, alpha.point(lambda a: a // 255).tobytes())
        picture.putpalette([0] * 6)
        file = file_of(picture, transparency=0)
    else:
        picture = Image.new(mode, wanted.size)
        picture.putalpha(alpha)
        file = file_of(picture)
    bench.show(file)
    assert bench.shows(wanted)
    assert bench.shows(picture_of(bench("PreviewImage", image=file)["png"]))


@pytest.mark.parametrize(
    ("settings", "psr", "turn"),
    [
        ({"mirror_x": "on"}, "BB", Image.Transpose.FLIP_LEFT_RIGHT),
        ({"mirror_y": "on"}, "B7", Image.Transpose.FLIP_TOP_BOTTOM),
        (
            {"mirror_x": "on", "mirror_y": "on", "otp": "programmed"},
            "93",
            Image.Transpose.ROTATE_180,
        ),
    ],
)
def test_8_mirrors_are_the_scan_direction_bits(start_paneld, settings, psr, turn):
    bench = start_bench(start_paneld, **SMALL, **settings)
    bench.show(speckle())
    assert bench.register("PSR") == psr
    assert bench.shows(speckle().transpose(turn))


def test_8_rotation_is_clockwise_and_apart_from_the_mirrors(start_paneld):
    bench = start_bench(start_paneld, width=8, height=2, rotate_degrees=90)
    top_left_black = Image.new("RGB", (2, 8), WHITE)
    top_left_black.putpixel((0, 0), BLACK)
    assert "13 FE FF" in bench.commands(bench.show(top_left_black))
    assert bench.register("PSR") == "BF"


def test_9_the_old_plane_is_resent_and_partials_are_counted(start_paneld):
    bench = start_bench(start_paneld, **SMALL, partials_before_full=2, remember_picture="on")
    kinds = []
    for seed, before in enumerate([None, "sleep", "off", None, None, "script"]):
        if before == "sleep":
            bench.set("deep_sleep", True)
        elif before == "off":
            bench("PowerOff")
        elif before == "script":
            bench.run("cmd 13 00*64\n" + REFRESH)
        kinds.append(bench.show(speckle(seed=seed))["refresh"].removeprefix("REFRESH_"))
        assert bench.shows(speckle(seed=seed))
    assert kinds == ["FULL", "PARTIAL", "PARTIAL", "FULL", "PARTIAL", "FULL"]


def test_9_a_stale_old_plane_leaves_a_ghost(start_paneld):
    bench = start_bench(start_paneld, **SMALL)
    bench.show(speckle())
    to_white = SET_UP + push_tables(unchanged=False) + "cmd 10 {}*64\ncmd 13 FF*64\n" + REFRESH
    bench.run(to_white.format("FF"))
    assert bench.shows(speckle())
    bench.run(to_white.format("00"))
    assert colours(bench.glass()) == {WHITE}


def test_10_init_values_and_the_marking_belong_to_the_revision(start_paneld):
    overrides = "cmd 06 17 17 28\ncmd F8 7E 31\ncmd F8 73 03"
    server = start_paneld(
        "--fast",
        config=config_of(**SMALL, marking="FPC-8612 rev. C", init_overrides=overrides, vcom_v=-1.5),
    )
    bench = Bench(server)
    powered = bench("PowerOn")
    commands = bench.commands(powered)
    assert not rules(powered)
    assert {"06 17 17 28", "F8 73 03", "82 1C"} <= set(commands)
    assert commands.index("F8 7E 31") < commands.index("00 BF")
    assert bench.readings()["marking"] == "FPC-8612 rev. C"
    bench("ShowPattern", pattern="PATTERN_CHECKERBOARD", cellPx=1)
    assert sorted(bench.glass().getcolors()) == [(256, BLACK), (256, WHITE)]
    bench.show(Image.new("L", (32, 16), 128))
    assert colours(bench.glass()) == {BLACK, WHITE}
