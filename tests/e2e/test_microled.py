"""The JBD013VGA through the whole server: operations on both buses, guards and Diagnose."""

import base64
import contextlib
import io
import statistics
import time

import pytest
from harness import PATIENCE_S, CallError, Paneld, rules
from microled_workloads import WORKLOADS, link_bytes, noise, scrolling_text
from PIL import Image

CONFIG = """
[profile unpolled]
profile = microled
poll_interval_ms = 0

[panel spi]
profile = unpolled

[panel qspi]
profile = unpolled
bus = qspi

[panel polled]
profile = microled
poll_interval_ms = 20
temperature_limit_c = 60
cooling_time_ms = 600000
"""


class Bench:
    """One panel of a server."""

    def __init__(self, server, panel):
        self.server, self.panel = server, panel

    def __call__(self, method, **fields):
        name = method if "/" in method else f"PanelService/{method}"
        return self.server.call(name, panel=self.panel, **fields)

    def show(self, picture):
        return self.server.show(self.panel, picture)

    def run(self, script):
        return self.server.run(self.panel, script.replace(";", "\n"))

    def shows(self, picture):
        return self.server.snapshot(self.panel).convert("L").tobytes() == picture.tobytes()

    def is_dark(self):
        return self.server.snapshot(self.panel).getbbox() is None

    def status(self):
        return {reading["name"]: reading["text"] for reading in self("ReadStatus")["readings"]}

    def state(self):
        return self.server.panel(self.panel)

    def has_finding(self, rule):
        return f"jbd013vga.{rule}" in rules(self.state())


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    server = Paneld(tmp_path_factory.mktemp("microled"), "--fast", config=CONFIG)
    yield server
    server.stop()


def fresh(lab, panel):
    bench = Bench(lab, panel)
    bench("Simulate", temperature={"celsius": 25})
    bench("PowerOff")
    return bench


@pytest.fixture(params=["spi", "qspi"])
def either(lab, request):
    return fresh(lab, request.param)


@pytest.fixture
def spi(lab):
    return fresh(lab, "spi")


@pytest.fixture
def polled(lab):
    bench = fresh(lab, "polled")
    yield bench
    bench("PowerOff")


def eventually(holds):
    deadline = time.monotonic() + PATIENCE_S
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_picture_of_16_levels_comes_back_from_the_glass_and_over_the_bus(either):
    picture = noise(1)
    assert rules(either.show(picture)) == set()
    assert either.shows(picture)
    memory = either("MemoryService/ReadMemory")
    read = Image.open(io.BytesIO(base64.b64decode(memory["png"]))).convert("L")
    assert read.tobytes() == picture.tobytes()
    assert not memory.get("differingPixels")
    assert rules(memory) == set()


def test_read_back_counts_the_pixels_that_a_broken_bus_loses(spi):
    picture = Image.new("L", (640, 480))
    picture.paste(255, (1, 1, 11, 4))
    spi.show(picture)
    spi("Simulate", faults=["FAULT_DATA_STUCK_LOW"])
    assert spi("MemoryService/ReadMemory")["differingPixels"] == 30


def test_an_unchanged_frame_sends_nothing(spi):
    spi.show(scrolling_text(0))
    assert int(spi.show(scrolling_text(0))["stats"].get("linkBytes", 0)) == 0


@pytest.mark.parametrize(("workload", "frames"), [*zip(WORKLOADS, (20, 3, 1), strict=True)])
def test_workloads_stay_within_their_link_bytes(spi, workload, frames):
    sizes = link_bytes(spi.server, spi.panel, workload, frames)
    assert 0 < statistics.mean(sizes) <= workload.most_link_bytes


