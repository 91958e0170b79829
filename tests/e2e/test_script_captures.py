"""Bus captures. The waveforms are drawn here, at one level change a microsecond."""

import base64
import io
import subprocess
import zipfile

import pytest
from harness import CallError
from PIL import Image
from scripts import convert, sigrok

COMMANDS = [b"\xb1\x12\x34", b"\x11", 120_000, b"\x29"]
STEPS = "cmd B1 12 34; cmd 11; delay 120ms; cmd 29"
BYTES_ONLY = "cmd B1 12 34; cmd 11; cmd 29"


@pytest.fixture
def server(shared_server):
    return shared_server


class Waves:
    def __init__(self, **levels):
        self.names = list(levels)
        self.now_us = 0
        self.changes = [(0, levels)]

    def set(self, **levels):
        self.now_us += 1
        self.changes.append((self.now_us, levels))

    def vcd(self, **renamed):
        ids = dict(zip(self.names, "!\"#$%&'", strict=False))
        lines = ["$timescale 100 ns $end", "$scope module top $end"]
        lines += [f"$var wire 1 {ids[name]} {renamed.get(name, name)} $end" for name in ids]
        lines += ["$upscope $end", "$enddefinitions $end"]
        for time_us, levels in [*self.changes, (self.now_us + 9, {})]:
            lines.append(f"#{time_us * 10} " + " ".join(f"{levels[n]}{ids[n]}" for n in levels))
        return "\n".join(lines) + "\n"

    def cut(self, start_us=0, end_us=10**9):
        """As an analyser sees them that starts late or stops early."""
        first = {}
        for time_us, levels in self.changes:
            if time_us <= start_us:
                first.update(levels)
        kept = [change for change in self.changes if start_us < change[0] <= end_us]
        self.changes = [(start_us, first), *kept]
        return self

    def csv(self):
        rows, now = ["Time [s]," + ",".join(self.names)], {}
        for time_us, levels in self.changes:
            now.update(levels)
            rows.append(f"{time_us / 1e6 - 0.5:.9f}," + ",".join(str(now[n]) for n in self.names))
        return "\n".join(rows)


def bits_of(value, count):
    return [value >> bit & 1 for bit in reversed(range(count))]


def spi(commands=COMMANDS, *, has_dc=False, is_9bit=False, mode=0):
    idle, sampling = mode >> 1, int(mode in (0, 3))
    waves = Waves(SCK=idle, MOSI=0, CS=1, **({"DC": 0} if has_dc else {}))
    for command in commands:
        if isinstance(command, int):
            waves.now_us += command - 4
            continue
        for index, byte in enumerate(command):
            if has_dc or not index:
                waves.set(CS=0, **({"DC": int(index > 0)} if has_dc else {}))
            for bit in bits_of(byte | (index > 0) << 8, 9 if is_9bit else 8):
                waves.set(SCK=1 - sampling, MOSI=bit)
                waves.set(SCK=sampling)
            if has_dc or index == len(command) - 1:
                waves.set(SCK=idle, CS=1)
    return waves


def i2c(transfers):
    """Each transfer is its address byte and data. A negative address is not acknowledged."""
    waves = Waves(SCL=1, SDA=1)
    for address, *data in transfers:
        waves.set(SDA=0)
        for byte in [abs(address), *data]:
            for bit in [*bits_of(byte, 8), int(address < 0)]:
                waves.set(SCL=0)
                waves.set(SDA=bit)
                waves.set(SCL=1)
        for levels in ({"SCL": 0}, {"SDA": 0}, {"SCL": 1}, {"SDA": 1}):
            waves.set(**levels)
    return waves


@pytest.mark.parametrize("wiring", [{}, {"has_dc": True}, {"is_9bit": True}], ids=str)
def test_spi_keeps_its_bytes_and_timing(server, wiring):
    waves = spi(**wiring)
    for capture, name in ((waves.vcd(), "vcd"), (waves.csv(), "saleae")):
        result = convert(server, capture)
        assert (result.steps, result.findings, result.summary["format"]) == (STEPS, [], name)


