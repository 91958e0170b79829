"""The common DSI chips, and the places where a DSI chip's document decides what is sent."""

import pytest
from harness import rules
from serving import refusal

LIGHT = "cmd 11\ndelay 120ms\ncmd 29"
# Each opens the maker's registers, selects two lanes if a register does that, writes one of the
# glass's registers, and returns to the standard commands.
TABLES = {
    "st7701": "cmd FF 77 01 00 00 10\ncmd C0 63 00\ncmd FF 77 01 00 00 00",
    "st7703": "cmd B9 F1 12 83\ncmd BA 31 81\ncmd B4 80",
    "ili9881c": "cmd FF 98 81 01\ncmd B7 03\ncmd 22 0A\ncmd FF 98 81 00",
    "jd9365": "cmd E0 00\ncmd E1 93\ncmd E2 65\ncmd E3 F8\ncmd 80 01\n"
    "cmd E0 01\ncmd 00 00\ncmd E0 00",
    "ek79007": "cmd B2 10\ncmd 80 8B",
}


def check(server, script, **target):
    return server.call("ScriptService/CheckScript", script=script.encode(), **target)


def lit(chip):
    return f"{TABLES[chip]}\ncmd 11\ndelay 120ms" + ("" if chip == "ek79007" else "\ncmd 29")


@pytest.mark.parametrize("chip", TABLES)
def test_a_chip_lights_with_a_table_and_warns_without_one(shared_server, chip):
    checked = check(shared_server, lit(chip), chip=chip)
    assert (rules(checked), checked["power"], checked.get("causes", [])) == (set(), "POWER_ON", [])
    bare = check(shared_server, lit(chip).removeprefix(TABLES[chip]), chip=chip)
    assert (rules(bare), bare.get("causes", [])) == ({f"{chip}.no-init-table"}, [])


@pytest.mark.parametrize(
    "profile", ["st7703-720x720", "ili9881c-800x1280", "jd9365-800x1280", "ek79007-1024x600"]
)
def test_a_table_for_two_lanes_leaves_a_four_lane_panel_dark(shared_server, profile):
    chip = profile.split("-")[0]
    checked = check(shared_server, lit(chip), profile=profile)
    assert rules(checked, "ERROR") == {f"{chip}.lane-count"}
    assert [cause["id"] for cause in checked["causes"]] == ["wrong-lane-count"]


@pytest.mark.parametrize(("chip", "select"), [("ili9881c", "FF 98 81 01"), ("jd9365", "E0 01")])
def test_sleep_out_on_a_makers_page_does_nothing(shared_server, chip, select):
    checked = check(shared_server, f"cmd {select}\n{LIGHT}", chip=chip)
    assert f"{chip}.wrong-page" in rules(checked, "ERROR")
    assert checked["causes"][0]["id"] == "wrong-page"


def test_a_makers_register_needs_the_key_and_the_otp_is_a_hazard(shared_server):
    assert "st7703.locked" in rules(check(shared_server, "cmd B4 80", chip="st7703"))
    burning = check(shared_server, "cmd B9 F1 12 83\ncmd B7 00", chip="st7703")
    assert rules(burning, "HAZARD") == {"st7703.otp-write"}


def test_a_mirror_that_is_not_known_is_refused(server):
    settings = [{"key": "profile", "value": "st7701-480x800"}, {"key": "mirror_x", "value": "on"}]
    error = refusal(server.call, "ProfileService/SaveProfile", name="mine", settings=settings)
    assert "how the st7701 mirrors is not known" in error.message


def test_a_plain_dsi_device_gets_only_what_a_script_sends(start_paneld):
    server = start_paneld("--fast", config="[panel p]\nchip = plain-dsi\n")
    server.call("PanelService/PowerOn", panel="p")
    assert not rules(server.run("p", "cmd C5 01 02\ngeneric 7E"))
    assert sent(server, "p") == ["cmd C5 01 02", "generic 7E"]


def sent(server, panel):
    records = server.call("TraceService/ReadTrace", panel=panel)["records"]
    steps = [step["annotation"]["text"] for record in records for step in record.get("steps", [])]
    return [text for text in steps if text.startswith(("cmd", "generic")) and "read" not in text]


@pytest.mark.parametrize("target", [{}, {"chip": "st7703"}])
def test_timing_says_when_it_is_only_arithmetic(shared_server, target):
    timing = {"width": 720, "height": 720, "lanes": 2, "refreshHz": 60}
    timing["horizontal"] = {"frontPorch": 40, "sync": 10, "backPorch": 30}
    timing["vertical"] = {"frontPorch": 16, "sync": 4, "backPorch": 10}
    result = shared_server.call("DsiService/CalculateTiming", timing=timing, **target)
    assert result["timing"]["pixelClockHz"] == 800 * 750 * 60
    assert rules(result) == {"timing.no-limits"}


def test_the_jd9165_takes_each_axis_from_its_own_table_and_says_when_it_has_none(shared_server):
    def calculate(width, height):
        timing = {"width": width, "height": height}
        return shared_server.call("DsiService/CalculateTiming", chip="jd9165", timing=timing)

    wide = calculate(800, 480)
    assert (wide["timing"]["vertical"]["frontPorch"], rules(wide)) == (141, set())
    assert rules(calculate(960, 540)) == {"timing.no-limits"}


def test_the_jd9165s_tearing_line_is_not_undone_by_35h(server):
    server.call("PanelService/PowerOn", panel="tft")
    before = len(sent(server, "tft"))
    server.call("PanelService/SetControl", panel="tft", name="tearing_line", value={"number": 100})
    assert sent(server, "tft")[before:] == ["cmd 34", "cmd 44 00 64"]


def test_the_oled_gets_a_clock_that_stops(shared_server):
    exports = shared_server.call("DsiService/CalculateTiming", panel="oled")["exports"]
    texts = {export["format"]: export["text"] for export in exports}
    assert "MIPI_DSI_CLOCK_NON_CONTINUOUS" in texts["drm"]
    # In the SSD2828's B6h, bit 4 lets the clock lane stop.
    assert "converter B6 00 5B" in texts["ssd2828"]


def test_the_oleds_video_comes_before_sleep_out_after_a_self_test(start_paneld):
    server = start_paneld("--fast", config="[panel p]\nprofile = oled\nbus = ssd2828\n")
    server.call("PanelService/PowerOn", panel="p")
    server.call("PanelService/SetControl", panel="p", name="bist", value={"choice": "red"})
    server.call("PanelService/ShowPattern", panel="p", pattern="PATTERN_TEST_CARD")
    records = server.call("TraceService/ReadTrace", panel="p")["records"]
    steps = [step["annotation"]["text"] for record in records for step in record.get("steps", [])]
    after = steps[steps.index("cmd C4 AA 55 00 00") :]
    assert after.index("video on") < after.index("cmd 11")


def test_the_right_eye_leaves_both_mirrors_in_one_step(start_paneld):
    config = "[panel p]\nprofile = oled\neye = right\nmirror_x = on\nmirror_y = on\n"
    server = start_paneld("--fast", config=config)
    server.call("PanelService/PowerOn", panel="p")
    assert not rules(server.call("PanelService/SetOrientation", panel="p"))
    assert [text for text in sent(server, "p") if text.startswith("cmd 36")] == [
        "cmd 36 00",
        "cmd 36 03",
    ]


def test_one_wrong_write_on_i2c_counts_once(shared_server):
    checked = check(shared_server, "generic B1 01 02 03", chip="vx049fhp")
    assert [(f["rule"], f["count"]) for f in checked["findings"]] == [("vx049fhp.wrong-page", 1)]
