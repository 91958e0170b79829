"""Drivers for small boards, whose variants, pins and extra commands are easily lost."""

import pytest
from harness import CallError
from scripts import convert, errors_of, read


@pytest.fixture
def server(shared_server):
    return shared_server


def init(body):
    return f"void init(void) {{\n{body}\n}}\n"


def variants(first, second):
    return f"#if defined(UPRIGHT)\n{first}\n#elif defined(TURNED)\n{second}\n#endif\n"


ROWS = variants("{0x36, {0x00}, 1},", "{0x36, {0x60}, 1},") + "{0x29, {0}, 0},"
TABLE = f"struct row init_rows[] = {{\n{ROWS}\n}};\n"
PLAYER = "for (int i = 0; i < 2; i++) W_COM(init_rows[i].cmd, init_rows[i].data, init_rows[i].len);"
PARAMETER = "W_COM(0x36);\n" + variants("W_DATA(0);", "W_DATA(0x60);") + "W_COM(0x29);"
UNCHOSEN = {
    "a parameter": init(PARAMETER),
    "in a helper": f"void turn(void) {{\n{PARAMETER}\n}}\n" + init("turn();"),
    "a row": TABLE,
    "a row of a table that is played": TABLE + init(PLAYER),
    "only #error is left": init(
        "#ifdef UPRIGHT\nW_COM(0x36, 0);\n#else\n#error no rotation\n#endif\nW_COM(0x29);"
    ),
}


@pytest.mark.parametrize("case", UNCHOSEN)
def test_variants_must_be_chosen(server, case):
    assert any("-D UPRIGHT" in error for error in errors_of(read(server, UNCHOSEN[case])))
    chosen = read(server, UNCHOSEN[case], "UPRIGHT=1")
    assert (chosen.steps, errors_of(chosen)) == ("cmd 36 00; cmd 29", [])


@pytest.mark.parametrize(
    "source",
    [
        init("#ifdef INVERTED\nW_COM(0x21);\n#endif\nW_COM(0x29);"),
        init(variants("x = 1;", "x = 2;") + "W_COM(0x29);"),
        f"void sleep_in(void) {{\n{PARAMETER}\n}}\n" + init("W_COM(0x29);"),
    ],
    ids=["an option", "no bytes", "another function"],
)
def test_other_conditions_are_no_error(server, source):
    result = convert(server, source)
    assert (result.steps, errors_of(result)) == ("cmd 29", [])


def driver_of(table):
    return f"struct row {table}[] = {{{{0x3A, {{0x55}}, 1}}, {{0x29, {{0}}, 0}}}};\n" + init(
        "W_COM(1);" + PLAYER.replace("init_rows", table) + "W_COM(0x36, MY_MODE);"
    )


def test_a_table_does_not_hide_the_rest_of_its_function(server):
    result = convert(server, driver_of("init_rows"))
    assert result.steps == "cmd 01; cmd 3A 55; cmd 29"
    assert "-D MY_MODE" in errors_of(result)[0]


def test_the_table_of_an_esp_idf_driver_is_taken_alone(server):
    result = convert(server, driver_of("vendor_specific_init_default"))
    assert (result.steps, errors_of(result)) == ("cmd 3A 55; cmd 29", [])
    assert "import.left-out" in result.rules


@pytest.mark.parametrize("pin", ["lcd_pinRST", "pinReset", "lcdRstPin"])
def test_a_reset_pin_in_mixed_case(server, pin):
    pulse = f"gpio_put({pin}, 0); sleep_ms(5); gpio_put({pin}, 1);"
    result = convert(server, init(f"gpio_set_dir({pin}, GPIO_OUT); {pulse} W_COM(0x11);"))
    assert (result.steps, result.findings) == ("reset low; delay 5ms; reset high; cmd 11", [])


@pytest.mark.parametrize(
    "source",
    [
        init("GPIO_ResetBits(GPIOA, LCD_RST_PIN); GPIO_SetBits(GPIOA, LCD_RST_PIN); W_COM(1);"),
        init("nrf_gpio_pin_clear(LCD_RST); nrf_gpio_pin_set(LCD_RST); W_COM(1);"),
        "#define LCD_RES_Clr() GPIO_ResetBits(GPIOA, GPIO_Pin_2)\n"
        "#define LCD_RES_Set() GPIO_SetBits(GPIOA, GPIO_Pin_2)\n"
        + init("LCD_RES_Clr(); LCD_RES_Set(); W_COM(1);"),
    ],
    ids=["STM32", "nRF", "macros"],
)
def test_calls_that_have_the_level_in_their_name(server, source):
    result = convert(server, source)
    assert (result.steps, result.findings) == ("reset low; reset high; cmd 01", [])


def test_a_reference_changes_the_callers_variable(server):
    helper = "void swap_colours(uint8_t &mode, uint8_t bit) { mode |= bit; bit = 0; }\n"
    body = "uint8_t m = 0x40, bit = 8; swap_colours(m, bit); W_COM(0x36, m, bit);"
    assert convert(server, helper + init(body)).steps == "cmd 36 48 08"


