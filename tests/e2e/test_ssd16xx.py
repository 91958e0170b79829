"""Our own driver for the SSD1680 and its relatives."""

import pytest
from harness import rules
from PIL import ImageOps
from serving import eventually, refusal, run_paneld
from ssd16xx_bench import SIZES, causes_of, commands_of, drawing, faults_of, red_drawing, same


@pytest.fixture
def bench(start_paneld):
    """Starts a server with one virtual panel, "p"."""

    def start(profile="ssd1680-122x250", **settings):
        lines = "".join(f"{key} = {value}\n" for key, value in settings.items())
        return start_paneld("--fast", config=f"[panel p]\nprofile = {profile}\n{lines}")

    return start


@pytest.mark.parametrize("profile", SIZES)
def test_full_and_partial_refreshes_show_the_picture(bench, profile):
    server = bench(profile)
    picture = drawing(SIZES[profile])
    shown = server.show("p", picture)
    assert (shown["refresh"], rules(shown)) == ("REFRESH_FULL", set())
    assert same(server.snapshot("p"), picture)
    # Three of them, because the planes change places after each.
    for top in (40, 60, 80):
        picture.paste(ImageOps.invert(picture.crop((19, top, 30, top + 5))), (19, top))
        shown = server.show("p", picture)
        assert (shown["refresh"], rules(shown)) == ("REFRESH_PARTIAL", set())
        assert shown["window"] == {"x": 16, "y": top, "width": 16, "height": 5}
        assert same(server.snapshot("p"), picture)
    assert causes_of(server) == set()
    assert rules(server.call("PanelService/PowerOff", panel="p")) == set()
    assert same(server.snapshot("p"), picture)


@pytest.mark.parametrize("profile", ["ssd1680-122x250", "ssd1683-400x300"])
@pytest.mark.parametrize("waveform", ["otp", "plain-red"])
def test_ink_with_red(bench, profile, waveform):
    server = bench(profile, inks="black-white-red", waveform_full=waveform)
    picture = red_drawing(SIZES[profile])
    assert rules(server.show("p", picture)) == set()
    assert same(server.snapshot("p"), picture)
    assert "partial" in refusal(server.show, "p", picture, refresh="REFRESH_PARTIAL").message


@pytest.mark.parametrize(
    "settings",
    [
        {"bus": "spi-3-wire"},
        {"first_source": 0},
        {"first_source": 16},
        {"ping_pong": "off"},
        {"waveform_full": "plain-black-white", "waveform_partial": "fast-partial"},
        {"profile": "ssd1683-400x300", "waveform_full": "plain-black-white"},
        {"rotate_degrees": 90},
        {"rotate_degrees": 180},
        {"rotate_degrees": 270},
    ],
    ids=str,
)
def test_other_modules(bench, settings):
    server = bench(**settings)
    size = server.snapshot("p").size
    assert (size == (250, 122)) == (settings.get("rotate_degrees") in (90, 270))
    for seed in (1, 2):
        assert rules(server.show("p", drawing(size, seed))) == set()
        assert same(server.snapshot("p"), drawing(size, seed))


def test_a_profiles_init_script_is_sent(bench):
    server = bench(init_script="cmd 01 27 01 01")
    assert rules(server.show("p", drawing((122, 250)))) == set()
    assert same(server.snapshot("p"), drawing((122, 250)))
    scans = [command for command in commands_of(server) if command.startswith("01")]
    assert scans == ["01 27 01 01", "01 F9 00 00"]


def test_controls(bench):
    server = bench()
    picture = drawing((122, 250))
    server.show("p", picture)
    for name, value in (("mirror_x", {"on": True}), ("border", {"choice": "black"})):
        server.call("PanelService/SetControl", panel="p", name=name, value=value)
    server.show("p", picture)
    assert same(server.snapshot("p"), ImageOps.mirror(picture))
    server.call("PanelService/SetControl", panel="p", name="mirror_y", value={"on": True})
    server.show("p", picture)
    assert same(server.snapshot("p"), picture.rotate(180))
    borders = [command for command in commands_of(server) if command.startswith("3C")]
    assert borders == ["3C 05", "3C 04", "3C 80", "3C 04", "3C 80", "3C 04"]


