"""Other people's libraries, unchanged, one test for each way of reaching the kernel."""

import random
import subprocess

import pytest
from harness import ROOT
from panelbench import testing
from PIL import Image

PROGRAMMED = {"otp": "programmed"}


def speckle(size, mode="1"):
    """Saved as picture.png. In colour, each channel is off or full, which RGB565 holds exactly."""
    bands = [
        Image.frombytes("1", size, random.Random(seed).randbytes((size[0] + 7) // 8 * size[1]))
        for seed in range(len(mode))
    ]
    picture = Image.merge(mode, [band.convert("L") for band in bands]) if bands[1:] else bands[0]
    picture.save("picture.png")
    return picture


def assert_shows(run, picture):
    assert [finding for finding in run.findings if finding.severity != "warning"] == []
    testing.assert_picture(run.picture, picture)


def test_waveshare_on_gpiozero_and_lgpio(run_python):
    picture = speckle((648, 480))
    source = """
        import epaper, gpiozero
        from PIL import Image

        epd = epaper.epaper("epd5in83b_V2").EPD()
        epd.init()
        no_red = Image.new("1", (648, 480), 1)
        epd.display(epd.getbuffer(Image.open("picture.png")), epd.getbuffer(no_red))
        print(type(gpiozero.Device.pin_factory).__name__)
    """
    run = run_python("epaper-red", source, settings=PROGRAMMED)
    assert run.stdout == "LGPIOFactory\n"
    assert_shows(run, picture)


def test_pimoronis_st7789_on_gpiod(run_python):
    picture = speckle((240, 240), "RGB")
    source = """
        import st7789
        from PIL import Image

        lcd = st7789.ST7789(port=0, cs=1, dc=9, backlight=13, rotation=90)
        lcd.display(Image.open("picture.png"))
    """
    pins = {"select": 7, "dc": 9, "backlight": 13}
    assert_shows(run_python("st7789-240x240", source, pins=pins), picture)


def test_luma_on_i2c(run_python):
    picture = speckle((128, 64))
    source = """
        from luma.core.interface.serial import i2c
        from luma.oled.device import ssd1306
        from PIL import Image

        oled = ssd1306(i2c())
        oled.persist = True
        oled.display(Image.open("picture.png"))
    """
    assert_shows(run_python("ssd1306-128x64", source), picture)


@pytest.mark.parametrize("flags", [[], ["-fsanitize=address"]], ids=["plain", "sanitized"])
def test_a_c_program_on_libgpiod(compiled, tmp_path, monkeypatch, flags):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")
    picture = speckle((648, 480))
    (tmp_path / "picture").write_bytes(picture.tobytes())
    program = compiled("epaper_libgpiod", "-lgpiod", *flags)
    run = testing.attach("epaper", [program, "picture"], settings=PROGRAMMED)
    assert run.exit_code == 0, run.stderr
    assert_shows(run, picture)


# Each starts a refresh that has taken far longer than the test may, and waits for its end.
REFRESH = """
    import select, spidev, time

    def refresh(set_dc, wait):
        bus = spidev.SpiDev(0, 0)
        bus.max_speed_hz = 4_000_000
        for command in [0x00, 0x1F], [0x04], *[[0x12]] * 3, [0x02]:
            set_dc(False)
            bus.writebytes(command[:1])
            set_dc(True)
            if command[1:]:
                bus.writebytes(command[1:])
            wait()
"""
WAYS_TO_WAIT = {
    "gpiod edges": """
    import gpiod
    from gpiod.line import Direction, Edge, Value
    lines = gpiod.request_lines("/dev/gpiochip0", {
        25: gpiod.LineSettings(direction=Direction.OUTPUT),
        24: gpiod.LineSettings(edge_detection=Edge.RISING),
    })
    def wait():
        while lines.get_value(24) == Value.INACTIVE:
            assert lines.read_edge_events()[0].line_offset == 24
    refresh(lambda level: lines.set_value(25, Value(int(level))), wait)
    """,
    "gpiozero callbacks": """
    import gpiozero
    dc, ready = gpiozero.LED(25), gpiozero.Button(24, pull_up=False)
    def wait():
        while not ready.value:
            ready.wait_for_press(100)
    refresh(lambda level: setattr(dc, "value", level), wait)
    """,
    "rpi-lgpio in a tight loop": """
    from RPi import GPIO
    GPIO.setmode(GPIO.BCM)
    GPIO.setup(25, GPIO.OUT)
    GPIO.setup(24, GPIO.IN)
    def wait():
        while not GPIO.input(24):
            pass
    refresh(lambda level: GPIO.output(25, level), wait)
    """,
    "periphery and asyncio": """
    import asyncio, periphery
    dc, ready = (periphery.GPIO("/dev/gpiochip0", *use) for use in [(25, "out"), (24, "in")])
    async def wait():
        while not ready.read():
            await asyncio.sleep(0.01)
    refresh(dc.write, lambda: asyncio.run(wait()))
    """,
}


@pytest.mark.parametrize("way", WAYS_TO_WAIT)
def test_busy_can_be_awaited(run_python, way):
    run = run_python("epaper", REFRESH + WAYS_TO_WAIT[way], settings=PROGRAMMED)
    assert [f for f in run.findings if f.severity != "warning" or "attach" in f.rule] == []
    assert run.script.count("cmd 12\nwait busy\n") == 3


def test_a_line_can_be_claimed_again_while_a_poll_of_it_runs_out(run_python):
    """lgpio does this when it stops watching a line."""
    source = """
        import periphery, select, threading, time
        line = periphery.GPIO("/dev/gpiochip0", 24, "in", edge="both")
        threading.Thread(target=select.select, args=([line.fd], [], [], 0.1)).start()
        time.sleep(0.02)
        line.close()
        periphery.GPIO("/dev/gpiochip0", 24, "in")
    """
    run_python("epaper", source, fast=False)


def test_the_tools_of_gpiod_and_i2c():
    commands = "gpiodetect; i2cdetect -l; i2cdetect -y 1; i2cset -y 1 0x3c 0x00 0x81 0x20 i"
    run = testing.attach("ssd1306-128x64", ["sh", "-ec", commands])
    chips, adapters, _, *rows = run.stdout.splitlines()
    assert chips == "gpiochip0 [pinctrl-bcm2711] (58 lines)"
    assert adapters.startswith("i2c-1\t")
    assert {word for row in rows for word in row.split()[1:]} == {"--", "3c"}
    assert run.script == "cmd 81 20\n"


def run_example(monkeypatch, folder):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "bindings/python/src"))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    options = ["-p", "panelbench.pytest_plugin", "-p", "no:cacheprovider", "--rootdir", folder]
    return subprocess.run(["pytest", *options, folder], capture_output=True, text=True).stdout


def test_the_example_passes_and_its_mistakes_fail(monkeypatch, tmp_path):
    example = ROOT / "examples/python-driver"
    assert "2 passed in" in run_example(monkeypatch, example)

    driver = (example / "oled.py").read_text()
    for mistake, kept in [("mirrored", driver.replace("0xA1", "0xA0")), ("crash", "exit(3)")]:
        (tmp_path / mistake).mkdir()
        (tmp_path / mistake / "oled.py").write_text(kept)
        (tmp_path / mistake / "test_oled.py").write_text((example / "test_oled.py").read_text())
    assert "pixels differ" in run_example(monkeypatch, tmp_path / "mirrored")
    left = {path.stem.rpartition("-")[2] for path in tmp_path.glob("panelbench-differences/*.png")}
    assert left == {"actual", "expected", "difference"}
    assert "ended with exit code 3" in run_example(monkeypatch, tmp_path / "crash")
