"""The panel's clock follows the program's own waits and the bus, and never the host's jitter."""

import os
import subprocess

import pytest
from panelbench import testing

SYNC_WAIT = "jbd013vga.sync-wait"
BOTH_SPEEDS = pytest.mark.parametrize("fast", [True, False], ids=["fast", "real-time"])
HELPERS = """
    import asyncio, os, select, subprocess, threading, time
    from microled import send, start, sync

    def spin(clock):
        began = clock()
        while clock() - began < 0.001:
            pass

    def compute():
        began = time.thread_time()
        while time.thread_time() - began < 0.012:
            pass

    def in_thread(work):
        thread = threading.Thread(target=work)
        thread.start()
        thread.join()

    start()
"""


def count(run, rule=SYNC_WAIT):
    return sum(finding.count for finding in run.findings if finding.rule == rule)


@pytest.fixture
def busy_processors():
    loops = [
        subprocess.Popen(["timeout", "60", "sh", "-c", "while :; do :; done"])
        for _ in range(min(os.cpu_count(), 4))
    ]
    yield
    for loop in loops:
        loop.terminate()
        loop.wait()


@pytest.mark.usefixtures("busy_processors")
def test_a_missing_wait_is_found_in_20_runs_of_20_and_a_present_one_never(lab, compiled):
    program, panel = compiled("sync_wait"), lab.panel("microled")
    for wait_us, expected in [("0", 1), ("1000", 0)]:
        runs = [testing.attach(panel, [program, wait_us], fast=n % 2) for n in range(20)]
        assert [(run.exit_code, count(run)) for run in runs] == [(0, expected)] * 20
        assert len({(run.duration_s, run.script) for run in runs}) == 1


@BOTH_SPEEDS
def test_every_way_of_waiting_counts(run_python, fast):
    source = """
    sync(lambda: time.sleep(0.001))
    sync(lambda: [time.sleep(0.0001) for _ in range(10)])
    sync(lambda: spin(time.monotonic))
    sync(lambda: spin(time.time))
    sync(lambda: select.select([], [], [], 0.001))
    sync(lambda: select.select([os.pipe()[0]], [], [], 0.001))
    sync(lambda: select.poll().poll(1))
    sync(lambda: threading.Event().wait(0.001))
    sync(lambda: asyncio.run(asyncio.sleep(0.001)))
    sync(lambda: in_thread(lambda: time.sleep(0.001)))
    sync(lambda: subprocess.run(["sleep", "0.001"]))
    in_thread(lambda: send(0x97))
    time.sleep(0.001)
    in_thread(lambda: send(0x06))

    async def through_a_pool():
        await asyncio.to_thread(send, 0x97)
        timer = asyncio.get_running_loop().create_future()
        timer.get_loop().call_later(0.001, timer.set_result, None)
        compute()  # on a real clock, the loop would now find that it need not wait
        await timer
        await asyncio.to_thread(send, 0x06)

    asyncio.run(through_a_pool())
    """
    assert run_python("microled", HELPERS + source, fast=fast).findings == []


@BOTH_SPEEDS
def test_nothing_else_counts_as_a_wait(run_python, fast):
    source = """
    import lgpio  # its thread polls every half millisecond

    def tick():
        while True:
            time.sleep(0.001)

    sync(lambda: time.sleep(0.0005))
    sync(lambda: [time.time(), compute(), time.time()])
    sync(lambda: subprocess.run(["true"]))
    sync(lambda: in_thread(compute))
    threading.Thread(target=tick, daemon=True).start()
    sync(compute)
    """
    assert count(run_python("microled", HELPERS + source, fast=fast)) == 5


def test_a_finding_gives_the_time_and_the_command(run_python):
    (finding,) = run_python("microled", HELPERS + "    sync(lambda: time.sleep(0.0005))").findings
    # Three bytes at 8 MHz, seven changes of the select at 2 us each, and the two sleeps.
    assert finding.message.startswith("At 50.517 ms, in command 06h (")


def test_fast_skips_sleeps_and_the_programs_clocks_agree(run_python):
    source = """
    began = time.monotonic(), time.time()
    time.sleep(86400)
    subprocess.run(["sleep", "600"])
    print(round(time.monotonic() - began[0]) // 100, round(time.time() - began[1]) // 100)
    """
    run = run_python("microled", HELPERS + source, timeout_s=120)
    assert run.stdout.split() == ["870", "870"]
    assert 87000 < run.duration_s < 87100


def test_fast_does_not_run_out_the_time_limit_of_a_working_child(run_python):
    source = """
    subprocess.run(["python", "-c", "sum(range(2_000_000))"], timeout=100)
    """
    run_python("microled", HELPERS + source)


def test_a_futex_waits_on_the_programs_clock(run_python):
    """As Rust's channels do. On the real clock, this deadline would be ten minutes away."""
    source = """
    import ctypes, platform
    FUTEX, WAIT_BITSET = {"x86_64": 202, "aarch64": 98}[platform.machine()], 9

    def wait():
        deadline = (ctypes.c_long * 2)(*divmod(time.monotonic_ns() + 1_000_000, 10**9))
        ctypes.CDLL(None).syscall(FUTEX, (ctypes.c_int * 1)(), WAIT_BITSET, 0, deadline, None, -1)

    time.sleep(600)
    sync(wait)
    """
    assert run_python("microled", HELPERS + source, timeout_s=120).findings == []


def test_a_shell_can_sleep_between_two_programs():
    commands = r"printf '\227' >/dev/spidev0.0; {}; printf '\006' | env -i dd of=/dev/spidev0.0"
    assert count(testing.attach("microled", ["sh", "-c", commands.format("sleep 0.001")])) == 0
    assert count(testing.attach("microled", ["sh", "-c", commands.format("/bin/true")])) == 1
