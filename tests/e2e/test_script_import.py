"""Init code in every dialect. Most inputs mean the same four steps."""

import pytest
from harness import CallError
from scripts import convert

STEPS = "cmd B1 12 34; cmd 11; delay 120ms; cmd 29"
GENERIC = "generic B1 12 34; generic 11; delay 120ms; generic 29"

DIALECTS = {
    "text": ("text", "cmd B1 12 34\ncmd 11 # wake\ndelay 120 ms\ncmd 0x29\n"),
    "regw": ("regw", "regw 0xB1 0x12 0x34\nregw 0x11\ndelay 120ms\nregw 0x29\n"),
    "regw on one line": ("regw", "regw 0xB1 0x12 0x34 regw 0x11 delay 120ms regw 0x29"),
    "regw as calls": ("regw", "regw(0xB1,0x12,0x34);\nregw(0x11);\nDelayms(120);\nregw(0x29);\n"),
    "mipi.write": (
        "jig",
        "# if it flickers, ask\nmipi.write 0x39 0xB1 0x12 0x34\nmipi.write 0x05 0x11 0x00\n"
        "delayms 120\nregw 0x29\n",
    ),
    "MipiWrite": (
        "jig",
        "MipiWrite(0x39,0xB1,0x12,0x34);\nMipiWrite(0x05,0x11);\nMDELAY(120);\nMipiWrite(5,0x29);",
    ),
    "REGS.WRITE": (
        "jig",
        "REGS.WRITE(0,0x39,0xB1,0x1\n2,0x34)\nREGS.WRITE(0,0x05,0x11)\nDelay_ms(120)\n"
        "REGS.WRITE(0,0x05,0x29)\n",
    ),
    "SSD_Number": (
        "jig",
        "SSD_Number(0x03);SSD_CMD(0xB1);SSD_PAR(0x12);SSD_PAR(0x34);\n"
        "SSD_Number(0x01);SSD_CMD(0x11);\nDelayms(120);\nSSD_Number(0x01);SSD_CMD(0x29);\n",
    ),
    "SSD_SEND": (
        "jig",
        "SSD_SEND(0x01,0xB1,0x12,0x34);\nSSD_SEND(0x00,0x11);\nDelayX1ms(120);\nSSD_SEND(0,0x29);",
    ),
    "GP_COMMAD_PA": (
        "jig",
        "GP_COMMAD_PA(03);SPI_WriteData(0xB1);SPI_WriteData(0x12);SPI_WriteData(0x34);\n"
        "GP_COMMAD_PA(1);SPI_WriteData(0x11);\nDelay10ms(12);\nGP_COMMAD_PA(1);SPI_WriteData(0x29);",
    ),
    "named packets": (
        "jig",
        "uint8_t power[] = {0xB1, 0x12, 0x34};\nDCS_Long_Write_FIFO(3, power);\n"
        "DCS_Short_Write_NP(0x11);\ndelay_us(120000);\nDCS_Short_Write_NP(0x29);\n",
    ),
    "Write(Command)": (
        "jig",
        "{\nWrite(Command , 0xB1);\nWrite(Parameter , 0x12);\nWrite(Parameter , 0x34);\n}\n"
        "{\nWrite(Command , 0x11);\ndelayms(120);\nWrite(Command , 0x29);\n}\n",
    ),
    "W_COM": ("jig", "W_COM(0xB1,0x12);W_DATA(0x34);\nW_COM(0x11);\nDelayms(120);\nW_COM(0x29);"),
    "DSI_CMD": (
        "jig",
        "DSI_CMD(0x03,0xB1);DSI_PA(0x12);DSI_PA(0x34);\nDSI_CMD(1,0x11);\nDelayms(120);\n"
        "DSI_CMD(1,0x29);\n",
    ),
    "R lines": ("jig", "RB1 12 34\t// power\nR11\t\t\ndelay 120\nR29\n"),
    "e-paper demo": (
        "command-data",
        "void EPD_4IN2_Init(void)\n{\n  EPD_4IN2_SendCommand(0XB1);\n  EPD_4IN2_SendData(0x12);\n"
        "  EPD_4IN2_SendData (0x34);\n  EPD_WriteCMD(0x11);\n  DEV_Delay_ms(120);\n"
        "  EPD_4IN2_SendCommand(0x29);\n}\n",
    ),
    "Arduino class": (
        "command-data",
        "int Epd::Init(void) {\n  SendCommand(0xB1); SendData(0x12); SendData(0x34);\n"
        "  SendCommand(0x11); DelayMs(120); SendCommand(0x29);\n  return 0;\n}\n",
    ),
    "ESP-IDF": (
        "esp-idf",
        "static const uint8_t power[] = {0x12, 0x34};\n"
        "static const abc_lcd_init_cmd_t table[] = {\n  {0xB1, power, sizeof(power), 0},\n"
        "  // {0x3A, (uint8_t[]){0x55}, 1, 0},\n  {LCD_CMD_SLPOUT, (uint8_t []){0x00}, 0, 120},\n"
        "  {0x29, NULL, 0, 0},\n};\n",
    ),
    "ESP-IDF designators and macros": (
        "esp-idf",
        "#define CMD(c, ...) {c, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}), 0}\n"
        "const abc_lcd_init_cmd_t table[] = {\n  CMD(0xB1, 0x12, 0x34),\n"
        "  {.cmd = 0x11, .data = NULL, .data_bytes = 0, .delay_ms = 120},\n  {.cmd = 0x29},\n};\n",
    ),
    "MediaTek": (
        "mediatek",
        "#define REGFLAG_DELAY 0x29\n#define REGFLAG_END_OF_TABLE 0xB1\n"
        "static struct LCM_setting_table setting[] = {\n  {0xB1, 2, {0x12, 0x34}},\n"
        "  {0x11, 0, {}},\n  {REGFLAG_DELAY, 120, {}},\n  {0x29, 0, {0x00}},\n"
        "  {REGFLAG_END_OF_TABLE, 0x00, {}}\n};\n",
    ),
    "MediaTek rows alone": (
        "mediatek",
        "{0xB1,2,{0x12,0x34}},\n{0x11,0,{}},\n{REGFLAG_UDELAY,120000,{}},\n{0x29,0,{}},\n",
    ),
    "Realtek": (
        "mediatek",
        "struct row init[] = {\n{MIPI_DSI_DCS_LONG_WRITE, 3, {0xB1, 0x12, 0x34}},\n"
        "{MIPI_DSI_DCS_SHORT_WRITE, 1, {0x11}},\n{REGFLAG_DELAY, 120, {}},\n"
        "{MIPI_DSI_DCS_SHORT_WRITE, 1, {0x29}},\n};\n",
    ),
    "dsi_set_cmdq": (
        "mediatek",
        "data_array[0] = 0x00033902;\ndata_array[1] = 0x003412B1;\n"
        "dsi_set_cmdq(data_array, 2, 1);\n"
        "data_array[0] = 0x00110500;\ndsi_set_cmdq(&data_array, 1, 1);\nMDELAY(120);\n"
        "data_array[0] = 0x00290500;\ndsi_set_cmdq(data_array, 1, 1);\n",
    ),
    "Rockchip": (
        "rockchip",
        "&dsi { panel@0 {\n#address-cells = <1>;\n"
        "panel-init-sequence = [ 39 00 03 B1 12 34  05 78 01 11\n 05 00 01 29 ];\n}; };\n",
    ),
    "Qualcomm": (
        "qualcomm",
        "qcom,mdss-dsi-on-command = [ 39 01 00 00 00 00 03 B1 12 34\n"
        " 05 01 00 00 78 00 02 11 00 /* wake */\n 05 01 00 00 00 00 01 29 ];\n"
        'qcom,mdss-dsi-on-command-state = "dsi_lp_mode";\n'
        "qcom,mdss-dsi-reset-sequence = <1 20>, <0 2>;\n",
    ),
    "Qualcomm decompiled": (
        "qualcomm",
        "qcom,mdss-dsi-on-command = <0x39010000 0x3b1 0x12340501 0x7800 0x2110005 0x1000000 "
        "0x22900>;\n",
    ),
    "Unisoc": (
        "rockchip",
        "sprd,initial-command = [ 39 00 00 03 B1 12 34 05 78 00 01 11 05 00 00 01 29 ];\n",
    ),
    "Linux": (
        "linux",
        "static int abc_on(struct abc *abc)\n{\n"
        "\tstruct mipi_dsi_multi_context ctx = { .dsi = abc->dsi };\n\n"
        "\tmipi_dsi_dcs_write_seq_multi(&ctx, 0xb1,\n\t\t0x12, 0x34);\n"
        "\tmipi_dsi_dcs_exit_sleep_mode_multi(&ctx);\n\tmipi_dsi_msleep(&ctx, 120);\n"
        "\tmipi_dsi_dcs_write_seq_multi(&ctx, MIPI_DCS_SET_DISPLAY_ON);\n"
        "\treturn ctx.accum_err;\n}\n",
    ),
    "older Linux": (
        "linux",
        "#define PAGE(dsi, n) \\\n\tmipi_dsi_dcs_write_seq(dsi, 0xb1, 0x12, n)\n"
        "static int abc_on(struct mipi_dsi_device *dsi)\n{\n\tint ret;\n\tPAGE(dsi, 0x34);\n"
        "\tret = mipi_dsi_dcs_exit_sleep_mode(dsi);\n\tif (ret < 0) {\n"
        '\t\tdev_err(dev, "no: %d\\n", ret);\n\t\treturn ret;\n\t}\n'
        "\tusleep_range(120000, 121000);\n\treturn mipi_dsi_dcs_set_display_on(dsi);\n}\n",
    ),
    "panel-mipi-dbi": (
        "panel-mipi-dbi",
        "command 0xB1 18 0b110100 # power\ncommand 0x11\ndelay 120\ncommand 0x29\n",
    ),
    "CircuitPython": (
        "circuitpython",
        '_INIT = (\n    b"\\xB1\\x82\\x124\\x00"  # a plain 4 is 34h\n    b"\\x11\\x80x"\n'
        "    b')\\x80\\0'\n)\n",
    ),
    "CircuitPython e-paper": (
        "circuitpython-epaper",
        '_START = b"\\xB1\\x00\\x02\\x12\\x34\\x11\\x80\\x00\\x78\\x29\\x00\\x00"\n'
        "EPaperDisplay(bus, _START, two_byte_sequence_length=True)\n",
    ),
    "ESPHome": (
        "esphome",
        "display:\n  - platform: mipi_dsi\n    init_sequence:\n      - [0xB1, 0x12,\n         52]\n"
        "      - 0x11\n      - delay 120ms\n      - [0x29]\n  - platform: other\n",
    ),
    "CSV": (
        "csv",
        'Name,Address,Data,Delay (ms)\n"Power, main",B1,"12 34",\nWake,11,,120\nOn,29,,\n',
    ),
    "pasted sheet": (
        "csv",
        "Register\tP1\tP2\tComment\n0xB1\t0x12\t0x34\tpower\n0x11\t\t\t\nDelay\t120ms\n\t\t\t\n0x29\n",
    ),
    "sheet with a row for each parameter": (
        "csv",
        "地址;数据\nRB1h;12h\n;34h\nR11h;\n延时;120ms\nR29h;-\n",
    ),
    "sheet with no header": ("csv", "B1,12,34\n11\ndelay,120ms\n29\n"),
}