def test_a_wiring_that_cannot_read_sends_no_read(bench):
    server = bench(can_read="off")
    assert rules(server.show("p", drawing((122, 250)))) == {"panel.not-checked"}
    assert same(server.snapshot("p"), drawing((122, 250)))
    assert not [command for command in commands_of(server) if "read" in command]


@pytest.mark.parametrize(
    ("profile", "celsius"), [("ssd1680-122x250", -12.25), ("ssd1683-400x300", -25)]
)
def test_the_temperature_is_read(bench, profile, celsius):
    server = bench(profile)
    server.call("PanelService/Simulate", panel="p", temperature={"celsius": celsius})
    server.call("PanelService/PowerOn", panel="p")
    assert server.call("PanelService/ReadTemperature", panel="p")["celsius"] == celsius


@pytest.mark.parametrize(
    "fault",
    [
        "no-panel",
        "dead-rail",
        "reset-held",
        "busy-stuck-low",
        "busy-stuck-high",
        "data-stuck-low",
        "data-stuck-high",
        "supply-sag",
    ],
)
def test_a_fault_is_noticed_and_named(bench, fault):
    server = bench()
    name = "FAULT_" + fault.upper().replace("-", "_")
    server.call("PanelService/Simulate", panel="p", faults=[name])
    if fault == "supply-sag":
        assert "panel.picture-in-doubt" in rules(server.show("p", drawing((122, 250))))
    else:
        assert refusal(server.show, "p", drawing((122, 250))).code == "unavailable"
    assert fault in causes_of(server, "OBSERVED")


def test_a_booster_that_a_script_leaves_on_is_switched_off(bench):
    server = bench(booster_idle_limit_s=0.1, poll_interval_ms=20)
    server.call("PanelService/PowerOn", panel="p")
    server.run("p", "cmd 22 C0\ncmd 20\nwait busy\ndelay 1s")
    eventually(lambda: "ssd1680.booster-idle" in rules(server.panel("p")))


def test_a_picture_follows_whatever_a_script_has_left(bench):
    server = bench()
    picture = drawing((122, 250))
    for script in ("cmd 10 03", "cmd 22 F4\ncmd 20", "cmd 01 10 00 07\ncmd 11 04", "reset low"):
        server.show("p", picture)
        server.run("p", script)
        picture = ImageOps.invert(picture)
        assert faults_of(server.show("p", picture)) == set()
        assert same(server.snapshot("p"), picture)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("first_source = 4", "multiple of 8"),
        ("width = 176", "do not fit"),
        ("waveform_full = none", "needs a full waveform"),
        ("waveform_full = plain-red", "for ink with red"),
        ("waveform_partial = cmd 32 00", "153 bytes"),
        ("vshr_v = 16", "above vsh_v"),
    ],
)
def test_a_wrong_profile_is_refused(tmp_path, settings, words):
    (tmp_path / "lab.ini").write_text(f"[panel p]\nprofile = ssd1680-122x250\n{settings}\n")
    assert words in run_paneld("--check", "--config", tmp_path / "lab.ini").stderr


def test_a_users_own_chip_file(start_paneld, tmp_path):
    """Its init is a vendor's, which scans upwards."""
    (tmp_path / "mine.yaml").write_text(
        "chip: mine\nfamily: ssd16xx\nsize: {width: 152, height: 152}\n"
        "init: |\n  cmd 12\n  delay 10ms\n  cmd 01 97 00 01\n  cmd 11 01\n"
    )
    config = f"[server]\nchip_path = {tmp_path}\n[panel p]\nchip = mine\n"
    server = start_paneld("--fast", config=config)
    assert rules(server.show("p", drawing((152, 152)))) == set()
    assert same(server.snapshot("p"), drawing((152, 152)))
