"""DsiService's calls that need no panel. Expected values are the datasheets' or published ones."""

import base64
import random
import subprocess

import pytest
from harness import CallError, Paneld, rules


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    server = Paneld(tmp_path_factory.mktemp("dsi"), "--demo", "--fast")
    yield server
    server.stop()


@pytest.fixture
def call(demo):
    return lambda method, **fields: demo.call(f"DsiService/{method}", **fields)


def exports(response):
    return {export["format"]: export["text"] for export in response["exports"]}


def failed_checks(response):
    return {check["name"] for check in response["checks"] if not check.get("ok")}


@pytest.mark.parametrize(
    "dump",
    [
        "05 11 00 36\r\n39 03 00 09 b5 07 07 7b b3",
        "\ufeff{0x05, 0x11, 0x00, 0x36}, /* wake */\n{0x39,0x03,0,0x09,0xB5,0x07,0x07,0x7B,0xB3};",
        "00000000: 0511 0036 3903 0009 b507 077b b3         ...69......{.",
        "00000000  05 11 00 36 39 03 00 09  b5 07 07 7b b3           |...69......{.|\n0000000d",
        r"\x05\x11\x00\x36 39h 03h 00h 09h B507077BB3  # VCOM",
    ],
)
def test_a_dump_is_decoded_however_it_was_printed(call, dump):
    response = call("DecodePackets", hex=dump)
    assert [packet["dataType"] for packet in response["packets"]] == [0x05, 0x39]
    assert not any(packet.get("errors") for packet in response["packets"])
    assert response["script"] == "cmd 11\ncmd B5 07 07\n"


def test_decoding_follows_pages_and_puts_errors_into_words(call):
    dump = (
        "05 11 00 36  15 30 01 27  05 11 00 36  05 29 01 1C  29 01 00 06 01 0E 1F  05 12 00 36 00"
    )
    packets = call("DecodePackets", chip="jd9165", hex=dump)["packets"]
    assert packets[0]["meaning"].startswith("SLPOUT")
    assert "SLPOUT" not in packets[2]["meaning"]
    assert [packet.get("errors") for packet in packets[3:]] == [
        ["single-bit ECC error (corrected)"],
        ["payload checksum error"],
        ["multi-bit ECC error (not corrected)"],
    ]
    report = call("EncodePacket", dataType=0x02, payload=bytes([0x80, 0x10]))["hex"]
    [packet] = call("DecodePackets", hex=report, direction="PACKET_DIRECTION_FROM_PANEL")["packets"]
    assert packet["meaning"] == "contention detected, invalid virtual channel"


def test_encoding_gives_the_published_bytes_on_any_channel(call):
    payload = bytes.fromhex("B9F11283")
    assert call("EncodePacket", payload=payload)["hex"] == "39 04 00 2C B9 F1 12 83 84 5D"
    data = base64.b64decode(call("EncodePacket", payload=b"\x11", virtualChannel=3)["data"])
    assert data[0] == 0xC5
    assert call("DecodePackets", data=data)["packets"][0]["virtualChannel"] == 3


def test_compression_packets_are_described(call):
    """The first fields of a picture parameter set, as Linux's drm_dsc.h lays them out."""
    parameters = bytes.fromhex("11 00 00 89 30 80 0438 0780 0008 03C0").ljust(128, b"\0")
    dump = " ".join(
        call("EncodePacket", dataType=data_type, payload=payload)["hex"]
        for data_type, payload in [(0x07, b"\x01"), (0x0A, parameters)]
    )
    assert [packet["meaning"] for packet in call("DecodePackets", hex=dump)["packets"]] == [
        "compression on",
        "DSC 1.1, 1920 x 1080 in slices of 960 x 8, 8 bits a colour, 8 bits a pixel",
    ]


# Section 7.2.3 allows 300 Mbit/s, but the unit interval of 7.2.1 is at most 3 ns.
@pytest.mark.parametrize(
    ("rate", "failed"),
    [(334, set()), (300, {"lane_rate_for_unit_interval"}), (299.9, {"lane_rate"})],
)
def test_the_oleds_lanes_have_a_least_rate(call, rate, failed):
    timing = {"width": 640, "height": 480, "laneRateMbps": rate}
    assert failed_checks(call("CalculateTiming", panel="oled", timing=timing)) == failed


def test_typical_modes_are_the_datasheets(call):
    tft = call("CalculateTiming", chip="jd9165", timing={"videoMode": "VIDEO_MODE_SYNC_EVENTS"})
    assert tft["fits"]
    assert tft["timing"]["horizontal"] == {"frontPorch": 160, "sync": 24, "backPorch": 136}
    assert tft["timing"]["vertical"] == {"frontPorch": 12, "sync": 2, "backPorch": 21}
    assert tft["timing"]["pixelClockHz"] == 1344 * 635 * 60
    assert (tft["timing"]["lanes"], round(tft["timing"]["laneRateMbps"])) == (2, 614)
    oled = call("CalculateTiming", panel="oled", timing={"videoMode": "VIDEO_MODE_SYNC_EVENTS"})
    assert oled["timing"]["pixelClockHz"] == 2072 * 1112 * 60
    assert oled["timing"]["laneRateMbps"] == pytest.approx(829.5, abs=0.05)


