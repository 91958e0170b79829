"""The JD79686A's floating end below 10 C (User Guide, 2.5.3 B), and its temperature range."""

import base64

import pytest
from epaper_bench import SMALL, push_tables, speckle, start_bench
from harness import rules

COLD_FLOW = "jd79686a.cold-flow"
FILLER = "00 01 00 00 00 01 " * 6


def seven_groups(vcom="00"):
    """Every group and every phase of the last one is in use, and the last phase draws."""
    levels = (vcom, "42", "42", "81", "81")
    return "".join(f"cmd 2{n} {FILLER}{level} 14 01 01 14 01\n" for n, level in enumerate(levels))


def image_of(built):
    return base64.b64decode(built["image"])


def test_a_table_with_no_room_to_float_is_refused_in_the_cold(start_paneld):
    bench = start_bench(start_paneld, **SMALL, waveform_full=seven_groups())
    bench.show(speckle())
    bench("Simulate", temperature={"celsius": 5})
    error = bench.refusal("ShowPattern", pattern="PATTERN_CHECKERBOARD", refresh="REFRESH_FULL")
    assert "no room" in error.message
    assert bench.shows(speckle())
    error = bench.refusal("OtpService/BuildOtpImage", ranges=[{"upToC": 9}, {}])
    assert "range 0" in error.message and "no room" in error.message
    assert COLD_FLOW in rules(bench("OtpService/BuildOtpImage"))


def test_a_full_table_that_ends_floating_is_sent_as_it_is(start_paneld):
    bench = start_bench(start_paneld, **SMALL, waveform_full=seven_groups(vcom="03"))
    bench("Simulate", temperature={"celsius": 5})
    assert COLD_FLOW not in rules(bench.show(speckle()))
    assert bench.register("LUTC").startswith(FILLER + "03 14 01 01 14 01")


def test_vcom_floats_only_after_the_longest_table(start_paneld):
    bench = start_bench(
        start_paneld, **SMALL, waveform_full=push_tables() + "cmd 20 00 05 00 00 00 01"
    )
    bench("Simulate", temperature={"celsius": 5})
    bench.show(speckle())
    assert bench.register("LUTC").startswith("0C 05 0A 01 00 01 00")
    assert bench.shows(speckle())


@pytest.mark.parametrize(("profile", "frames"), [("epaper", 188), ("epaper-red", 2901)])
def test_the_default_image_floats_in_the_cold_with_tables_of_one_length(
    start_paneld, profile, frames
):
    bench = start_bench(start_paneld, profile=profile, otp="blank", **SMALL)
    image = image_of(bench("OtpService/BuildOtpImage"))
    ranges = bench("OtpService/ParseOtp", dump=image)["banks"][0]["ranges"]
    assert [(r["upToC"], r["frames"]) for r in ranges] == [(9, frames + 1), (127, frames)]
    prepared = bench("OtpService/PrepareOtpBurn", image=image)
    assert not rules(prepared) & {COLD_FLOW, "waveform.unequal-lengths"}


@pytest.mark.parametrize(("up_to_c", "warns"), [(8, True), (9, False), (10, True)])
def test_a_range_that_serves_the_cold_without_floating_is_a_warning(start_paneld, up_to_c, warns):
    bench = start_bench(start_paneld, **SMALL)
    built = bench("OtpService/BuildOtpImage", ranges=[{"upToC": up_to_c}, {}])
    prepared = bench("OtpService/PrepareOtpBurn", image=image_of(built))
    parsed = bench("OtpService/ParseOtp", dump=image_of(built))
    bench("OtpService/BurnOtp", token=prepared["token"])
    bench.set("otp_waveform", True)
    bench("Simulate", temperature={"celsius": 9})
    shown = bench.show(speckle())
    assert [COLD_FLOW in rules(r) for r in (built, prepared, parsed, shown)] == [warns] * 4


def test_a_refresh_beyond_the_sensors_range_is_a_warning(start_paneld):
    bench = start_bench(start_paneld, **SMALL)
    for celsius, warns in [(-40, True), (-24, False), (48, False), (70, True)]:
        bench("Simulate", temperature={"celsius": celsius})
        shown = bench.show(speckle(), refresh="REFRESH_FULL")
        assert rules(shown) == ({"jd79686a.temperature-range"} if warns else set())