@pytest.mark.parametrize("mode", [1, 2, 3])
def test_spi_modes(server, mode):
    assert convert(server, spi(mode=mode).vcd(), capture={"spiMode": mode}).steps == STEPS


def test_a_channel_map_names_the_wires(server):
    vcd = spi(has_dc=True).vcd(SCK="Channel 0", MOSI="D1", CS="D2", DC="D3")
    with pytest.raises(CallError, match=r"capture\.clock.*Channel 0, D1, D2, D3"):
        convert(server, vcd)
    wires = {"clock": "channel 0", "dataOut": "D1"}
    with pytest.raises(CallError, match="nothing marks where a command starts"):
        convert(server, vcd, capture=wires)
    assert convert(server, vcd, capture={**wires, "select": "D2", "dc": "D3"}).steps == STEPS
    quiet = {**wires, "dc": "D3", "shortestDelayUs": 200_000}
    assert convert(server, vcd, capture=quiet).steps == BYTES_ONLY


def test_reset_is_kept_and_stray_bits_are_reported(server):
    waves = Waves(SCK=0, MOSI=0, CS=1, DC=0, LCD_RST=1)
    waves.set(LCD_RST=0)
    waves.now_us += 4999
    waves.set(LCD_RST=1, CS=0)
    for bit in bits_of(0x29 << 3, 11):
        waves.set(SCK=0, MOSI=bit)
        waves.set(SCK=1)
    assert convert(server, waves.vcd()).rules == {"capture.cut"}
    waves.set(CS=1)
    result = convert(server, waves.vcd())
    assert result.steps == "reset low; delay 5ms; reset high; cmd 29"
    assert result.rules == {"capture.stray-bits"}


def test_a_short_reset_pulse_keeps_its_width(server):
    waves = spi([b"\x11"], has_dc=True)
    waves.names.append("RST")
    waves.changes[0][1]["RST"] = 1
    for level in (0, 0, 0, 1):
        waves.set(RST=level)
    assert convert(server, waves.vcd()).steps == "cmd 11; reset low; delay 3us; reset high"


def test_a_capture_gives_the_picture_on_the_screen(server):
    """Red and blue pixels in RGB565, at the top left of an ST7735."""
    commands = [b"\x11", 120_000, b"\x3a\x05", b"\x36\xc0", b"\x29", b"\x2c\xf8\x00\x00\x1f"]
    capture = spi(commands, has_dc=True).vcd().encode()
    checked = server.call("ScriptService/CheckScript", chip="st7735", script=capture)
    picture = Image.open(io.BytesIO(base64.b64decode(checked["png"]))).convert("RGB")
    assert [picture.getpixel((x, 0)) for x in range(2)] == [(255, 0, 0), (0, 0, 255)]


def test_a_vcd_that_sigrok_wrote(server, tmp_path):
    rewritten = sigrok(spi(COMMANDS[:2], has_dc=True).vcd(), tmp_path, "-O", "vcd")
    assert convert(server, rewritten).steps == "cmd B1 12 34; cmd 11"


PANEL, OTHER = 0x4C << 1, 0x50 << 1
INDEXED = [
    [PANEL, 0x51, 0, 0, 0xFF],
    [OTHER, 1],
    [PANEL, 0x51, 1, 0, 0x01],
    [PANEL, 0x04, 0],
    [PANEL | 1, 0, 7],
    [PANEL, 0x04, 1],
    [PANEL | 1, 0, 8],
    [-PANEL],
]


def test_i2c(server, tmp_path):
    vcd = i2c(INDEXED).vcd()
    decoded = sigrok(vcd, tmp_path, "-P", "i2c:scl=SCL:sda=SDA")
    for capture in (vcd, decoded):
        result = convert(server, capture, capture={"i2cRegisterBytes": 2, "shortestDelayUs": 999})
        assert result.steps == "cmd 51 FF 01; cmd 04 read 2"
        assert result.rules >= {"capture.other-device", "capture.not-acknowledged"}
    assert convert(server, vcd, capture={"i2cAddress": 0x50}).steps == "cmd 01"
    assert "import.assumed" in convert(server, vcd).rules
    plain = i2c([[PANEL, 0xB1, 0x12, 0x34], [PANEL, 0x0A], [PANEL | 1, 0x9C]]).vcd()
    assert convert(server, plain).steps == "cmd B1 12 34; cmd 0A read 1"


