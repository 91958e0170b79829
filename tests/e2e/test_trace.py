"""The record of a panel's bus traffic, and what comes out of it."""

import base64
import io

import pytest
from harness import CallError, rules
from PIL import Image
from scripts import convert, sigrok

SCRIPT = "cmd 06\ncmd 01 18\ndelay 2ms\ncmd 05 read 1\ncmd 36 01 02\n"


def run(server, panel, script=SCRIPT):
    """Returns the id of the operation."""
    server.call("PanelService/PowerOn", panel=panel)
    return server.run(panel, script)["stats"]["operationId"]


def read(server, panel="microled", **fields):
    return server.call("TraceService/ReadTrace", panel=panel, **fields)


def export(server, panel, **fields):
    return base64.b64decode(
        server.call("TraceService/ExportTrace", panel=panel, **fields)["output"]
    )


def commands(converted):
    return [step for step in converted.steps.split("; ") if not step.startswith("delay")]


def test_steps_are_decoded_and_timed(server):
    (record,) = read(server, operationId=run(server, "microled"))["records"]
    assert (record["operation"], record["bus"], record["stepCount"]) == (
        "RunScript",
        "CAPTURE_BUS_SPI",
        5,
    )
    _, write, delay, status, _ = record["steps"]
    assert (write["annotation"]["register"], write["annotation"]["line"]) == ("SR1", 2)
    assert base64.b64decode(write["events"][0]["written"]) == b"\x01\x18"
    assert int(status["startedUs"]) - int(delay["startedUs"]) == int(delay["durationUs"]) >= 2000
    assert base64.b64decode(status["reply"]) == b"\x18"
    assert status["annotation"]["fields"] == write["annotation"]["fields"]


def test_a_failure_keeps_the_steps_before_it(server):
    with pytest.raises(CallError):
        run(server, "microled", "cmd 06\ncmd 9F read 1 expect 00\ncmd 04")
    (failed,) = [record for record in read(server)["records"] if "failure" in record]
    assert (failed["stepCount"], "answered BD" in failed["failure"]) == (1, True)
    response = server.call(
        "TraceService/ExportTrace", panel="microled", operationId=failed["operationId"]
    )
    assert base64.b64decode(response["output"]).startswith(b"cmd 06\n")
    assert rules(response) == {"trace.cut-short"}


def test_an_id_from_before_a_restart_names_no_new_operation(server):
    old = run(server, "microled")
    server.restart()
    assert int(run(server, "microled")) > int(old)
    with pytest.raises(CallError, match="no longer kept"):
        export(server, "microled", operationId=old)


def test_pages_cover_the_trace_and_old_records_go(server):
    with pytest.raises(CallError, match="no records yet"):
        export(server, "microled")
    first = run(server, "microled")
    whole = read(server)["records"]
    paged, page = [], {"more": True, "lastSequence": 0}
    while page.get("more"):
        page = read(server, afterSequence=page["lastSequence"], limit=2)
        paged += page["records"]
    assert paged == whole
    assert read(server, newest=True, limit=1)["records"] == whole[-1:]

    for _ in range(2):
        server.run("microled", "cmd 9F read 3\ncmd EE 00*3000000")
    assert int(read(server)["missed"]) >= len(whole)
    with pytest.raises(CallError, match="no longer kept"):
        export(server, "microled", operationId=first)
    with pytest.raises(CallError, match="limit"):
        export(server, "microled", to="vcd")
    assert "trace.records-lost" in rules(server.call("TraceService/ExportTrace", panel="microled"))


def test_a_watcher_gets_each_new_record(server):
    run(server, "microled")
    watch = server.stream("TraceService/WatchTrace", panel="microled")
    assert next(watch) == {}
    for step in ("cmd 06", "cmd 04"):
        server.run("microled", step)
        assert next(watch)["record"]["steps"][0]["annotation"]["text"] == step
    watch.close()


def picture_after(server, panel, script):
    replay = server.call("ScriptService/CheckScript", panel=panel, script=script)
    assert not rules(replay, "ERROR") | rules(replay, "HAZARD"), panel
    return Image.open(io.BytesIO(base64.b64decode(replay["png"]))).convert("RGB")


def test_what_the_server_did_replays_to_the_same_picture(server):
    for panel in (one["id"] for one in server.call("PanelService/ListPanels")["panels"]):
        server.call("PanelService/ShowPattern", panel=panel)
        assert picture_after(server, panel, export(server, panel)) == server.snapshot(panel), panel