def test_shared_calls_reach_the_registers(either):
    picture = noise(4)
    either.show(picture)
    responses = [
        either("SetBrightness", percent=100),
        either("SetControl", name="oscillator", value={"choice": "internal-19.2mhz"}),
        either("SetControl", name="refresh_hz", value={"number": 480}),
        either("SetOrientation", mirror_x=True, mirror_y=True),
        either("RegisterService/WriteRegister", name="CURRENT", value=b"\x3f"),
    ]
    assert [rules(response) for response in responses] == [set()] * 5
    assert either.shows(picture.rotate(180))
    expected = {"id": "BD 40 10", "status1": "38", "status2": "05", "refresh_hz": "480 Hz"}
    assert either.status().items() >= {**expected, "luminance": "2558", "current": "63"}.items()


def test_a_register_write_gets_its_flow_and_its_value_is_judged(spi):
    spi("PowerOn")
    write = "RegisterService/WriteRegister"
    assert rules(spi(write, name="SR2", value=b"\x05")) == set()
    assert rules(spi(write, name="LUMINANCE", value=(7109).to_bytes(2))) == set()
    too_bright = spi(write, name="LUMINANCE", value=(7110).to_bytes(2))
    assert rules(too_bright) == {"jbd013vga.luminance-limit"}


def test_otp_holds_the_die_id_and_the_calibration(either):
    either("PowerOn")
    otp = base64.b64decode(either("OtpService/ReadOtp", address=0x1FE0)["data"])
    assert len(otp) == 32 * 12
    assert otp[-12:].hex(" ").upper() == either.status()["die_id"]

    either("Simulate", temperature={"celsius": 47.5})
    reply = base64.b64decode(either.run("cmd 26 02 00 00 read 32")["reads"][0]["data"])
    bits = "".join(f"{byte:08b}" for byte in reply)
    raw = int(bits.partition("1001")[2][:12], 2)
    at_30, at_80 = (int.from_bytes(otp[at : at + 2], "little") for at in (0, 12))
    assert (raw - at_30) * 50 / (at_80 - at_30) + 30 == either("ReadTemperature")["celsius"] == 47.5


def test_a_reply_with_no_marker_is_an_error(spi):
    spi("PowerOn")
    spi("Simulate", faults=["FAULT_DATA_STUCK_HIGH"])
    with pytest.raises(CallError, match="no 1001 marker"):
        spi("ReadTemperature")


def test_the_flash_is_dumped_and_verified(either):
    either("PowerOn")
    reads = either.run("flash 9F read 3; flash 03 01 23 45 read 16")["reads"]
    identity, sample = (base64.b64decode(read["data"]) for read in reads)
    dump = bytearray(base64.b64decode(either("MemoryService/ReadFlash")["data"]))
    assert len(dump) == 2 ** identity[2]
    assert dump[0x12345:0x12355] == sample

    assert either("MemoryService/VerifyFlash", address=100, data=dump[100:300])["matches"]
    dump[150] ^= 1
    dump[299] ^= 0x80
    verdict = either("MemoryService/VerifyFlash", address=100, data=dump[100:300])
    assert not verdict.get("matches")
    assert (verdict["differingBytes"], verdict["firstDifference"]) == (2, 150)
    with pytest.raises(CallError, match=f"out_of_range.*holds {len(dump)} bytes"):
        either("MemoryService/ReadFlash", address=len(dump) - 1, size_bytes=2)


def test_a_missing_flash_is_not_dumped_as_zeros(spi):
    spi("Simulate", faults=["FAULT_NO_PANEL"])
    with pytest.raises(CallError, match="does not answer"):
        spi("PowerOn")
    with pytest.raises(CallError, match="no flash answers"):
        spi("MemoryService/ReadFlash")


def test_a_quad_read_into_tied_pins_is_not_sent(spi):
    spi("PowerOn")
    with pytest.raises(CallError, match=r"failed_precondition.*jbd013vga\.quad-read"):
        spi.run("cmd 46 05; cmd 63 00 00 00 FF read 4")
    assert spi.status()["current"] == "10"