def test_a_bus_scan_is_no_error(server):
    scan = [
        [address << 1 if address in (0x4C, 0x50) else -address << 1] for address in range(8, 99)
    ]
    result = convert(server, i2c([*scan, [PANEL, 0x51, 0x7A]]).vcd())
    assert (result.steps.split("; ")[-1], result.rules) == ("cmd 51 7A", {"capture.scan"})
    absent = convert(server, i2c([[-0x3C << 1], [OTHER, 1]]).vcd())
    assert absent.rules == {"capture.not-acknowledged"}
    with pytest.raises(CallError, match="Nothing acknowledged"):
        convert(server, i2c(scan[:4]).vcd())


OLED = 0x3C << 1


def test_control_bytes_are_not_commands(server):
    """The forms of the SSD1306's datasheet, under "Write mode for I2C"."""
    writes = [[0x00, 0xA8, 0x3F], [0x80, 0xB1, 0xC0, 0x00, 0x40, 0x80, 0x40], [0x40, 7], [0, 0xAF]]
    steps = "cmd A8; cmd 3F; cmd B1; data 00 80 40 07; cmd AF"
    vcd = i2c([[OLED, *write] for write in writes]).vcd()
    result = convert(server, vcd)
    assert (result.steps, result.findings) == (steps, [])
    assert convert(server, vcd, capture={"i2cRegisterBytes": 1}).steps.startswith("cmd 00 A8 3F")
    elsewhere = convert(server, i2c([[OTHER, *write] for write in writes]).vcd())
    assert (elsewhere.steps, elsewhere.rules) == (steps, {"import.assumed"})
    forgotten = convert(server, i2c([[OLED, *write] for write in [*writes, [0xAE]]]).vcd())
    assert (forgotten.steps, forgotten.rules) == (steps, {"import.command-lost"})


@pytest.mark.parametrize("wiring", [{}, {"has_dc": True}, {"is_9bit": True}], ids=str)
@pytest.mark.parametrize("start_us", [5, 11, 24, 41])
def test_a_capture_that_starts_inside_a_transfer(server, wiring, start_us):
    result = convert(server, spi([COMMANDS[0], b"\x3a\x55"], **wiring).cut(start_us).vcd())
    assert (result.steps, result.rules) == ("cmd 3A 55", {"capture.cut"})


def test_data_stays_apart_from_a_stream_of_commands(server):
    def capture(data):
        return spi([b"\xb1", b"\x00", b"\x10" + data], has_dc=True).vcd()

    assert convert(server, capture(b"\xff" * 8)).steps.startswith("cmd B1; cmd 00; cmd 10; data FF")
    short = capture(b"\xae").encode()
    assert convert(server, short).steps == "cmd B1; cmd 00; cmd 10 AE"
    explained = server.call("ScriptService/ExplainScript", chip="ssd1306", script=short)
    assert explained["steps"][-1]["text"] == "data AE"


def test_words_are_aligned_by_dc_where_the_select_never_rises(server):
    waves = Waves(SCK=0, MOSI=0, DC=1)
    for dc, bits in ((1, [1, 0, 1]), (0, bits_of(0x3A, 8)), (1, bits_of(0x55, 8))):
        for bit in bits:
            waves.set(SCK=0, MOSI=bit, DC=dc)
            waves.set(SCK=1)
    result = convert(server, waves.vcd())
    assert (result.steps, result.rules) == ("cmd 3A 55", {"capture.cut"})

    for dc, bits in ((0, [0] * 7), (1, [0] * 8)):
        for bit in bits:
            waves.set(SCK=0, MOSI=bit, DC=dc)
            waves.set(SCK=1)
    assert "capture.stray-bits" in convert(server, waves.vcd()).rules


