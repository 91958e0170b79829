"""Spreadsheets whose rows could be read in more than one way."""

import pytest
from harness import CallError
from scripts import convert


@pytest.fixture
def server(shared_server):
    return shared_server


def sheet(text):
    return text.replace(" / ", "\n")


@pytest.mark.parametrize(
    ("rows", "steps"),
    [
        ("Address,Data,R/W / B1,12,W / 0A,9C,R", "cmd B1 12; cmd 0A read 1"),
        ("Access,Cmd,Len,Data / read,0x04,3, / R/W,B1,1,12", "cmd 04 read 3; cmd B1 12"),
        ("Reg,Value,Note / 0x04,85 85 52,Read / B1,12,write", "cmd 04 read 3; cmd B1 12"),
        ("B1,12,W / 0A,9C,R", "cmd B1 12; cmd 0A read 1"),
        ("Data type,Command,Data / 0x15,B1,12 / 0x23,B2,34", "cmd B1 12; generic B2 34"),
        (
            "Type,Reg,Data / Generic,B1,12 / Delay,,5ms / DCS,29,",
            "generic B1 12; delay 5ms; cmd 29",
        ),
        ("Address (hex),Value (dec) / 11,20 / 51,255", "cmd 11 14; cmd 51 FF"),
        ("Address,Value / B1,0b00010010", "cmd B1 12"),
        ("Address,Value (bin) / B1,00010010", "cmd B1 12"),
        ("Cmd,1st parameter,2nd parameter / B1,12,34", "cmd B1 12 34"),
        ("Cmd,Data high,Data low / B1,12,34", "cmd B1 12 34"),
        ("Cmd,P1,,P2 / B1,12,,34 / B2,56,,", "cmd B1 12 34; cmd B2 56"),
        ("Cmd,Data,Delay / ,,(us) / B1,12,50", "cmd B1 12; delay 50us"),
        ("Cmd,D1 / B1,12 / Cmd,D1 / B2,34", "cmd B1 12; cmd B2 34"),
        ("Cmd,Data,Note / B1,12, / ,20,delay 20ms", "cmd B1 12; delay 20ms"),
        ("Cmd,Data,Note / B1,12, / ,20,Delay control", "cmd B1 12 20"),
        ("Cmd,Data,Note / B1,12,first, and more", "cmd B1 12"),
    ],
)
def test_read_with_no_doubt(server, rows, steps):
    result = convert(server, sheet(rows))
    assert (result.steps, result.findings) == (steps, [])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Register,P1,P2,P3", "B3,12,,56"),
        ("Register,P1,P2,P3", "B3,-,34"),
        ("Register,Data", "B3,12,,56"),
        ("Register,Data", "BG,12"),
        ("Register,Data", "0xB,3x"),
        ("Register,Data", "Sleep out,11"),
        ("Register,Data", "2O,"),
        ("Register,Data", "Data,Register"),
        ("Register,Data,Note", "B3,12,34,power"),
        ("Register,Data,Delay (ms)", "B3,12,34,5"),
        ("Register,Data,R/W", "B3,12,1"),
        ("Register,Data,Type", "B3,12,poll"),
    ],
)
def test_a_row_that_is_in_doubt_is_lost_with_an_error(server, header, row):
    result = convert(server, sheet(f"{header} / B1,0A / B2,0B / {row}"))
    assert (result.steps, result.lines("import.command-lost")) == ("cmd B1 0A; cmd B2 0B", [4])


@pytest.mark.parametrize("heading", ["Page", "Index", "Parameter no.", "Slave address", "Enable"])
def test_a_column_that_changes_what_is_sent_is_an_error(server, heading):
    result = convert(server, sheet(f"{heading},Register,Value / 1,B1,12 / 1,B2,34 / 2,B2,56"))
    assert result.lines("import.command-lost") == [4]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Address,Default value,Value / B1,00,12", '"Default value" and "Value"'),
        ("Address,P2,P1 / B1,34,12", '"P2" and "P1"'),
        ("Address,D7,D6,D5,D4,D3,D2,D1,D0 / B1,0,0,0,1,0,0,1,0", '"D7" and "D6"'),
        ("Address,D0,D1,D2,D3,D4,D5,D6,D7 / B1,0,0,0,1,0,0,1,0", '"D6" and "D7"'),
        ("Address,Data,,Address,Data / B1,12,,B2,34", "hold addresses"),
        ("0xB1, 1, 0x12, / 0xB2, 2, 0x34, 0x56, / 0x29, 0,", "count or a parameter"),
        ("A1,A2,A3,A4,A5,A6,A7,A8 / " * 3 + "A1,A2", "plain list of bytes"),
    ],
)
def test_a_table_with_two_readings_is_refused(server, rows, words):
    with pytest.raises(CallError, match=words):
        convert(server, sheet(rows))


def test_the_advice_for_counts_works(server):
    rows = sheet("0xB1, 1, 0x12, / 0xB2, 2, 0x34, 0x56, / 0x29, 0,")
    result = convert(server, f"command,length,data\n{rows}")
    assert (result.steps, result.findings) == ("cmd B1 12; cmd B2 34 56; cmd 29", [])


@pytest.mark.parametrize(
    "opening",
    ["const uint8_t gamma[] = {", "static u8 lut[] =\n{", "LUT = [", "# cmd, data\nT = ("],
)
def test_an_array_in_code_is_no_sheet(server, opening):
    rows = "".join(f"0x9{n}, 0x23, 0x2{n},\n" for n in range(9))
    with pytest.raises(CallError, match="no command"):
        convert(server, f"{opening}\n{rows}")