def test_a_mode_that_ships_out_of_range_is_flagged_and_a_near_one_given(call):
    timing = {
        "horizontal": {"sync": 40, "backPorch": 160, "frontPorch": 160},
        "vertical": {"sync": 10, "backPorch": 23, "frontPorch": 12},
        "pixelClockHz": 56_000_000,
        "lanes": 2,
        "laneRateMbps": 550,
    }
    response = call("CalculateTiming", chip="jd9165", timing=timing)
    assert failed_checks(response) == {"horizontal_back_porch_with_sync", "lane_rate_for_pixels"}
    assert rules(response, "WARNING") == {"jd9165.porch"}
    assert response["nearest"]["horizontal"] == {"sync": 40, "backPorch": 120, "frontPorch": 160}


def test_compression_lowers_the_rate_but_no_converter_can_send_it(call):
    assert failed_checks(call("CalculateTiming", chip="vx049fhp", timing={"lanes": 3})) == {
        "lane_rate"
    }
    packed = call("CalculateTiming", chip="vx049fhp", timing={"lanes": 2}, compressionRatio=3)
    assert packed["fits"]
    assert "ssd2828" not in exports(packed)
    assert rules(packed) == {"timing.no-export"}
    assert "cannot send compression packets" in packed["findings"][0]["message"]
    assert not call("CalculateTiming", chip="jd9165", compressionRatio=3).get("fits")


@pytest.mark.parametrize("chip", ["jd9165", "vx049fhp"])
def test_the_nearest_mode_always_fits(call, chip):
    numbers = random.Random(chip)

    def porches():
        return {part: numbers.randrange(400) for part in ("sync", "backPorch", "frontPorch")}

    for _ in range(60):
        timing = {
            "width": numbers.randrange(2500),
            "height": numbers.randrange(1400),
            "refreshHz": numbers.uniform(1, 150),
            "lanes": numbers.randrange(5),
            "pixelFormat": numbers.randrange(5),
            "videoMode": numbers.randrange(4),
            "horizontal": porches(),
            "vertical": porches(),
        }
        nearest = call("CalculateTiming", chip=chip, timing=timing).get("nearest", timing)
        assert not failed_checks(call("CalculateTiming", chip=chip, timing=nearest)), timing


@pytest.mark.parametrize(
    ("chip", "lanes", "rate", "registers"),
    [
        ("jd9165", 4, 336, "BA 81 0E,BB 00 08,DE 00 03,B1 02 18,B2 17 A0,B3 0C A0,B5 02 58"),
        ("jd9165", 2, 648, "BA C1 1B,BB 00 10,DE 00 01,B4 04 00,B8 00 00"),
        ("vx049fhp", 4, 888, "BA C1 25,BB 00 0B,B1 02 04,B2 10 40,B3 10 58,B4 07 80"),
    ],
)
def test_converter_registers_match_those_worked_out_on_paper(call, chip, lanes, rate, registers):
    response = call("CalculateTiming", chip=chip, timing={"lanes": lanes, "laneRateMbps": rate})
    for register in registers.split(","):
        assert f"converter {register}" in exports(response)["ssd2828"]


def test_exports_are_taken_by_dtc_a_compiler_and_the_panel(demo, call, tmp_path):
    texts = exports(call("CalculateTiming", panel="tft"))
    tree = f"/dts-v1/;\n/ {{\n{texts['device-tree']}}};\n"
    printed = subprocess.check_output(["dtc", "-I", "dts", "-O", "dts"], input=tree, text=True)
    assert "hback-porch = <0x88>" in printed

    (tmp_path / "mode.c").write_text(
        "enum { DRM_MODE_TYPE_DRIVER, DRM_MODE_TYPE_PREFERRED, MIPI_DSI_FMT_RGB888,\n"
        "  MIPI_DSI_MODE_VIDEO, MIPI_DSI_MODE_VIDEO_BURST, MIPI_DSI_MODE_LPM };\n"
        "struct drm_display_mode { int clock, hdisplay, hsync_start, hsync_end, htotal,\n"
        "  vdisplay, vsync_start, vsync_end, vtotal, type; };\n"
        "struct mipi_dsi_device { int lanes, format, mode_flags; };\n"
        f"{texts['drm']}\n"
        "int main(void) { return panel_mode.htotal != 1344 || panel_mode.vtotal != 635; }\n"
    )
    subprocess.run(["cc", "-o", "mode", "mode.c"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "mode"], check=True)
    assert ".hsync_back_porch = 136," in texts["esp-idf"]
    for major, has, lacks in (5, ".pixel_format", ".in_color"), (6, ".in_color", ".pixel_format"):
        command = ["cc", "-E", f"-DESP_IDF_VERSION_MAJOR={major}", "-"]
        kept = subprocess.check_output(command, input=texts["esp-idf"], text=True)
        assert has in kept
        assert lacks not in kept

    demo.call("PanelService/PowerOn", panel="tft")
    assert not rules(demo.run("tft", texts["ssd2828"] + "cmd 0A read 1"))