def test_i2c_that_is_cut_at_both_ends(server):
    result = convert(server, i2c([[PANEL, 1, 2], [PANEL, 3], [PANEL, 4, 5]]).cut(30, 210).vcd())
    assert (result.steps, result.rules) == ("cmd 03; cmd 04", {"capture.cut"})


def exported(waves, folder, output_format):
    """Through a session file, which gives sigrok a sample rate. A sample is 100 ns."""
    session, output = folder / "capture.sr", folder / "output"
    sigrok(waves.vcd(), folder, "-o", session)
    command = ["sigrok-cli", "-i", session, "-O", output_format, "-o", output]
    subprocess.run(command, check=True)
    return output.read_bytes()


@pytest.mark.parametrize(
    "output_format",
    ["srzip", "csv", "csv:label=off", "csv:time=true", "csv:time=true:dedup=true:label=channel"],
)
def test_samples_that_sigrok_saved(server, tmp_path, output_format):
    waves = spi([*COMMANDS[:2], 150, COMMANDS[3]], has_dc=True)
    result = convert(server, exported(waves, tmp_path, output_format))
    assert (result.steps, result.findings) == ("cmd B1 12 34; cmd 11; delay 150us; cmd 29", [])
    assert result.summary["format"] == "sigrok"


def test_sigroks_csv_with_no_comments_needs_a_rate(server, tmp_path):
    bare = exported(
        spi([b"\x11", 150, b"\x29"], has_dc=True), tmp_path, "csv:header=false:label=channel"
    )
    result = convert(server, bare)
    assert (result.steps, result.rules) == ("cmd 11; cmd 29", {"capture.no-timing"})
    timed = convert(server, bare, capture={"sampleRateHz": 10_000_000})
    assert timed.steps == "cmd 11; delay 150us; cmd 29"


