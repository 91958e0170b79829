"""Fixtures for the Python package. No test reaches any server but one that it has started."""

import os
import shlex
import shutil
import socket
import sys

import panelbench
import pytest
from click.testing import CliRunner
from harness import PANELD, ROOT
from panelbench import cli
from PIL import Image

PACKAGE = ROOT / "bindings/python"


@pytest.fixture
def closed_port():
    """Ours, so that nothing else can listen on it."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path, closed_port):
    for name in list(os.environ):
        if name.startswith(("PANELBENCH_", "LG_", "PYTEST_XDIST")) or name.lower().endswith(
            "_proxy"
        ):
            monkeypatch.delenv(name)
    programs = tmp_path / "bin"
    programs.mkdir()
    (programs / "panelctl").write_text(
        f'#!/bin/sh\nexec "{sys.executable}" -m panelbench.cli "$@"\n'
    )
    (programs / "panelctl").chmod(0o755)
    monkeypatch.setenv("PATH", f"{programs}:{os.path.dirname(sys.executable)}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE / "src"))
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("PYTEST_PLUGINS", "panelbench.pytest_plugin")
    monkeypatch.setenv("PANELBENCH_PANELD", str(PANELD))
    monkeypatch.setenv("PANELBENCH_URL", f"http://127.0.0.1:{closed_port}")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def lab(server, monkeypatch):
    """A fresh demo, which is also the one in PANELBENCH_URL."""
    monkeypatch.setenv("PANELBENCH_URL", server.url)
    with panelbench.connect() as connected:
        yield connected


@pytest.fixture
def microled(lab):
    return lab.panel("microled")


@pytest.fixture
def sample_files(tmp_path):
    """The files that examples name."""
    Image.linear_gradient("L").resize((160, 120)).save(tmp_path / "photo.jpg")
    first, *rest = (Image.new("L", (64, 48), 85 * level) for level in range(3))
    first.save(tmp_path / "spinner.gif", save_all=True, append_images=rest, duration=20)
    (tmp_path / "init.panel").write_text("cmd 11\ndelay 120ms\ncmd 29\n")
    (tmp_path / "demo.py").write_text("import spidev\nspidev.SpiDev(0, 0).close()\n")
    (tmp_path / "vendor-init.txt").write_text("SSD_SEND(0x01,0x11);\nDelayms(120);\n")
    shutil.copy(PACKAGE / "examples/readings.csv", tmp_path)


@pytest.fixture
def panelctl():
    """panelctl("list --json") runs in this process, and checks the exit code."""

    def run(command, status=0, input=None):
        result = CliRunner().invoke(
            cli.panelctl, shlex.split(command), input=input, catch_exceptions=False
        )
        assert result.exit_code == status, f"panelctl {command}\n{result.output}"
        return result

    return run