def test_gamma_follows_the_datasheets_formulas_both_ways(call):
    codes = [2, 9, 14, 20, 30, 25, 40, 50, 10, 20, 25, 30, 45, 60]
    ends = {"startV": 0.2, "endV": 9.8}
    curve = call("CalculateGamma", chip="jd9165", codes=codes, range=ends)["curveV"]
    vp14, vp240 = 0.2 + (20 + 6) / 200 * 9.6, 0.2 + (25 + 128) / 200 * 9.6
    assert (curve[14], curve[240]) == pytest.approx((vp14, vp240))
    assert curve[143] == pytest.approx(vp14 + (40 + 150) / 600 * (vp240 - vp14))
    assert curve[255] == pytest.approx(0.2 + (60 + 137) / 200 * 9.6)
    assert curve[2] == pytest.approx((curve[0] + curve[4]) / 2)
    fit = call("FitGamma", chip="jd9165", targetV=curve, range=ends)
    assert (fit["codes"], rules(fit)) == (codes, set())

    levels = [0, 4, 14, 47, 143, 175, 207, 240, 255]
    target = [curve[level] for level in levels]
    assert (
        call("FitGamma", panel="tft", targetV=target, levels=levels, range=ends)["maxErrorV"] < 0.2
    )
    backwards = call("CalculateGamma", chip="jd9165", codes=[63] + [0] * 13)
    assert rules(backwards, "WARNING") == {"gamma.not-monotonic"}


@pytest.mark.parametrize(
    ("target", "least_rms_error", "expected"),
    [
        ([0, 0.38, 0.55, 0.7, 1], 0.06652292, {"gamma.out-of-reach"}),
        ([0, 0.3, 0.4, 0.5, 1], 0.02652703, {"gamma.out-of-reach"}),
        ([0.5, 0.5], 0.09244049, {"gamma.out-of-reach"}),
        ([1, 0], 0.37114976, {"gamma.out-of-reach", "gamma.not-monotonic"}),
    ],
)
def test_a_fit_is_the_best_that_falls_only_where_its_target_does(
    call, target, least_rms_error, expected
):
    """The errors are those of a search over every code, by the datasheet's formulas."""
    fit = call("FitGamma", chip="jd9165", targetV=target)
    assert fit["rmsErrorV"] == pytest.approx(least_rms_error, abs=1e-8)
    assert rules(fit) == expected


def test_straps_follow_the_pin_table(call):
    wanted = {"lanes": "2", "command_bus": "I2C", "normally": "white"}
    choices = [{"option": option, "choice": choice} for option, choice in wanted.items()]
    straps = call("CalculateStraps", chip="jd9165", choices=choices)["straps"]
    levels = {strap["pins"]: strap["levels"] for strap in straps}
    expected = {"LANSEL[1:0]": "01", "CMD_SEL[1:0]": "1X", "NBW": "1", "IFSEL[1:0]": "01"}
    assert levels.items() >= expected.items()
    assert call("CalculateStraps", panel="oled")["straps"][0]["levels"] == "1"


@pytest.mark.parametrize(
    ("method", "fields", "words"),
    [
        ("DecodePackets", {"hex": "05 11\n00 3G"}, 'line 2: "3G"'),
        ("DecodePackets", {}, "no bytes"),
        ("EncodePacket", {"dataType": 0x15, "payload": b"abc"}, "up to 2 bytes"),
        ("CalculateTiming", {}, '"chip"'),
        ("CalculateTiming", {"panel": "microled"}, "no DSI link"),
        ("CalculateTiming", {"chip": "jd9165", "timing": {"lanes": 260}}, "1 to 4 lanes"),
        ("CalculateTiming", {"panel": "oled", "timing": {"pixelFormat": 5}}, "10-bit"),
        ("CalculateGamma", {"chip": "jd9165", "codes": [64] * 14}, "0 to 63"),
        ("CalculateGamma", {"panel": "oled"}, "no documented gamma"),
        ("FitGamma", {"chip": "jd9165", "targetV": [0, 1], "levels": [0, 9]}, "0 to 255"),
        ("CalculateStraps", {"panel": "tft", "choices": [{"option": "lanes"}]}, "1, 2, 3, 4"),
        ("GetActiveArea", {"panel": "tft"}, "no active area"),
    ],
)
def test_bad_requests_say_what_is_wrong(call, method, fields, words):
    with pytest.raises(CallError) as failure:
        call(method, **fields)
    assert words in failure.value.message
