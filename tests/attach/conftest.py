"""Fixtures for programs under `panelctl attach`. They reach no server but those that they start."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import panelbench
import pytest
from harness import PANELD
from panelbench import testing

PROGRAMS = Path(__file__).parent / "programs"


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith("PANELBENCH_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("PANELBENCH_PANELD", str(PANELD))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}:/usr/sbin")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def lab(server):
    with panelbench.connect(server.url) as connected:
        yield connected


@pytest.fixture
def run_python():
    """Runs source attached to a profile or a panel. It can import the modules in programs/."""

    def run(panel, source, **options):
        Path("driver.py").write_text(textwrap.dedent(source))
        env = {**os.environ, "PYTHONPATH": str(PROGRAMS), "PYTHONDONTWRITEBYTECODE": "1"}
        result = testing.attach(panel, ["python", "driver.py"], env=env, **options)
        assert result.exit_code == 0, result.stdout + result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """compiled("name", "-lgpiod") builds programs/name.c, and gives the program's path."""

    def build(name, *flags):
        program = tmp_path_factory.mktemp("programs") / name
        command = ["cc", "-O1", "-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2", "-pthread", "-o", program]
        subprocess.run([*command, PROGRAMS / f"{name}.c", *flags], check=True)
        return program

    return build
