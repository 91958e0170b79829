"""The waveform calls with the tables of the SSD1680 and the SSD1683."""

import ast
import base64
import importlib.util
import re
from pathlib import Path

import pytest
from harness import rules
from serving import refusal
from ssd16xx_bench import commands_of, drawing, same, shared_lut


def published(module, name):
    """One of Waveshare's tables. Importing its module would need a Raspberry Pi."""
    package = Path(importlib.util.find_spec("epaper").origin).parent
    source = next(package.rglob(f"{module}.py")).read_text()
    return bytes(ast.literal_eval(re.search(rf"{name}\s*=\s*(\[.*?\])", source, re.DOTALL)[1]))


def analyze(server, chip, **source):
    return server.call("WaveformService/AnalyzeWaveform", chip=chip, source=source)


def lut_in(script):
    """Its bytes, with the text form's runs written out."""
    words = re.search(r"cmd 32(.*?)cmd 3F", script, re.DOTALL)[1].replace("\\", " ").split()
    runs = (word.partition("*") for word in words if word != "data")
    return bytes.fromhex("".join(byte * int(count or 1) for byte, _, count in runs))


@pytest.mark.parametrize(
    ("chip", "module", "name", "size", "frames", "seconds", "vcom_v"),
    [
        ("ssd1680", "epd2in13_V3", "lut_full_update", 153, 121, 2.42, -1.35),
        ("ssd1681", "epd1in54_V2", "WF_PARTIAL_1IN54_0", 153, 17, 0.34, -1),
        ("ssd1683", "epd4in2_V2", "LUT_ALL", 227, 260, 5.2, -1.2),
    ],
)
def test_a_published_table_comes_back_whole(
    shared_server, chip, module, name, size, frames, seconds, vcom_v
):
    table = published(module, name)
    script = f"cmd 32 {table[:size].hex(' ')}\ncmd 04 {table[-4:-1].hex(' ')}\ncmd 2C {table[-1]:X}"
    first = analyze(shared_server, chip, script=script.encode())
    assert (first["analysis"]["frames"], first["analysis"]["durationS"]) == (frames, seconds)
    levels = {"vshV": 15, "vslV": -15, "vcomV": vcom_v}
    assert levels.items() <= first["waveform"]["supply"].items()
    by_groups = analyze(shared_server, chip, waveform=first["waveform"])
    for each in first["waveform"]["tables"]:
        del each["groups"]
    by_raw = analyze(shared_server, chip, waveform=first["waveform"])
    assert lut_in(by_groups["script"]) == lut_in(by_raw["script"]) == table[:size]


def test_pair_repeats_and_the_rates_of_groups(shared_server):
    """Section 6.6: each count is one less than the runs, and the first group's rate is high."""
    levels = "6C 40 00*10 " * 4 + "00*12"
    script = f"cmd 32 {levels} 01 02 01 03 04 00 FF 0A 00*76 42 44*5 00*3"
    answer = analyze(shared_server, "ssd1680", script=script.encode())
    first, second = answer["waveform"]["tables"][1]["groups"]
    assert (first["firstPairRepeats"], first["secondPairRepeats"], first["repeats"]) == (2, 1, 256)
    assert (answer["waveform"]["supply"]["frameRateHz"], second["frameRateHz"]) == (100, 50)
    assert answer["analysis"]["durationS"] == pytest.approx(256 * 13 / 100 + 10 / 50)
    table = answer["analysis"]["tables"][1]
    volt_seconds = 256 * (2 * (15 - 30) + 3 * 5) / 100 + 15 * 10 / 50
    assert table["balanceVoltSeconds"] == pytest.approx(volt_seconds)
    assert table["spans"][-1]["startS"] == pytest.approx(33.28)
    assert lut_in(answer["script"])[144] == 0x42


@pytest.mark.parametrize(
    ("chip", "change", "words"),
    [
        ("ssd1680", {"repeats": 2}, "same frames"),
        ("ssd1680", {"repeats": 257}, "256 repeats"),
        ("ssd1683", {"phases": [{"frames": 64}]}, "at most 63 frames"),
        ("ssd1683", {"frameRateHz": 100}, "one frame rate"),
        ("ssd1683", {"repeats": 255, "firstPairRepeats": 255}, "the limit is 20000"),
        ("ssd1683", {"phases": [{"frames": 1, "level": "DRIVE_LEVEL_FLOATING"}]}, "float"),
        ("jd79686a", {"firstPairRepeats": 2}, "cannot repeat a pair"),
    ],
)
def test_what_a_chip_cannot_hold_is_refused(shared_server, chip, change, words):
    listed = shared_server.call("WaveformService/ListWaveforms", chip=chip)
    waveform = listed["waveforms"][0]["waveform"]
    waveform["tables"][0]["groups"][0].update(change)
    assert words in refusal(analyze, shared_server, chip, waveform=waveform).message


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("cmd 12", "153 bytes"),
        (shared_lut(rate="00"), "frame rate"),
        (shared_lut().replace("00*3", "80 00 00"), "XON"),
        (shared_lut() + "cmd 04 41 A8 FF", "command 04"),
    ],
    ids=["none", "rate", "gates", "level"],
)
def test_code_that_would_change_on_the_way_is_refused(shared_server, script, words):
    assert words in refusal(analyze, shared_server, "ssd1680", script=script.encode()).message


def test_a_written_waveform_is_sent_and_guarded(start_paneld):
    server = start_paneld("--fast", config="[panel p]\nprofile = ssd1681-200x200\n")

    def write(script):
        source = {"script": script.encode()}
        return server.call(
            "WaveformService/WriteWaveform", panel="p", source=source, setSupply=True
        )

    assert "OTP" in refusal(server.call, "WaveformService/ReadWaveform", panel="p").message
    assert rules(write(shared_lut() + "cmd 04 3C AE 2E\ncmd 2C 44")) == set()
    read = server.call("WaveformService/ReadWaveform", panel="p")["waveform"]
    supply = {"vshV": 14, "vslV": -14, "vshrV": 5.6, "vcomV": -1.7, "frameRateHz": 50}
    assert read["supply"] == supply
    assert base64.b64decode(read["tables"][1]["raw"])[0] == 0x60
    assert rules(server.show("p", drawing((200, 200)))) == set()
    assert same(server.snapshot("p"), drawing((200, 200)))
    assert {"04 3C AE 2E", "2C 44", "22 C7"} <= set(commands_of(server))

    hazard = write(shared_lut(timing="FF FF 00 00 00 00 FF"))
    assert rules(hazard, "HAZARD") == {"ssd1681.refresh-too-long"}
    refused = refusal(server.show, "p", drawing((200, 200), 1), refresh="REFRESH_FULL")
    assert "600 s" in refused.message
    assert same(server.snapshot("p"), drawing((200, 200)))


def test_a_chip_file_adds_waveforms(start_paneld, tmp_path):
    (tmp_path / "mine.yaml").write_text(
        "chip: mine\nextends: ssd1681\nwaveforms:\n  - name: quick\n    script: |\n"
        f"      {shared_lut()}      cmd 04 41 A8 32\n      cmd 2C 30\n"
    )
    config = f"[server]\nchip_path = {tmp_path}\n[panel p]\nchip = mine\nwaveform_full = quick\n"
    server = start_paneld("--fast", config=config)
    listed = server.call("WaveformService/ListWaveforms", panel="p")["waveforms"]
    assert [waveform["name"] for waveform in listed][:2] == ["quick", "plain-black-white"]
    assert server.call("WaveformService/ReadWaveform", panel="p")["analysis"]["frames"] == 40
