"""Which chip a file is for, advice in the file's own format, and changed delays."""

import re

import pytest
from harness import CallError
from scripts import convert

JD9165 = "cmd 30 00\ncmd F7 49 61 02 00\ncmd 30 01\ncmd 04 0C\ncmd 30 00\ncmd 11\ndelay 120ms\n"
JD79686A = "cmd 00 0F\ncmd 06 57 63 31\ncmd 61 02 58 01 C0\ncmd 50 97\ncmd 04\nwait busy\n"
VX049FHP = "cmd F0 AA 11\ncmd C0 00\ncmd F0 AA 12\ncmd 11\ndelay 120ms\ncmd 29\n"


@pytest.fixture
def server(shared_server):
    return shared_server


def check(server, script, **model):
    script = script if isinstance(script, bytes) else script.encode()
    return server.call("ScriptService/CheckScript", script=script, **model)


def messages(response, rule):
    return [found["message"] for found in response.get("findings", []) if found["rule"] == rule]


@pytest.mark.parametrize(
    ("script", "chip"), [(JD9165, "jd9165"), (JD79686A, "jd79686a"), (VX049FHP, "vx049fhp")]
)
def test_with_no_chip_the_best_is_taken(server, script, chip):
    checked = check(server, script)
    assert checked["fittingChips"][0] == chip
    assert f"fits the {chip} best" in messages(checked, "script.chip-guessed")[0]
    assert checked["png"] == check(server, script, chip=chip)["png"]
    assert not messages(check(server, script, chip=chip), "script.other-chip")


def test_vendor_code_with_many_undocumented_commands(server):
    secrets = "".join(f"cmd {opcode} 01\n" for opcode in ("A6", "B4", "B6", "B7", "F7"))
    assert check(server, secrets + JD79686A)["fittingChips"][0] == "jd79686a"
    assert check(server, f"cmd FE\ncmd EF\n{secrets}cmd 11\n")["fittingChips"] == ["gc9a01"]


def test_parameters_count_as_data_steps_too(server):
    joined = check(server, JD79686A.replace("wait busy", ""))
    apart = re.sub(r"(cmd ..) ", r"\1\ndata ", JD79686A.replace("wait busy", ""))
    assert check(server, apart)["fittingChips"][0] == joined["fittingChips"][0]


def test_a_users_own_chip_is_found(start_paneld, tmp_path):
    (tmp_path / "chips").mkdir()
    (tmp_path / "chips/plum.yaml").write_text(
        "chip: plum\nfamily: mipi-dbi\ndescription: A user's chip\n"
        "size: {width: 32, height: 32}\nunlock: {keys: B9 FF 83 57}\n"
    )
    server = start_paneld(config=f"[server]\nchip_path = {tmp_path}/chips\n")
    assert check(server, "cmd B9 FF 83 57\ncmd 11\n")["fittingChips"] == ["plum"]


def test_a_file_that_fits_no_chip(server):
    with pytest.raises(CallError, match="fit none of the known chips"):
        check(server, "cmd 7B 01*70\ncmd 7D 02*70\n")


def test_a_file_for_another_chip_gets_a_warning(server):
    checked = check(server, VX049FHP, chip="jd79686a")
    assert "for the vx049fhp, not the jd79686a" in messages(checked, "script.other-chip")[0]
    assert checked["fittingChips"] == ["vx049fhp"]
    assert not messages(check(server, "cmd 11\ncmd 7B 01\n", chip="jd9165"), "script.other-chip")


@pytest.mark.parametrize("to", ["linux", "rockchip", "esp-idf", "panel-mipi-dbi", "regw"])
def test_advice_works_when_it_is_typed_into_the_file(server, to):
    lines = convert(server, "cmd 30 01\ncmd 11\n", to=to).output.decode().splitlines()
    [finding] = [
        finding
        for finding in check(server, "\n".join(lines), chip="jd9165")["findings"]
        if "`" in finding["message"] and "F7" not in finding["message"].upper()
    ]
    lines.insert(finding["line"] - 1, re.search("`(.*?)`", finding["message"])[1])
    assert convert(server, "\n".join(lines)).steps == "cmd 30 01; cmd 30 00; cmd 11"
    assert not messages(check(server, "\n".join(lines), chip="jd9165"), finding["rule"])


def test_advice_for_other_formats_is_in_plain_words(server):
    jig = check(server, "W_COM(0x30,0x01);\nW_COM(0x11);", chip="jd9165")
    assert "the command 30h with the data 00" in str(jig["findings"])
    assert '"cmd 30 00"' in str(check(server, "cmd 30 01\ncmd 11", chip="jd9165")["findings"])


def test_diff_reports_changed_delays(server):
    before = b"reset low\ndelay 5ms\nreset high\ndelay 120ms\ncmd 11\ndelay 120ms\ncmd 29\n"
    after = (
        b"reset low\ndelay 2ms\ndelay 3ms\nreset high\ndelay 120400us\ncmd 3A 77\ncmd 11\n"
        b"delay 12ms\ncmd 29\ndelay 20ms\n"
    )
    sides = {"before": {"script": before}, "after": {"script": after}}
    diff = server.call("ScriptService/DiffScripts", chip="jd9165", **sides)
    changes = [(d["step"], int(d.get("beforeUs", 0)), int(d["afterUs"])) for d in diff["delays"]]
    assert changes == [("cmd 11", 120_000, 12_000), ("cmd 29", 0, 20_000)]
    assert "the delay after cmd 11\n  - 120 ms (line 5)\n  + 12 ms (line 7)\n" in diff["text"]
