"""Devices of which only the bus is known."""

import base64

import pytest
from harness import rules
from serving import refusal


@pytest.mark.parametrize(
    ("settings", "wire"),
    [
        ("chip = plain-spi\nspi_mode = 3", "sck"),
        ("chip = plain-spi\nhas_dc_line = on\nhas_reset_line = on", "dc"),
        ("chip = plain-i2c\ni2c_address = 0x48", "scl"),
    ],
)
def test_anything_is_sent_and_traced(start_paneld, settings, wire):
    server = start_paneld("--fast", config=f"[panel p]\n{settings}\n")
    assert rules(server.call("PanelService/PowerOn", panel="p")) == {"panel.not-checked"}
    ran = server.run("p", "cmd 30 01 02\ncmd FE\ncmd 0F read 2\n")
    assert rules(ran) == set()
    assert base64.b64decode(ran["reads"][0]["data"]) == bytes(2)
    trace = server.call(
        "TraceService/ExportTrace", panel="p", operationId=ran["stats"]["operationId"]
    )
    lines = base64.b64decode(trace["output"]).decode().splitlines()
    commands = [line.split("#")[0].strip() for line in lines if line.startswith("cmd")]
    assert commands == ["cmd 30 01 02", "cmd FE", "cmd 0F read 2"]
    vcd = server.call("TraceService/ExportTrace", panel="p", to="vcd")["output"]
    assert f" {wire} $end" in base64.b64decode(vcd).decode().lower()
    assert refusal(server.call, "PanelService/ShowPattern", panel="p").code == "unimplemented"


def test_a_device_at_another_address_does_not_acknowledge(start_paneld):
    server = start_paneld("--fast", config="[panel p]\nchip = plain-i2c\ni2c_address = 0x48\n")
    server.call("PanelService/PowerOn", panel="p")
    server.call("PanelService/Simulate", panel="p", faults=["FAULT_WRONG_I2C_ADDRESS"])
    assert "48" in refusal(server.run, "p", "cmd 00").message


@pytest.mark.parametrize("bus", ["spi", "i2c"])
def test_a_users_file_adds_registers_waits_and_hazards(start_paneld, tmp_path, bus):
    (tmp_path / "mine.yaml").write_text(
        f"chip: mine\nextends: plain-{bus}\n"
        "registers:\n  - {name: MODE, opcode: '20', reset: '00'}\n"
        "timing:\n  - {name: settle, after: cmd 01, before: any command, wait: 5ms}\n"
        "hazards:\n  - {name: burn, command: F0 A5}\n"
    )
    config = f"[server]\nchip_path = {tmp_path}\n[panel p]\nchip = mine\n"
    server = start_paneld("--fast", config=config)
    server.call("PanelService/PowerOn", panel="p")
    assert rules(server.run("p", "cmd 01\ncmd 20 07\ncmd F0 00")) == {"mine.settle"}
    (mode,) = server.call("RegisterService/ListRegisters", panel="p")["registers"]
    assert base64.b64decode(mode["value"]) == b"\x07"
    assert refusal(server.run, "p", "cmd F0 A5").code == "failed_precondition"
