"""The real firmware on an emulated RP2040 and USB bus, timed by the emulated clock.

That clock never runs ahead of the wall clock, so whatever time the bridge spends waiting for paneld
counts, and a loaded machine lowers the figures. While the bridge is busy the clock runs several
times slower, so what paneld does meanwhile comes cheaper than it would on a real bench.
"""

import contextlib
import tempfile
import time
from pathlib import Path

from emulator.pico import WiredPanel
from harness import Paneld
from microled_workloads import WHOLE_FRAME_BYTES, WORKLOADS

TARGETS = ["model_process"]
USB_BYTES_PER_S = 1_216_000  # 19 packets of 64 bytes in each millisecond
FRAMES = {"head-up display": 60, "scrolling text": 20, "noise": 8}
FRAMES_IN_HAND = 2  # one on the wire and one waiting; a third would drop that one
OPTIONS = {"dither": "DITHER_NONE", "raw": {"format": "RAW_FORMAT_GREY8"}}


@contextlib.contextmanager
def emulated(profile, **settings):
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        pico = WiredPanel(Path(folder) / "pico", profile, **settings)
        stack.callback(pico.stop)
        pico.plug()
        server = Paneld(Path(folder) / "paneld", config=pico.config)
        stack.callback(server.stop)
        yield pico, server


def frames_done(server):
    playback = server.call("FrameService/GetPlayback", panel="p")["playback"]
    return int(playback.get("framesShown", 0)), int(playback.get("framesDropped", 0))


def frames_per_second(pico, server, pictures, options):
    """Streams frames as fast as they are shown, and checks that the last one has arrived."""
    first, *frames = (picture.tobytes() for picture in pictures)
    server.show("p", first, **options)
    shown_before, dropped_before = frames_done(server)
    start_ns = pico.now_ns()
    for sent, frame in enumerate(frames, shown_before + dropped_before):
        while sent - sum(frames_done(server)) >= FRAMES_IN_HAND:
            time.sleep(0.002)
        server.call("FrameService/SendFrame", panel="p", image=frame, options=options)
    server.call("FrameService/WaitForPlayback", panel="p")
    elapsed_s = (pico.now_ns() - start_ns) / 1e9
    assert pico.picture("memory") == server.snapshot("p", "SOURCE_MEMORY")
    assert pico.broken_rules() == []
    return (frames_done(server)[0] - shown_before) / elapsed_s


def measure():
    whole_frames = f"{USB_BYTES_PER_S / WHOLE_FRAME_BYTES:.1f} with whole frames at USB's limit"
    for bus in ("spi", "qspi"):
        rates = {}
        with emulated("microled", bus=bus) as (pico, server):
            for each in WORKLOADS:
                pictures = map(each.frame, range(FRAMES[each.name] + 1))
                rates[each.name] = frames_per_second(pico, server, pictures, OPTIONS)
        for workload in WORKLOADS:
            rate, least = rates[workload.name], workload.least_frames_per_second
            work = f"Emulated RP2040, {bus}: {workload.name}"
            yield work, f"{rate:.1f} frames/s", whole_frames, f"{least} or more", rate >= least

        bytes_per_s = rates["noise"] * WHOLE_FRAME_BYTES
        share = bytes_per_s / USB_BYTES_PER_S
        figure = f"{bytes_per_s / 1e6:.3f} MB/s, {share:.0%}"
        work = f"Emulated RP2040, {bus}: incompressible pixels"
        yield work, figure, "1.216 MB/s, USB's limit", "80% or more", share >= 0.8