@pytest.fixture
def server(shared_server):
    return shared_server


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_is_detected_and_read_with_no_finding(server, dialect):
    name, source = DIALECTS[dialect]
    for given in (None, name):
        result = convert(server, source, given)
        assert (result.steps, result.doubts, result.summary["format"]) == (STEPS, [], name)


def test_binary_panel_mipi_dbi(server):
    file = b"MIPI DBI" + bytes(7) + bytes.fromhex("01 B1021234 1100 000178 2900")
    assert convert(server, file).steps == STEPS
    cut = convert(server, file[:-1] + b"\x05")
    assert cut.rules == {"import.length-mismatch"}
    with pytest.raises(CallError, match="version 1"):
        convert(server, file.replace(b"\x01", b"\x02", 1))


@pytest.mark.parametrize(
    "source",
    [
        "SSD_SEND(0x11,0xB1,0x12,0x34);SSD_SEND(0x10,0x11);Delayms(120);SSD_SEND(0x10,0x29);",
        "Generic_Long_Write_2P(0xB1,0x12,0x34);Generic_Short_Write_NP(0x11);Delayms(120);"
        "Generic_Short_Write_NP(0x29);",
        "MipiWrite(0x29,0xB1,0x12,0x34);MipiWrite(0x29,0x11);Delayms(120);MipiWrite(0x29,0x29);",
        "panel-init-sequence = [ 29 00 03 B1 12 34 23 78 01 11 29 00 01 29 ];",
    ],
)
def test_generic_packets_stay_generic(server, source):
    assert convert(server, source).steps == GENERIC


