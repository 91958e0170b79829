"""Every example runs: those of the manual, of the examples folder and of panelctl's help."""

import re
import runpy
import subprocess
from pathlib import Path

import pytest
from harness import ROOT
from manual import blocks_of
from panelbench import cli

PAGES = [
    page
    for page in ["README.md", "bindings/python/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if any(block.language in ("python", "sh") for block in blocks_of(page))
]

# Blocks that build, install or set up a machine, or that never end, are no examples of use.
NOT_RUN = re.compile(
    r"^(make|sudo|docker|cmake|cc|python3 -m venv|paneld|openssl|buf) ", re.MULTILINE
)
DEFINITION = re.compile(r"^\w+(?:=http\S+|\(\) \{.*\})\n", re.MULTILINE)
PROGRAMS = sorted(ROOT.glob("bindings/python/examples/*.py"))

# Each row has a server of its own, on which its commands' examples run in order. `demo` never ends,
# so test_install.py runs it.
HELP_SESSIONS = [
    [
        name
        for name in cli.panelctl.commands
        if name not in ("otp", "waveform", "token", "simulate", "demo")
    ],
    ["waveform", "otp", "simulate", "token"],
]

pytestmark = pytest.mark.usefixtures("lab", "sample_files")


def run_shell(code, earlier, panelctl):
    """A plain panelctl command runs in this process, which saves starting Python."""
    if all(re.fullmatch(r"panelctl [^|<>$]*", line) for line in code.splitlines()):
        for line in code.splitlines():
            panelctl(line.removeprefix("panelctl "))
    else:
        definitions = "".join(DEFINITION.findall(earlier))
        subprocess.run(["bash", "-euo", "pipefail", "-c", definitions + code], check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page).removeprefix(f"{ROOT}/"))
def test_the_manual(page, lab, microled, panelctl, monkeypatch, tmp_path):
    """A block that names a file is saved. test_labgrid.py runs labgrid's."""
    Path(".curlrc").write_text("fail-with-body\n")
    monkeypatch.setenv("CURL_HOME", str(tmp_path))
    monkeypatch.setenv("URL", lab.url)
    names, earlier = {}, ""
    for block in blocks_of(page):
        code = block.code.replace("http://127.0.0.1:8470", lab.url)
        if block.file_name:
            Path(block.file_name).write_text(code)
        if block.file_name or block.language not in ("python", "sh") or NOT_RUN.search(code):
            continue
        assert "://" not in code.replace(lab.url, ""), "an example may only reach the demo"
        if "$TOKEN" in code:
            monkeypatch.setenv("TOKEN", lab.tokens.create("reader", "admin"))
        if "trace.vcd" in code:
            microled.power_on()
            read_id = microled.run("cmd 9F read 3").stats.operation_id
            Path("trace.vcd").write_bytes(microled.trace.export("vcd", operation_id=read_id))
        if block.language == "python":
            exec(compile(code, page, "exec"), names)
        else:
            run_shell(code, earlier, panelctl)
        earlier += code


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.name)
def test_the_programs(program, capsys):
    try:
        runpy.run_path(str(program), run_name="__main__")
    except SystemExit as end:
        assert not end.code
    assert capsys.readouterr().out


def examples_of(command):
    subcommands = getattr(command, "commands", {}).values()
    assert command.examples or subcommands, f"{command.name} has no example"
    return command.examples + [line for sub in subcommands for line in examples_of(sub)]


@pytest.mark.parametrize("names", HELP_SESSIONS, ids=lambda names: names[0])
def test_the_help(names, microled, panelctl, monkeypatch):
    for name in names:
        if microled.status().power == "off":
            microled.power_on()
        for example in examples_of(cli.panelctl.commands[name]):
            printed = panelctl(example.removeprefix("panelctl ")).stdout_bytes
            if example.startswith("panelctl lease acquire"):
                monkeypatch.setenv("PANELBENCH_LEASE", printed.decode().strip())