def test_sigrok_decodes_the_vcd_to_the_same_bytes(server, tmp_path):
    vcd = export(server, "microled", operationId=run(server, "microled"), to="vcd")
    decoder = ["-P", "spi:clk=sck:mosi=mosi:miso=miso:cs=cs", "-A"]
    written = sigrok(vcd, tmp_path, *decoder, "spi=mosi-transfer").replace("spi-1: ", "")
    assert written.splitlines() == ["06", "01 18", "05 00", "36 01 02"]
    assert "spi-1: 00 18\n" in sigrok(vcd, tmp_path, *decoder, "spi=miso-transfer")
    back = convert(server, vcd)
    assert commands(back) == commands(convert(server, SCRIPT))
    assert int(back.summary["delayUs"]) >= 2000


SPI = "spi:clk=sck:mosi=mosi:cs=cs"
# A profile, its bus, a script, and sigrok's options with the words that it must find.
BUSES = [
    (
        "oled",
        "i2c",
        "cmd 51 FF 01\ncmd 04 read 3",
        "i2c:scl=scl:sda=sda",
        "i2c=data-write",
        "51 00 00 FF 51 01 00 01",
    ),
    ("epaper", "spi", "cmd 50 47\ncmd 71 read 1", SPI, "spi=mosi-data", "50 47 71"),
    (
        "epaper",
        "spi-3-wire",
        "cmd 50 47\ncmd 60 22",
        f"{SPI}:wordsize=9",
        "spi=mosi-data",
        "50 147 60 122",
    ),
    (
        "epaper-wide",
        "spi",
        "chip 1\ncmd 50 47\nchip both\ncmd 60 22",
        f"{SPI}2",
        "spi=mosi-data",
        "50 47 60 22",
    ),
    (
        "microled",
        "qspi",
        "cmd 06\ncmd 62 00 00 00 FF quad 12 34 00\nflash 9F read 3",
        SPI,
        "spi=mosi-data",
        "06 62 00 00 00 FF",
    ),
    (
        "tft",
        "i2c",
        "cmd 30 00\ncmd 36 01\ncmd 3A 77\ncmd 29\ncmd 0A read 1",
        "i2c:scl=scl:sda=sda",
        "i2c=data-write",
        "30 00 00 36 00 01 3A 00 77 29 00 0A 00",
    ),
]


@pytest.mark.parametrize("case", BUSES, ids=lambda case: f"{case[0]} {case[1]}")
def test_a_vcd_of_each_bus_reads_back_here_and_in_sigrok(start_paneld, tmp_path, case):
    profile, bus, script, decoder, row, words = case
    config = f"[panel a]\nprofile = {profile}\nbridge = virtual\nbus = {bus}\n"
    server = start_paneld("--fast", config=config)
    vcd = export(server, "a", operationId=run(server, "a", script), to="vcd")
    assert commands(convert(server, vcd)) == script.splitlines()
    lines = sigrok(vcd, tmp_path, "-P", decoder, "-A", row).splitlines()
    assert " ".join(line.split()[-1] for line in lines).startswith(words)


def test_a_vcd_keeps_rails_reset_and_waits_well_enough_to_replay(server):
    server.call("PanelService/PowerOn", panel="epaper")
    server.call("PanelService/ReadTemperature", panel="epaper")
    server.run("epaper", "cmd 04\nwait busy\ncmd 02\nwait busy\ncmd 50 47")
    vcd = export(server, "epaper", to="vcd")
    replay = server.call("ScriptService/CheckScript", panel="epaper", script=vcd)
    assert (replay["power"], rules(replay, "ERROR")) == ("POWER_ON", set())
    assert {"reset low", "reset high"} < set(commands(convert(server, vcd)))


def test_old_records_keep_their_chip_after_another_profile_is_applied(server):
    server.call("PanelService/PowerOn", panel="epaper")
    before = read(server, "epaper")["records"]
    vcd = export(server, "epaper", to="vcd", operationId=before[0]["operationId"])
    server.call("ProfileService/ApplyProfile", panel="epaper", name="microled")
    assert read(server, "epaper")["records"][: len(before)] == before
    assert export(server, "epaper", to="vcd", operationId=before[0]["operationId"]) == vcd
