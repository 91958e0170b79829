"""Small files that unpack to very many pixels."""

import re
from pathlib import Path

import pytest
from harness import file_of
from PIL import Image
from serving import Client, in_parallel

GREEN = (0, 255, 0)


def peak_mib(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024


@pytest.mark.parametrize(
    ("size", "kind", "options"),
    [
        ((8000, 6000), "JPEG", {}),
        ((8000, 6000), "JPEG", {"progressive": True}),
        ((6000, 5000), "PNG", {"compress_level": 1}),
    ],
    ids=["baseline", "progressive", "png"],
)
def test_one_for_every_panel_at_once_stays_under_400_mib(start_paneld, size, kind, options):
    # The sanitizer would otherwise keep 256 MiB of what has been freed.
    server = start_paneld("--demo", "--fast", env={"ASAN_OPTIONS": "quarantine_size_mb=1"})
    panels = [panel["id"] for panel in server.call("PanelService/ListPanels")["panels"]]
    file = file_of(Image.new("RGB", size, GREEN), kind, **options)

    def show(index):
        with Client(server) as client:
            client.call("PanelService/ShowImage", panel=panels[index], image=file)

    in_parallel(show, len(panels))
    assert peak_mib(server) < 400
    glass = server.snapshot("tft")
    middle = glass.getpixel((glass.width // 2, glass.height // 2))
    assert middle == pytest.approx(GREEN, abs=3)
