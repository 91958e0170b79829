"""panelctl profile from, and the timing that is saved into a profile."""

from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("lab")


def settings_of(lab, name):
    return {setting.key: setting.value for setting in lab.profiles.get(name).settings}


def test_it_lists_what_it_took_assumed_and_could_not_find(lab, panelctl):
    Path("glass.h").write_text("#define GLASS_DPI() { .h_size = 800, .v_size = 600 }\n")
    Path("glass.c").write_text('#include "glass.h"\n//AVDD=9.6V\nSSD_SEND(0x01,0x35,0x00);\n')
    listed = panelctl("profile from glass.c --chip jd9165 --name glass lanes=3").stdout
    words = " ".join(listed.split())
    assert "width = 800 line 1: h_size" in words.partition("Given by you: lanes = 3")[0]
    assert "Assumed: avdd_v = 9.6 line 2: AVDD in a comment Not found" in words
    assert "horizontal_front_porch_px = 112" in words  # section 6.5 of the datasheet
    assert settings_of(lab, "glass")["width"] == "800"


def test_timing_saves_the_mode_that_it_shows(lab, panelctl):
    lab.profiles.save("glass", {"profile": "tft", "init_script": "cmd 35 00", "lanes": 3})
    shown = panelctl("timing --pixel-clock 48.5MHz --horizontal 150 20 130 --save glass").stdout
    assert "48.5 MHz, lanes: 3" in shown
    saved = settings_of(lab, "glass")
    assert saved["init_script"] == "cmd 35 00"
    assert (saved["pixel_clock_hz"], saved["horizontal_back_porch_px"]) == ("48500000", "130")
    assert panelctl("timing --profile glass").stdout == shown

    assert "not saved" in panelctl("timing --lanes 1 --save glass", status=1).stderr
    assert "is for the jd9165" in panelctl("timing --panel oled --save glass", status=2).stderr
    assert "51.2MHz" in panelctl("timing --pixel-clock 51.2 --save glass", status=2).stderr
    assert settings_of(lab, "glass") == saved


@pytest.mark.parametrize("source", ["--panel tft", "--chip jd9165", "--profile tft"])
def test_timing_makes_a_new_profile_from_its_source(panelctl, source):
    shown = panelctl(f"timing @55 {source} --video-mode sync-events --save new").stdout
    assert panelctl("timing --profile new").stdout == shown
