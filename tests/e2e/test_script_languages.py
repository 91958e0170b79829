"""What the reader follows in C, C++, Python and Rust, and how open values are settled."""

import pytest
from harness import CallError
from scripts import convert, errors_of, read


@pytest.fixture
def server(shared_server):
    return shared_server


def open_values(result):
    return {one["name"]: one.get("taken", "") for one in result.summary.get("openValues", [])}


def init(body):
    return f"void init(struct panel *ctx) {{\n{body}\n}}\n"


READ = {
    "a switch that falls through": (
        init("int n = 2; switch (n) { case 1: W_COM(1); case 2: W_COM(2); case 3: W_COM(3); break;"
             " default: W_COM(4); }"),
        "cmd 02; cmd 03",
    ),
    "members behind a pointer": (
        "static void set(struct panel *p) { p->mode = 0x60; }\n"
        + init("ctx->mode = 1; set(ctx); W_COM(0x36, ctx->mode | 8);"),
        "cmd 36 68",
    ),
    "results, goto and narrow types": (
        "static u8 twice(u8 n) { return 2 * n; }\n"
        + init("u8 v = ~0x0F; if (v == 0xF0) goto on; W_COM(1); on: W_COM(2, twice(0x81), v);"),
        "cmd 02 02 F0",
    ),
    "an inner variable that hides an outer": (
        init("for (int i = 0; i < 2; i++) { for (int i = 5; i < 6; i++) W_COM(i); W_DATA(i); }"),
        "cmd 05 00; cmd 05 01",
    ),
    "a statement macro that pastes names": (
        "#define REG_A 0x70\n#define RUN(r, ...) ({ const u8 b[] = {__VA_ARGS__}; "
        "for (int k = 0; k < sizeof b; k++) W_COM(REG_##r + k, b[k]); })\n" + init("RUN(A, 7, 8);"),
        "cmd 70 07; cmd 71 08",
    ),
    "a macro that counts its arguments": (
        "#define write_reg(p, ...) p->ops.write_register(p, sizeof((int[]){__VA_ARGS__}) / "
        "sizeof(int), __VA_ARGS__)\n" + init("write_reg(ctx, 0xC1, 0x11);"),
        "cmd C1 11",
    ),
    "a word that is sent as two bytes": (
        "void LCD_WR_DATA(u16 v) { put(v >> 8); put(v); }\n" + init("W_COM(0x2A); LCD_WR_DATA(5);"),
        "cmd 2A 00 05",
    ),
    "0 as a pointer to no parameters": (
        "const row_t rows[] = {{0x11, 0, 0, 5}, {.cmd = 0x29}};\n"
        + init("mipi_dsi_dcs_write(dsi, 1, 0, 0); for (int i = 0; i < 2; i++)"
               " io_tx_param(io, rows[i].cmd, rows[i].data, rows[i].data_bytes);"),
        "cmd 01; cmd 11; cmd 29",
    ),
    "a tag after the byte": (
        "OLED_WR_Byte(0xAE, OLED_CMD); OLED_WR_Byte(0x07, OLED_DATA);",
        "cmd AE 07",
    ),
    "the constant of the nearest class": (
        "namespace a::b { struct Base { static constexpr int W = 1, H = 2; };\n"
        "struct Other { static constexpr int W = 9; };\n"
        "class Own : public Base { static const int W = 3; void init(); }; }\n"
        "void Own::init() { this->writeCommand(0x61); writeData(W); writeData(Base::H); }",
        "cmd 61 03 02",
    ),
    "a constructor that is only declared": (
        "class G { G(int w); };\nG::G(int w) { W_COM(w); }\n" + init("W_COM(1);"),
        "cmd 01",
    ),
    "frames with no D/C pin": (
        "void put(u8 *b, int n) { CS_LOW(); HAL_SPI_Transmit(&h, b, n, 9); CS_HIGH(); }\n"
        + init("u8 b[2]; b[0] = 6; put(b, 1); b[0] = 1; b[1] = 0x10; put(b, 2);"),
        "cmd 06; cmd 01 10",
    ),
    "a cascade, by master and slave": (
        init("_writeCommandToBoth(1); _writeCommandToSlave(2); _writeDataToSlave(3); "
             "_writeCommandToMaster(4);"),
        "cmd 01; chip 1; cmd 02 03; chip 0; cmd 04",
    ),
    "a cascade, by number": (
        init("E_WriteCMD(1); E_WriteCMD2(2); E_WriteCMD1(3); E_WriteCMD(4);"),
        "cmd 01; chip 1; cmd 02; chip 0; cmd 03; chip both; cmd 04",
    ),
    "DCS names with no header": (
        init("W_COM(ST7789_SLPOUT); W_COM(TFT_MADCTL, MADCTL_MX | MADCTL_BGR);"),
        "cmd 11; cmd 36 48",
    ),
    "fbtft's table": (
        "const s16 init_seq[] = {-1, 0xB1, 1, 2, -2, 300, -1, 0x29, -3};",
        "cmd B1 01 02; delay 300ms; cmd 29",
    ),
    "Arduino_GFX's table": (
        "const uint8_t ops[] = {BEGIN_WRITE, WRITE_C8_BYTES, 0xE0, 2, 5, 6, END_WRITE, DELAY, 9};",
        "cmd E0 05 06; delay 9ms",
    ),
    "u8g2's table": (
        "const uint8_t seq[] = {U8X8_DLY(5), U8X8_CA(0x0a8, 0x03f), U8X8_C(0x0af), U8X8_END()};",
        "delay 5ms; cmd A8 3F; cmd AF",
    ),
    "LovyanGFX's lists": (
        "struct P : Panel { const uint8_t *getInitCommands(uint8_t n) const override {\n"
        "static const uint8_t a[] = {0x11, CMD_INIT_DELAY, 255, 0xFF, 0xFF},\n"
        "b[] = {0x29, 0, 0xFF, 0xFF};\n"
        "switch (n) { case 0: return a; case 1: return b; default: return nullptr; } } };",
        "cmd 11; delay 500ms; cmd 29",
    ),
    "Adafruit's e-paper table": (
        "const uint8_t steps[] {4, 0, 0xFF, 10, 0x50, 1, 0x97, 0xFE};\n"
        + init("EPD_commandList(steps);"),
        "cmd 04; wait busy; delay 10ms; cmd 50 97",
    ),
    "Python": (
        "W = const(300)\nTURNS = {0: 0x48, 90: 0x28}\nclass Glass(Base):\n"
        "    wave = [1, 2] + [3] * 2\n"
        "    def __init__(self, turn=90):\n        self.turn = turn\n"
        "    def init(self):\n        send = self._command\n"
        "        for level in (0, 1):\n            self._rst(level)\n"
        "        send(b'\\x61', bytes([W // 256, W % 256]))\n"
        "        send(0x36, TURNS[self.turn] if 0 <= self.turn < 360 else 0)\n"
        "        send(0x20, self.wave[1:-1])\n        time.sleep(0.02)\n",
        "reset low; reset high; cmd 61 01 2C; cmd 36 28; cmd 20 02 03; delay 20ms",
    ),
    "Rust": (
        "const W: u32 = 648;\nenum Command { Power = 0x01, Size = 0x61 }\n"
        "impl<SPI> Epd<SPI> {\n  fn init(&mut self, spi: &mut SPI) -> Result<(), E> {\n"
        "    for i in 0..2 { self.cmd_with_data(spi, Command::Power, &[i; 2])?; }\n"
        "    let high = match W { 648 => (W >> 8) as u8, _ => 0 };\n"
        "    self.cmd_with_data(spi, Command::Size, &[high, W as u8])?;\n"
        "    di.write_command(SetDisplayOn)\n  }\n}\n",
        "cmd 01 00 00; cmd 01 01 01; cmd 61 02 88; cmd 29",
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", READ)
def test_what_is_followed(server, case):
    source, steps = READ[case]
    result = convert(server, source)
    assert (result.steps, errors_of(result)) == (steps, [])


ROTATED = init(
    "u8 mode;\nswitch (ctx->rotation) { case 90: mode = 0x28; break; default: mode = 0x48; }\n"
    "W_COM(0x36, mode);\nif (ctx->inverted) W_COM(0x21);\nif (!ctx->inverted) W_COM(0x20);\n"
    "W_COM(0xBA, lanes - 1);"
)


def test_open_values_are_listed_and_given(server):
    result = read(server, ROTATED)
    assert result.steps == "cmd 36 48; cmd 21"
    assert open_values(result) == {"rotation": "default", "inverted": "1", "lanes": ""}
    assert "-D rotation=" in result.findings[0]["message"]
    assert "-D lanes=" in errors_of(result)[0]
    given = read(server, ROTATED, "rotation=90", "inverted=false", "lanes=1 << 2")
    assert (given.steps, given.findings) == ("cmd 36 28; cmd 20; cmd BA 03", [])


def test_a_define_wins_over_the_file_and_one_that_does_nothing_is_reported(server):
    source = "#define LANES 4\n#define TWO 2\nconst int gain = 1;\nW_COM(1, LANES, gain);"
    result = read(server, source, "LANES=TWO", "gain=7", "LAENS=1")
    assert (result.steps, result.rules) == ("cmd 01 02 07", {"import.unused-define"})
    with pytest.raises(CallError, match="NAME=VALUE"):
        read(server, source, "ctx->lanes=2")


def test_a_call_that_sends_nothing_is_settled_by_its_name(server):
    source = init("frob(ctx); W_COM(1);")
    assert "attach --record" in errors_of(read(server, source))[0]
    assert read(server, source, "frob=0").findings == []


def test_a_driver_for_several_panels_takes_the_one_that_is_given(server):
    source = (
        "struct desc { u8 gain; };\nstruct panel { const struct desc *desc; };\n"
        "const struct desc small = {.gain = 1};\nconst struct desc large = {2};\n"
    ) + init("W_COM(0xC0, ctx->desc->gain);")
    result = read(server, source)
    assert (result.steps, open_values(result)) == ("cmd C0 01", {"desc": "small"})
    assert read(server, source, "desc=large").steps == "cmd C0 02"


def test_where_two_layouts_fit_it_asks(server):
    source = "const u8 init[] = {0x11, 0x80, 0x29, 0x80, 0x00};"
    with pytest.raises(CallError, match=r"Two layouts fit.*layout=plain.*layout=fixed_delay"):
        read(server, source)
    result = read(server, source, "layout=fixed_delay")
    assert result.steps == "cmd 11; delay 150ms; cmd 29; delay 150ms"


def test_a_table_of_other_data_is_no_init_code(server):
    source = "void cfg(void) { u8 t[][2] = {{1, 1}, {9, 9}}; for (i = 0; i < 2; i++) x = t[i][0]; }"
    assert convert(server, source + init("W_COM(0x11);")).steps == "cmd 11"


MODULES = {
    "Python": (
        "from pkg.regs import WAKE as W\nfrom . import size\nwrite_cmd(W, size.ROWS)\n",
        {"lib/pkg/regs.py": "WAKE = 0x11\nwrite_cmd(9)\n", "size.py": "ROWS = 4 * 2\n"},
    ),
    "Rust": (
        "mod regs;\nfn init(di: &mut D) { di.write_raw(Reg::Wake, &[regs::ROWS])?; }\n",
        {"regs.rs": "pub const ROWS: u8 = 8;\npub enum Reg { Nap = 0x10, Wake }\n"},
    ),
    "C": (
        '#include "regs.h"\n' + init('W_COM(WAKE);\n#include "rows.inc"'),
        {"regs.h": '#include "regs.h"\n#define WAKE 0x11\n', "rows.inc": "W_DATA(8);\n"},
    ),
}


@pytest.mark.parametrize("language", MODULES)
def test_further_files(server, language):
    source, files = MODULES[language]
    result = read(server, source, files=files)
    assert (result.steps, result.findings) == ("cmd 11 08", [])
    with pytest.raises(CallError, match=r'the file "regs\.\w+" is missing'):
        read(server, source)


def test_an_esphome_model_is_chosen_by_its_name(server):
    source = (
        "PAGE = 0xFE\nDriverChip('A', initsequence=((PAGE, 1), (2, 3)))\n"
        "DriverChip('B', initsequence=((0x61, 360 // 256), delay(5)))\n"
    )
    assert convert(server, source, sequence="B").steps == "cmd 61 01; delay 5ms"


@pytest.mark.parametrize(
    "code",
    [
        "def other():\n    write_cmd(1)\n    a = [0]\n    for i in range(99):\n        a = a + a\n"
        "    write_cmd(2, a)\n",
        "void other(void) { W_COM(1); again: goto again; }",
        "void other(void) { W_COM(1); W_COM(" + "1+" * 5000 + "1); }",
        "fn other() { di.write_raw(1, &[])?; " + "if true {" * 999 + "write_cmd(2)" + "}" * 1000,
    ],
    ids=["memory", "steps", "depth", "nesting"],
)
def test_work_is_bounded(server, code):
    result = convert(server, code)
    assert (result.steps, bool(errors_of(result))) == ("cmd 01", True)
