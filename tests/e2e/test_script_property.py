"""No silent misreading: the import of a generated driver is right, or it reports an error.

Each writer below spells a random sequence in one style. Some styles are those of known libraries,
and some are invented, so that the reader has to follow their loop or refuse them.
"""

import random

import pytest
from harness import CallError
from scripts import convert

SEEDS = range(16)


def sequence_for(chance):
    """Opcode, parameters and the delay after. No opcode is one of the layouts' marks."""
    return [
        (
            chance.randrange(1, 0xFE),
            [chance.randrange(256) for _ in range(chance.choice([0, 1, 1, 2, 3, 6]))],
            chance.choice([0, 0, 0, 5 * chance.randrange(1, 25)]),
        )
        for _ in range(chance.randrange(4, 12))
    ]


def text_form(sequence):
    return "; ".join(
        "cmd " + bytes([opcode, *data]).hex(" ").upper() + (f"; delay {ms}ms" if ms else "")
        for opcode, data, ms in sequence
    )


def hexes(values):
    return ", ".join(f"0x{value:02X}" for value in values)


def array(records, name="panel_init_table"):
    rows = "".join(f"  {hexes(record)},\n" for record in records)
    return f"static const uint8_t {name}[] = {{\n{rows}}};\n"


def flagged(sequence):
    return [[c, len(d) | (0x80 if ms else 0), *d, *([ms] if ms else [])] for c, d, ms in sequence]


def calls(sequence, command, wait, end=";"):
    return "".join(
        f"    {command(c, d)}{end}\n" + (f"    {wait(ms)}{end}\n" if ms else "")
        for c, d, ms in sequence
    )


def function(body, name="lcd_init"):
    return f"void {name}(void)\n{{\n{body}}}\n"


def delay_ms(ms):
    return f"delay_ms({ms})"


def plain_call(opcode, data):
    return f"write_cmd({hexes([opcode, *data])})"


def counted(sequence):
    return array([[len(sequence)], *flagged(sequence)])


def lovyan(sequence):
    return array([*flagged(sequence), [0xFF, 0xFF]])


def ff_delay(sequence):
    records = [r for c, d, ms in sequence for r in [[c, len(d), *d], [0xFF, ms]][: 2 if ms else 1]]
    return array([*records, [0xFE]])