@pytest.mark.parametrize(
    "code",
    [
        "*(volatile uint16_t *)0x60020000 = 0x55;",
        "uint16_t words[] = {0x12, 0x34}; W_DATA((uint8_t *)words, 2);",
    ],
)
def test_bytes_that_depend_on_the_board_are_an_error(server, code):
    assert errors_of(convert(server, init(f"W_COM(1); W_COM(0x3A); {code}")))


@pytest.mark.parametrize("call", ["gpio_put(touchRstPin, 0)", "gpio_reset_pin(0)"])
def test_other_pins_do_not_reset_the_panel(server, call):
    assert convert(server, init(f"{call}; W_COM(0x11);")).steps == "cmd 11"


def test_the_memory_of_an_oled_is_not_joined_to_its_last_command(server):
    opcodes = ["AE", "D5", "80", "A8", "3F", "8D", "14", "A1", "C8", "AF", "B0", "00", "10"]
    commands = "".join(f"WriteCmd(0x{opcode});" for opcode in opcodes)
    page = "for (int i = 0; i < 128; i++) WriteData(0xAE);"
    result = convert(server, init(f"{commands} {page} WriteCmd(0xB1); {page}"))
    assert result.steps.endswith("cmd 10; data AE*128; cmd B1; data AE*128")


def test_one_item_of_an_array_is_no_wrong_length(server):
    result = convert(server, init("u8 modes[] = {0x48, 0x28}; W_COM(0x36, (void *)&modes[0], 1);"))
    assert (result.steps, result.findings) == ("cmd 36 48", [])


MICROPYTHON = """
class Display:
    def __init__(self, spi, width, dc=None, reset=None):
        if dc is None:
            raise ValueError("no D/C pin")
        if width not in (240, 320):
            raise ValueError("unknown size")
        if reset:
            reset.on()
        self.write_cmd(0x11)
        sleep(.05)
"""


def test_a_list_that_lost_an_item_is_not_sent_whole(server):
    source = "def init():\n  write_cmd(1)\n  d = [1, 2]\n  del d[0]\n  write_cmd(4, d)\n"
    result = convert(server, source)
    assert (result.steps, result.lines("import.command-lost")) == ("cmd 01", [5])


def test_a_python_driver_that_checks_its_arguments(server):
    result = read(server, MICROPYTHON, "width=240")
    assert (result.steps, errors_of(result)) == ("reset high; cmd 11; delay 50ms", [])
    with pytest.raises(CallError, match=r"raises an exception.*-D NAME=VALUE"):
        read(server, MICROPYTHON, "width=7")


@pytest.mark.parametrize(
    ("name", "files"),
    [("ST7735_FRMCTR1", '"st7735.h"'), ("FRAME_RATE", '"board_hal.h" or "st7735.h"')],
)
def test_the_likely_header_is_named(server, name, files):
    includes = '#include "string.h"\n#include "board_hal.h"\n#include "st7735.h"\n'
    result = convert(server, includes + init(f"W_COM(0x11); W_COM({name}, 1);"))
    assert errors_of(result)[0].endswith(f"which may be {files}.")
    assert result.summary["missingFiles"] == ["board_hal.h", "st7735.h"]


def python_init(*lines):
    return "def init():\n" + "".join(f"  {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("source", "steps"),
    [
        (python_init("a = [1]", "b = a", "b += [2]", "write_cmd(4, a)"), "cmd 04 01 02"),
        (python_init("a = (1,)", "b = a", "b += (2,)", "write_cmd(4, a)"), "cmd 04 01"),
        (
            python_init("a = bytearray(3)", "v = memoryview(a)[1:]", "v[0] = 7", "write_cmd(4, a)"),
            "cmd 04 00 07 00",
        ),
        (
            python_init(
                "a = bytearray(2)", "b = bytes(memoryview(a))", "a[0] = 7", "write_cmd(4, b)"
            ),
            "cmd 04 00 00",
        ),
        (
            "struct s { unsigned a : 2; };\n" + init("struct s x = {1}; x.a = 7; W_COM(4, x.a);"),
            "cmd 04 03",
        ),
        (
            "struct s { int a; };\n" + init("struct s x, y; x.a = 1; y.a = 2; W_COM(4, x.a, y.a);"),
            "cmd 04 01 02",
        ),
    ],
)
def test_shared_and_narrow_values_are_as_the_language_has_them(server, source, steps):
    result = read(server, source)
    assert (result.steps, errors_of(result)) == (steps, [])


UNION = "union u { uint8_t all; struct { uint8_t low : 4, high : 4; } bits; };\n"


@pytest.mark.parametrize(
    "source",
    [
        UNION + init("union u x; x.all = 0; x.bits.high = 1; W_COM(1); W_COM(4, x.all);"),
        UNION + init("union u x = {.bits = {1, 2}}; W_COM(1); W_COM(4, x.all);"),
        "void W_COM(int c) { put(c | 0x80); }\n" + init("W_COM(1); W_COM(2);"),
    ],
)
def test_bytes_that_cannot_be_known_are_an_error(server, source):
    assert errors_of(read(server, source))
