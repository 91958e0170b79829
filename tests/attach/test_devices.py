"""The kernel's interfaces, and what else the program can and cannot see."""

import os
import subprocess
from pathlib import Path

import pytest
from harness import BUILD
from panelbench import testing
from panelbench._attach import fence, pi_files


@pytest.fixture(scope="module")
def interfaces(compiled):
    return compiled("interfaces")


@pytest.mark.parametrize(
    ("part", "profile", "settings"),
    [("spi", "microled", {}), ("i2c", "tft", {"bus": "i2c"}), ("gpio", "epaper", {})],
)
def test_the_kernels_promises_hold(interfaces, part, profile, settings):
    run = testing.attach(profile, [interfaces, part], settings=settings, timeout_s=60)
    assert (run.exit_code, run.stdout) == (0, "")


def test_a_reply_follows_its_address_in_one_transfer_both_ways(run_python):
    source = """
        from microled import bus, send, start
        start()
        send(0x02, 0, 0, 0, 0xFF, 0x12, 0x34, 0x56, 0x00)
        print(bytes(bus.xfer2([0x03, 0, 0, 0, 0xFF, 0, 0, 0])[5:]).hex())
    """
    assert run_python("microled", source).stdout == "123456\n"


def test_threads_and_processes_never_tear_a_transfer(run_python):
    source = """
        import multiprocessing.pool
        from microled import bus

        def ask(_):
            return bytes(bus.xfer2([0x9F, 0, 0, 0])[1:]).hex()

        for kind in multiprocessing.pool.Pool, multiprocessing.pool.ThreadPool:
            with kind(3) as pool:
                print(*set(pool.map(ask, range(60), 1)))
    """
    run = run_python("microled", source)
    assert run.stdout.split() == ["bd4010"] * 2
    assert run.script.count("cmd 9F read 3\n") == 120


def test_nine_bit_words_may_come_packed_into_bytes(run_python):
    source = """
        import spidev
        words = [0x061, 0x102, 0x188, 0x101, 0x1E0, 0x060, 0x122, 0x071]
        bits = "".join(f"{word:09b}" for word in words)
        bus = spidev.SpiDev(0, 0)
        bus.max_speed_hz = 4_000_000
        bus.writebytes(list(int(bits, 2).to_bytes(9, "big")))
    """
    run = run_python("epaper", source, settings={"bus": "spi-3-wire"})
    assert run.script == "cmd 61 02 88 01 E0\ncmd 60 22\ncmd 71\n"


def test_the_program_sees_a_raspberry_pi_and_the_rest_of_this_machine():
    commands = "cat /proc/device-tree/model; echo; grep Revision /proc/cpuinfo; ls /dev"
    run = testing.attach("microled", ["sh", "-ec", commands], bufsiz=65536)
    model, revision, *devices = run.stdout.splitlines()
    assert (model, revision) == ("Raspberry Pi 4 Model B Rev 1.4\0", "Revision\t: c03114")
    real = {Path(device).name for device in pi_files.real_devices()}
    ours = {"gpiochip0", "i2c-1", "spidev0.0", "spidev0.1"}
    assert set(devices) == set(os.listdir("/dev")) - real | ours


def test_the_installed_library_is_found_from_the_installed_server(tmp_path, monkeypatch):
    monkeypatch.setenv("DESTDIR", str(tmp_path))
    subprocess.run(["cmake", "--install", BUILD], check=True, capture_output=True)
    monkeypatch.setenv("PANELBENCH_PANELD", str(next(tmp_path.rglob("bin/paneld"))))
    assert testing.attach("microled", "gpiodetect").stdout.startswith("gpiochip0 [pinctrl-bcm2711]")


def test_the_kernel_keeps_a_program_from_fenced_files_and_their_links(tmp_path):
    (tmp_path / "dev").mkdir()
    for name in "dev/device", "dev/other":
        (tmp_path / name).write_text(name)
    (tmp_path / "dev/alias").symlink_to("device")
    (tmp_path / "from").mkdir()
    (tmp_path / "to").mkdir()
    commands = "cat dev/device dev/alias dev/other; echo >from/file; ln from/file to/file"
    done = fence.start_without(
        [tmp_path / "dev/device"],
        lambda: subprocess.run(["sh", "-c", commands], capture_output=True, text=True),
    )
    if not fence.is_available():
        pytest.skip("this kernel has no Landlock")
    assert (done.stdout, done.returncode) == ("dev/other", 0)
    assert (tmp_path / "dev/device").read_text() == "dev/device"