def session(parts):
    metadata = "[device 1]\ncapturefile = logic-1\nunitsize = 2\nsamplerate = 1 MHz\n"
    metadata += "probe1 = SCK\nprobe2 = MOSI\nprobe10 = CS#\n"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {"version": "2", "metadata": metadata, **parts}.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_session_in_many_parts(server):
    samples, now = b"", {}
    for time_us, levels in spi().changes:
        samples += samples[-2:] * (time_us - len(samples) // 2)
        now.update(levels)
        samples += bytes([now["SCK"] | now["MOSI"] << 1, now["CS"] << 1])
    assert convert(server, session({"logic-1": samples})).steps == STEPS
    parts = {f"logic-1-{n + 1}": samples[n * 20001 : (n + 1) * 20001] for n in range(12, -1, -1)}
    assert convert(server, session(parts)).steps == STEPS
    del parts["logic-1-5"]
    with pytest.raises(CallError, match='lacks its part "logic-1-5"'):
        convert(server, session(parts))


def test_text_that_sigrok_decoded(server, tmp_path):
    decoder = "spi:clk=SCK:mosi=MOSI:cs=CS"
    short_pause = [*COMMANDS[:2], 150, COMMANDS[3]]
    options = ["-P", decoder, "-A", "spi=mosi-transfer", "--protocol-decoder-samplenum"]
    transfers = sigrok(spi(short_pause).vcd(), tmp_path, *options)
    timed = convert(server, transfers, capture={"sampleRateHz": 10_000_000})
    assert (timed.steps, timed.findings) == ("cmd B1 12 34; cmd 11; delay 147us; cmd 29", [])
    untimed = convert(server, transfers)
    assert (untimed.steps, untimed.rules) == (BYTES_ONLY, {"capture.no-timing"})
    options = ["-P", f"{decoder}:wordsize=9", "-A", "spi=mosi-data"]
    assert convert(server, sigrok(spi(is_9bit=True).vcd(), tmp_path, *options)).steps == BYTES_ONLY
    assert "import.assumed" in convert(server, "spi-1: B1\nspi-1: 12\n").rules
    with pytest.raises(CallError, match="mosi-transfer"):
        convert(server, "spi-1: 1\nspi-1: 0\nspi-1: B1\n")


SALEAE = {
    "analyser": """Time [s],Packet ID,MOSI,MISO
-1.0e-3,0,0xB1,0x00
-0.000992,0,0x12,0x00
-0.000984,0,0x34,0x00
-0.000976,1,0x11,0x00
0.119032,2,0x29,0x00
""",
    "other radixes": """Time [s],Packet ID,MOSI,MISO
0.000000,0,'177' (0xB1),
0.000008,0,0b0001 0010,
0.000016,0,'52',
0.000024,1,17,
0.120032,2,),
""",
    "9-bit words": """Time [s],Packet ID,MOSI,MISO
0.000000,,0x0B1,
0.000008,,0x112,
0.000016,,0x134,
0.000024,,0x011,
0.120032,,0x029,
""",
    "table": """name,type,start_time,duration,"miso","mosi"
"SPI","enable",0.0009,2e-8,,
"SPI","result",0.001000,0.000008,0x00,0xB1
"SPI","result",0.001008,0.000008,0x00,0x12
"SPI","result",0.001016,0.000008,0x00,0x34
"SPI","disable",0.001025,2e-8,,
"SPI","result",0.001026,0.000008,0x00,0x11
"SPI","enable",0.121030,2e-8,,
"SPI","result",0.121034,0.000008,0x00,0x29
""",
    "I2C analyser": """Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK
0.000000,0,0x4C,0xB1,Write,ACK
0.000090,0,0x4C,0x12,Write,ACK
0.000180,0,0x4C,0x34,Write,ACK
0.000270,1,0x4C,0x11,Write,ACK
0.120360,2,0x4C,0x29,Write,ACK
""",
    "I2C table": """name,type,start_time,duration,"ack","address","read","data"
"I2C","start",0.0,0,,,,
"I2C","address",0.00000,0.00009,true,0x4C,false,
"I2C","data",0.00009,0.00009,true,,,0xB1
"I2C","data",0.00018,0.00009,true,,,0x12
"I2C","data",0.00027,0.00009,true,,,0x34
"I2C","address",0.00036,0.00009,true,0x4C,false,
"I2C","data",0.00045,0.00009,true,,,0x11
"I2C","stop",0.00054,0,,,,
"I2C","address",0.12054,0.00009,true,0x4C,false,
"I2C","data",0.12063,0.00009,true,,,0x29
""",
}


@pytest.mark.parametrize("kind", SALEAE)
def test_saleae_exports(server, kind):
    result = convert(server, SALEAE[kind])
    assert (result.steps, result.findings) == (STEPS, [])


def test_saleae_with_little_to_go_by(server):
    def rows(*words):
        lines = [f"{time_us}e-6,0,{mosi},{miso}" for time_us, mosi, miso in words]
        return "\n".join(["Time [s],Packet ID,MOSI,MISO", *lines])

    dc_on_miso = rows((0, "0xB1", 0), (8, "0x12", 255), (16, "0x11", 0))
    assert convert(server, dc_on_miso, capture={"dc": "MISO"}).steps == "cmd B1 12; cmd 11"
    unframed = convert(server, rows((0, 1, 0), (8, 2, 0), (100, 3, 0)))
    assert (unframed.steps, unframed.rules) == ("cmd 01 02; delay 84us; cmd 03", {"import.assumed"})
    reply = convert(server, rows((0, "0x9F", 0), (8, 255, "0xBD"), (16, 255, "0x40")))
    assert (reply.steps, reply.rules) == ("cmd 9F read 2", {"capture.read-inferred"})


@pytest.mark.parametrize(
    ("capture", "options", "words"),
    [
        (spi().vcd().replace("#50 ", "#5 "), {}, r"line \d+.*not a time after"),
        (spi().vcd().replace("100 ns", ""), {}, "timescale"),
        (spi().vcd(), {"spiMode": 4}, "0 to 3"),
        (spi().vcd(), {"i2cAddress": 0x98}, "7-bit"),
        (SALEAE["table"], {"dc": "D3"}, 'no column "D3"'),
    ],
    ids=range(5),
)
def test_refusals(server, capture, options, words):
    with pytest.raises(CallError, match=words):
        convert(server, capture, capture=options)
