"""The bring-up page leads from a vendor's file to a kernel module that holds the file's values."""

import os
import re
import struct
import subprocess
from pathlib import Path

from harness import ROOT
from manual import blocks_of

KERNEL_BUILD = ROOT / ".venv/apart/test-linux/build"


def test_the_page_builds_a_kernel_module_in_at_most_five_commands(lab, panelctl):
    blocks = blocks_of("docs/bring-up.md")
    [vendor] = [block for block in blocks if block.file_name]
    [listing] = [block.code for block in blocks if block.language == "text"]
    lines = [line for block in blocks if block.language == "sh" for line in block.code.splitlines()]
    start, *middle, build = lines[: lines.index("make -C my-glass") + 1]
    assert start == "paneld --demo"  # which `lab` is, on a port of its own
    assert len([start, *middle, build]) <= 5
    assert not re.search(r"=|\b\d", " ".join(middle)), "nothing is retyped"

    Path(vendor.file_name).write_text(vendor.code)
    printed = [panelctl(line.removeprefix("panelctl ")).stdout for line in middle]
    assert printed[0] == listing
    subprocess.run(build.split(), env={**os.environ, "KDIR": str(KERNEL_BUILD)}, check=True)

    # The start of Linux's struct drm_display_mode: the clock in kHz, then each axis.
    horizontal = (1024, 1024 + 150, 1024 + 150 + 20, 1024 + 150 + 20 + 130, 0)
    vertical = (600, 600 + 14, 600 + 14 + 2, 600 + 14 + 2 + 19)
    mode = struct.pack("<i9H", 50400, *horizontal, *vertical)
    assert mode in Path("my-glass/panel-my-glass.ko").read_bytes()
