"""Installing, and the first commands after it. No test builds the wheel that holds the server."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import panelbench
import pytest
import requests
import tomllib
from harness import ROOT, file_of
from PIL import Image

OFFLINE = ["--quiet", "--no-index", "--no-build-isolation", "--no-cache-dir"]
PROBE = """
import importlib.metadata, importlib.resources, panelbench
assert (importlib.resources.files("panelbench") / "py.typed").is_file()
(plugin,) = importlib.metadata.distribution("panelbench").entry_points.select(group="pytest11")
assert plugin.load().panel
print(panelbench.__file__)
"""


def pip(*arguments, python=sys.executable):
    subprocess.run([python, "-m", "pip", "--disable-pip-version-check", *arguments], check=True)


def built_wheel():
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()]
    subprocess.run(command, cwd=ROOT / "bindings/python", check=True)
    return next(Path.cwd().glob("panelbench-*.whl"))


def git_url():
    return f"git+{ROOT.as_uri()}#subdirectory=bindings/python"


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_install(source, lab, server, monkeypatch, tmp_path):
    """The new environment borrows the tests' libraries, which must meet what the package asks."""
    monkeypatch.delenv("PYTHONPATH")
    venv.create("new", symlinks=True)
    (packages,) = tmp_path.glob("new/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip("install", *OFFLINE, "--no-compile", source(), python="new/bin/python")

    home = subprocess.check_output(["new/bin/python", "-c", PROBE], text=True)
    assert Path(home.strip()).is_relative_to(packages)
    protos = packages / "panelbench/proto/panelbench/v1"
    assert (protos / "panel.proto").read_text().startswith("syntax")
    picture = file_of(Image.new("L", (640, 480), 119))
    subprocess.run(["new/bin/panelctl", "show", "microled", "-"], input=picture, check=True)
    assert server.snapshot("microled").getcolors() == [(640 * 480, (119, 119, 119))]


def test_both_wheels_describe_the_same_package():
    whole, client = (
        tomllib.loads((folder / "pyproject.toml").read_text())["project"]
        for folder in (ROOT, ROOT / "bindings/python")
    )
    assert whole["version"] == panelbench.__version__
    assert whole["scripts"].pop("paneld")
    for key in client.keys() - {"dynamic", "readme"}:
        assert whole[key] == client[key]


def test_a_build_by_pip_names_the_missing_packages_in_one_command(tmp_path):
    shutil.copytree(ROOT / "tools/cmake", tmp_path / "tools/cmake")
    shutil.copy(ROOT / "tools/setup", tmp_path / "tools")
    shutil.copy(ROOT / "CMakeLists.txt", tmp_path)
    (tmp_path / "tools/packages").mkdir()
    (tmp_path / "tools/packages/build.apt").write_text("gcc\nlibabsent-dev\n")
    (tmp_path / "tools/packages/firmware.apt").write_text("gcc-absent\n")
    done = subprocess.run(["cmake", "-DSKBUILD=2", "-Bbuild"], capture_output=True, text=True)
    assert done.returncode
    assert re.search(r"^ +sudo apt-get .*recommends libabsent-dev gcc-absent$", done.stderr, re.M)


def test_the_demo_serves_the_dashboard_until_it_is_interrupted(tmp_path):
    command = ["demo", "--fast", "--listen", "127.0.0.1:0", "--state-dir", "my state"]
    with subprocess.Popen(
        [sys.executable, "-m", "panelbench.cli", *command], stdout=subprocess.PIPE, text=True
    ) as demo:
        try:
            url = demo.stdout.readline().split()[-1]
            assert "<title>" in requests.get(url).text
            with panelbench.connect(url) as lab:
                assert len(lab.panels()) == 6
        finally:
            demo.send_signal(signal.SIGINT)
    assert demo.returncode == 0
    assert os.listdir(tmp_path / "my state")


def test_the_command_of_the_example_workflow_works(tmp_path):
    workflow = (ROOT / "examples/ci/panel-test.yml").read_text()
    words = shlex.split(re.search("run: panelctl (.*)", workflow)[1])
    shutil.copy(ROOT / "examples/python-driver/oled.py", tmp_path)
    Image.new("1", (128, 64), 1).save("picture.png")
    words[words.index("python")] = sys.executable
    subprocess.run([sys.executable, "-m", "panelbench.cli", *words], check=True)
    assert Image.open("out.png").convert("RGB").getcolors() == [(128 * 64, (255, 255, 255))]