def own_layout(sequence):
    """A layout of no library: the delay in fives, the count, the command, the parameters."""
    return array([[ms // 5, len(d), c, *d] for c, d, ms in sequence])


def own_loop(sequence):
    return own_layout(sequence) + function(
        "const uint8_t *p = panel_init_table;\n"
        "while (p < panel_init_table + sizeof panel_init_table) {\n"
        "  uint8_t pause = *p++, n = *p++;\n  write_cmd(*p++);\n"
        "  while (n--) write_data(*p++);\n  delay_ms(pause * 5);\n}\n"
    )


def loop_against_the_habit(sequence):
    """It fits CircuitPython's layout exactly, but its loop counts the delay in fives."""
    return array(flagged([(c, d, ms // 5) for c, d, ms in sequence])) + (
        "void send_list(const uint8_t *list, size_t size) {\n"
        "  for (size_t i = 0; i < size;) {\n    uint8_t n = list[i + 1] & 0x7F;\n"
        "    send_command(list[i], &list[i + 2], n);\n"
        "    if (list[i + 1] & 0x80) delay_ms(5 * list[i++ + 2 + n]);\n    i += 2 + n;\n  }\n}\n"
    )


def swapped_rows(sequence):
    rows = "".join(f"{{{c}, {ms}, {{{hexes(d)}}}, {len(d)}}},\n" for c, d, ms in sequence)
    return f"const struct step init_steps[] = {{\n{rows}}};\n"


def named_rows(sequence):
    return "struct step { u8 cmd; u8 delay; u8 data[8]; u8 len; };\n" + swapped_rows(sequence)


def rows_and_loop(sequence):
    return (
        "struct step { u8 a, b, c[8], d; };\n"
        + swapped_rows(sequence)
        + function(
            "for (const struct step *s = init_steps; s < init_steps + ARRAY_SIZE(init_steps); s++)"
            "{ mipi_dsi_dcs_write(dsi, s->a, s->c, s->d); msleep(s->b); }\n"
        )
    )


def helper_and_caller(sequence):
    helper = function(calls(sequence[1:-1], plain_call, delay_ms), "panel_init_sequence")
    first, last = (calls([step], plain_call, delay_ms) for step in (sequence[0], sequence[-1]))
    return helper + function(f"{first}panel_init_sequence();\n{last}", "panel_prepare")


def bare_spi(sequence):
    def send(opcode, data):
        return f"put({opcode}, (uint8_t[]){{{hexes(data or [0])}}}, {len(data)})"

    return (
        "static void put(uint8_t first, const uint8_t *rest, int count) {\n"
        "  gpio_put(PIN_DC, 0); spi_write_blocking(spi0, &first, 1);\n"
        "  gpio_put(PIN_DC, 1); spi_write_blocking(spi0, rest, count);\n}\n"
    ) + function(calls(sequence, send, delay_ms))


def counted_arguments(sequence):
    def send(opcode, data):
        return f"write_cmd({', '.join([hex(opcode), str(len(data)), *map(hex, data)])})"

    return "void write_cmd(u8 cmd, int len, ...) { }\n" + function(calls(sequence, send, delay_ms))


def last_through(call):
    def write(sequence):
        body = calls(sequence[:-1], plain_call, delay_ms)
        return function(body + calls(sequence[-1:], lambda c, d: call(hexes([c, *d])), delay_ms))

    return write


def bit_by_bit(sequence):
    shift = "void shift(u8 b, ...) { for (int i = 0; i < 8; i++) { SDA = b >> 7; b <<= 1; } }\n"
    return shift + last_through(lambda values: f"shift({values})")(sequence)


def python_loop(sequence):
    rows = "".join(f"    ({c}, {bytes(d)!r}, {ms}),\n" for c, d, ms in sequence)
    return (
        f"import time\nSTEPS = (\n{rows})\nclass Panel:\n    def init(self):\n"
        "        for command, data, pause in STEPS:\n"
        "            self.write_cmd(command, data)\n"
        "            if pause:\n                time.sleep(pause / 1000)\n"
    )


def rust(sequence):
    body = calls(
        sequence,
        lambda c, d: f"di.write_raw({c}, &[{hexes(d)}])?",
        lambda ms: f"delay.delay_us({ms}_000)",
    )
    return f"fn init(di: &mut DI, delay: &mut D) -> Result<(), E> {{\n{body}    Ok(())\n}}\n"


# The code says all, so nothing but the right steps will do.
READABLE = [
    own_loop,
    loop_against_the_habit,
    named_rows,
    rows_and_loop,
    helper_and_caller,
    bare_spi,
    counted_arguments,
    python_loop,
    rust,
]
# Two layouts may fit, but that is rare.
GUESSED = [counted, lovyan, ff_delay]
UNREADABLE = {
    "a layout of no library": own_layout,
    "rows in another order": swapped_rows,
    "an unknown call": last_through(lambda values: f"frob({values})"),
    "a call through a pointer": last_through(lambda values: f"(*ops->hook)({values})"),
    "a result that is dropped": last_through(lambda values: "(void)finish(ctx)"),
    "a list from elsewhere": last_through(lambda values: "_bus->play(_steps, _size)"),
    "a value after the array": last_through(lambda v: f"write_cmd(1, (u8[]){{{v}}}, 1, 10)"),
    "an address before the bytes": last_through(lambda v: f"i2c_write_reg(0x3C, 0, {v})"),
    "a harmless name with bytes": last_through(lambda values: f"get_ready({values})"),
    "a broken statement": last_through(lambda values: f"write_cmd({values}"),
    "an open bound": last_through(lambda values: f"for (i = 0; i < n; i++) write_cmd({values})"),
    "bit by bit": bit_by_bit,
}


def outcomes(server, write):
    for seed in SEEDS:
        sequence = sequence_for(random.Random(seed))
        source = write(sequence)
        try:
            result = convert(server, source)
        except CallError as refusal:
            assert refusal.code == "invalid_argument", source
            yield "error"
            continue
        if any(finding["severity"] == "SEVERITY_ERROR" for finding in result.findings):
            yield "error"
        else:
            assert result.steps == text_form(sequence), source
            yield "right"


@pytest.mark.parametrize("write", READABLE)
def test_code_that_says_all_is_read_rightly(shared_server, write):
    assert set(outcomes(shared_server, write)) == {"right"}


@pytest.mark.parametrize("write", GUESSED)
def test_a_guessed_layout_is_right_or_an_error(shared_server, write):
    assert list(outcomes(shared_server, write)).count("right") >= 0.8 * len(SEEDS)


@pytest.mark.parametrize("style", UNREADABLE)
def test_what_cannot_be_read_is_an_error(shared_server, style):
    assert set(outcomes(shared_server, UNREADABLE[style])) == {"error"}