def test_the_guard_dims_and_then_powers_off(polled):
    polled.show(noise(2))
    polled("SetControl", name="luminance", value={"number": 4000})
    polled("Simulate", temperature={"celsius": 61})
    eventually(lambda: polled.has_finding("too-hot"))
    assert polled.status()["luminance"] == "1000"
    polled("Simulate", temperature={"celsius": 75})
    eventually(lambda: polled.state()["power"] == "POWER_OFF")
    assert polled("Diagnose")["causes"][0]["id"] == "overheated"
    with pytest.raises(CallError, match=r"still at 75\.0 C"):
        polled.show(noise(2))
    assert polled.is_dark()


def brown_out(bench):
    bench("Simulate", faults=["FAULT_SUPPLY_SAG"])
    bench("Simulate")


def test_the_health_poll_restores_a_panel_that_has_reset(polled):
    picture = noise(3)
    polled.show(picture)
    polled("SetControl", name="luminance", value={"number": 1234})
    brown_out(polled)
    eventually(lambda: polled.has_finding("restored") and polled.shows(picture))
    assert polled.status()["luminance"] == "1234"


def test_the_health_poll_leaves_what_a_script_set_up(polled):
    polled.show(noise(3))
    polled.run("cmd 46 05")
    brown_out(polled)
    eventually(lambda: polled.has_finding("lost-state"))
    assert polled.status()["status1"] == "90"
    assert not polled.has_finding("restored")


FAULTS = ["no-panel", "dead-rail", "data-stuck-low", "data-stuck-high"]
FAULTS += ["cracked-panel", "supply-sag"]


def fault_name(cause):
    return "FAULT_" + cause.upper().replace("-", "_")


@pytest.mark.parametrize("is_from_the_start", [True, False])
@pytest.mark.parametrize("fault", FAULTS)
def test_diagnose_names_each_fault(spi, fault, is_from_the_start):
    if is_from_the_start:
        spi("Simulate", faults=[fault_name(fault)])
    with contextlib.suppress(CallError):
        spi("ShowPattern")
    spi("Simulate", faults=[fault_name(fault)])
    first = spi("Diagnose")["causes"][0]
    assert fault in [first["id"], *first.get("looksLike", [])]
    assert len(first.get("looksLike", [])) <= 2
    assert first["evidence"]
    assert first["nextStep"]
    assert spi.is_dark() or not is_from_the_start


def test_those_are_all_the_faults_that_it_can_have(spi):
    assert set(spi.state()["simulation"]["possibleFaults"]) == {
        fault_name(fault) for fault in FAULTS
    }


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("power off", "powered-off"),
        ("rail minus2v off", "rail-off"),
        ("cmd B9", "asleep"),
        ("cmd A9", "display-off"),
        ("cmd A9; cmd 36 00 00; cmd A3", "zero-brightness"),
        ("cmd 13", "self-test"),
        ("cmd 66; cmd 99", "not-initialised"),
        ("cmd 02 00 00 00 FF 00*153601; cmd 97", "blank-picture"),
        ("cmd 02 00 00 00 FF 00*153601; cmd 97; delay 1ms; cmd 02 00 00 00 FF 77 00", "no-sync"),
        ("cmd A9; cmd 31 06; cmd A3", "no-clock"),
    ],
)
def test_diagnose_names_what_a_script_left_out(spi, script, cause):
    spi("ShowPattern")
    spi.run(script)
    assert spi.is_dark()
    assert spi("Diagnose")["causes"][0]["id"] == cause


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("refresh_hz = 100", "refresh_hz.*multiple of 30 Hz"),
        ("oscillator = external", "oscillator.*external_clock_hz"),
        ("demura = on\nmirror_x = on", "demura.*no mirror"),
    ],
)
def test_a_profile_that_cannot_work_is_refused_with_its_line(start_paneld, setting, message):
    with pytest.raises(AssertionError, match=rf"paneld\.ini:3: {message}"):
        start_paneld(config=f"[panel a]\nprofile = microled\n{setting}\n")