FULL_WIDTH = str.maketrans("(),;", "（），；")
SAVED_AS = {
    "GBK": lambda text: f"// 初始化代码\n{text}".encode("gbk"),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "full-width": lambda text: text.translate(FULL_WIDTH).encode("gbk"),
    "upper case": str.upper,
    "lower case": str.lower,
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_files_as_they_are_saved(server, way):
    for dialect in ("text", "SSD_Number", "R lines", "MediaTek rows alone", "Rockchip", "CSV"):
        assert convert(server, SAVED_AS[way](DIALECTS[dialect][1])).steps == STEPS, dialect


@pytest.mark.parametrize(
    "title",
    [
        "Panel init code (rev 2)",
        "Vendor's settings:",
        "初始化 V1.0,",
        "Panel command and data list",
    ],
)
def test_a_title_is_reported_and_costs_no_step(server, title):
    for dialect in (
        "text",
        "regw",
        "SSD_SEND",
        "R lines",
        "MediaTek rows alone",
        "e-paper demo",
        "CSV",
    ):
        result = convert(server, f"{title}\n{DIALECTS[dialect][1]}")
        assert (result.steps, result.lines("import.not-understood")) == (STEPS, [1]), dialect


def test_a_title_that_could_be_a_header_does_not_make_code_a_sheet(server):
    assert convert(server, "Init, command, data\n" + DIALECTS["SSD_SEND"][1]).steps == STEPS


# The source, its steps, and the rule and lines of its only finding.
DOUBTS = [
    ("W_COM(1);\nFrob(2);\nW_COM(3);\nNicate();", "cmd 01; cmd 03", "not-understood", [2, 4]),
    ("W_COM(1);\nREG[2] = 5;\nLCD_PWR = 1;", "cmd 01", "not-understood", [2, 3]),
    ("W_COM(1);\nW_COM(2,3;\nW_COM(4);", "cmd 01; cmd 04", "not-understood", [2]),
    ("W_COM(1);\n/* never closed\nW_COM(4);", "cmd 01", "not-understood", [2]),
    ("W_COM(1);\nDelay(20);", "cmd 01; delay 20ms", "delay-unit", [2]),
    ("regw 0x01\ndelay 20", "cmd 01; delay 20ms", "delay-unit", [2]),
    ("cmd,data,delay\n0x01,,20", "cmd 01; delay 20ms", "delay-unit", [2]),
    ("W_COM(1);\nW_COM(2);\nW_DATA(width);\nW_DATA(3);", "cmd 01", "command-lost", [3]),
    ("W_COM(1);\nW_COM(2, 0x100);", "cmd 01", "command-lost", [2]),
    ("R01\nR02 1G", "cmd 01", "command-lost", [2]),
    ("address,data\n0x01,\n0x02,1.00E+00", "cmd 01", "command-lost", [3]),
    ("\nSSD_Number(3);\nSSD_CMD(1);\nSSD_PAR(2);", "cmd 01 02", "length-mismatch", [2]),
    ("DSI_CMD(1,1);DSI_PA(2);\nDSI_CMD(1,3);", "cmd 01 02; cmd 03", "length-mismatch", [1]),
    ("GP_COMMAD_PA(1);SPI_WriteData(1);SPI_WriteData(2);", "cmd 01 02", "length-mismatch", [1]),
    ("DCS_Long_Write_3P(1,2,3);", "cmd 01 02 03", "length-mismatch", [1]),
    ("mipi.write 0x15 1 2 3", "cmd 01 02 03", "length-mismatch", [1]),
    ("{1,1,{2,3}},\n{4,2,{5}},", "cmd 01 02; cmd 04 05 00", "length-mismatch", [1, 2]),
    ("{1,(uint8_t[]){2,3},1,0},", "cmd 01 02", "length-mismatch", [1]),
    ("cmd,len,data\n0x01,2,0x05", "cmd 01 05", "length-mismatch", [2]),
    (
        "panel-init-sequence = [\n15 00 02 01 02\n39 00 04 03 04 05\n15 00 02 06 07\n];",
        "cmd 01 02; cmd 06 07",
        "length-mismatch",
        [3],
    ),
    ("MipiWrite(0x39,1,2);", "cmd 01 02", "packet-type", [1]),
    ("W_COM(0xB101,5);", "cmd B1 01 05", "assumed", [1]),
    ("SSD_SEND(0x11,0);\nSSD_SEND(0xB1,2);", "cmd 11 00; cmd B1 02", "assumed", [2]),
    ("regw 11", "cmd 0B", "assumed", [1]),
    ("regw 0x51 0 0 0xFF", "cmd 51 00 00 FF", "assumed", [1]),
    ("cmd,data\n11,20", "cmd 11 20", "assumed", [2]),
    ("cmd,data\n177,20", "cmd B1 14", "assumed", [2]),
    ("39 00 03 B1 12 34\n05 78 01 11\n05 00 01 29", STEPS, "assumed", [1]),
    ("u8 init[] = {2, 0xB1, 5, 1, 0x29, 0};", "cmd B1 05; cmd 29", "assumed", [1]),
    ("W_COM(1);\n#ifdef BIST\nW_COM(2);\n#endif", "cmd 01", "condition", [2]),
    ("#if HAS_DSI\nW_COM(1);\n#endif", "cmd 01", "condition", [1]),
    ("W_COM(1);\nfor (i = 0; i < n; i++)\n W_COM(2);", "cmd 01", "condition", [2]),
    ("if (fast)\n W_COM(1);\nelse\n W_COM(2);", "cmd 01", "condition", [1]),
    ("{1,0,{}},\n{REGFLAG_END_OF_TABLE,0,{}},\n{2,0,{}},", "cmd 01", "left-out", [3]),
    ("page,cmd,data\n1,0x02,0x03", "cmd 02 03", "left-out", [1]),
    (
        "SPI_WriteCmd(0xB7);SPI_WriteData(0x50);SPI_WriteData(0);\n"
        "GP_COMMAD_PA(1);SPI_WriteData(0x11);",
        "cmd 11",
        "left-out",
        [1],
    ),
    ("# nothing yet\n", "", "empty", [0]),
    ("JDEVB_HBP(40);\nJDEVB_DOTCLK(51.2);\nW_COM(1);", "cmd 01", "jig-setting", [1]),
    ('S = b"\\x11\\x80\\xff\\x29\\x00"', "cmd 11; delay 500ms; cmd 29", "implied-delay", [1]),
]


@pytest.mark.parametrize(("source", "steps", "rule", "lines"), DOUBTS, ids=range(len(DOUBTS)))
def test_nothing_is_dropped_or_guessed_silently(server, source, steps, rule, lines):
    result = convert(server, source)
    assert (result.steps, result.rules) == (steps, {f"import.{rule}"})
    assert result.lines(f"import.{rule}") == lines


@pytest.mark.parametrize(
    ("separator", "cell", "delay", "is_doubtful"),
    [
        (",", "5E-01", "500us", False),
        (";", "0,500", "500us", False),
        (";", "1 200", "1200ms", False),
        (",", '"1,200.5"', "1200500us", False),
        (",", "1.200", "1200us", False),
        (",", '"1,200"', "1200ms", True),
        (";", "1.200", "1200ms", True),
        (";", "1,200", "1200us", True),
    ],
)
def test_delays_as_spreadsheets_write_them(server, separator, cell, delay, is_doubtful):
    rows = [
        ["Name", "Address", "Data", "Delay (ms)"],
        ["", "0x11", "", cell],
        ["Total", "", "", cell],
    ]
    result = convert(server, "\n".join(separator.join(row) for row in rows))
    assert (result.steps, result.lines("import.not-understood")) == (f"cmd 11; delay {delay}", [3])
    assert ("import.assumed" in result.rules) == is_doubtful


def test_regw_over_i2c_joins_the_parameters(server):
    """The example of the VX049FHP's specification, 7.2.5."""
    result = convert(server, "regw 0x51 0x00 0x00 0xFF\nregw 0x51 0x01 0x00 0x01\n", "regw-i2c")
    assert (result.steps, result.findings) == ("cmd 51 FF 01", [])
    assert convert(server, "regw 0xF2 0x2F 0 1", "regw-i2c").steps == "cmd 65 2F; cmd F2 01"


@pytest.mark.parametrize(
    ("source", "code", "words"),
    [
        ("cmd 11\ndealy 5ms\ncmd 29", "invalid_argument", 'line 2.*did you mean "delay"'),
        ("cmd 11\ndelay 5", "invalid_argument", "line 2.*unit"),
        ("cmd 1FF", "invalid_argument", "line 1.*00 to FF"),
        ("Dear customer,\nplease find it attached.", "invalid_argument", "no command.*line 1"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(32)), "invalid_argument", "PNG picture"),
        ("cmd 10 FF*99999999999", "resource_exhausted", "16 MiB"),
        ("W_COM(1);Delayms(4000000);", "resource_exhausted", "delay limit"),
        (
            "".join(f"void f{n}(void){{W_COM(1);}}\n" for n in range(1001)),
            "resource_exhausted",
            "1000",
        ),
    ],
    ids=range(8),
)
def test_refusals_name_the_cause(server, source, code, words):
    with pytest.raises(CallError, match=words) as refusal:
        convert(server, source)
    assert refusal.value.code == code


def test_an_unknown_format_lists_the_known(server):
    with pytest.raises(CallError, match=r"can be read.*rockchip.*vcd"):
        convert(server, "cmd 11", "word")
    with pytest.raises(CallError, match=r"can be written.*rockchip"):
        convert(server, "cmd 11", to="saleae")


@pytest.mark.parametrize(
    "code",
    [
        "void init(void) { W_COM(1); init(); }",
        "#define A A B\n#define B A\nW_COM(1); A;",
        "W_COM(1);" + "{" * 500 + "W_COM(2);" + "}" * 500,
        "W_COM(1); W_COM(" + "(" * 500 + "2" + ")" * 500 + ");",
        "void other(void) { W_COM(1); for (i = 0; i < 1; ) x = 0; }",
    ],
    ids=range(5),
)
def test_code_that_never_ends_is_cut_off_with_a_finding(server, code):
    result = convert(server, code)
    assert result.steps == "cmd 01"
    assert result.findings
