"""Runs other people's drivers under `panelctl attach`, as a user would."""

import dataclasses
import json
import os
import subprocess
import sys
import textwrap

from harness import PANELD, PATIENCE_S, ROOT
from PIL import Image


@dataclasses.dataclass
class Run:
    status: int
    findings: list  # as in the API's JSON
    picture: Image.Image
    script: str
    duration_us: int
    output: str
    errors: str

    def rules(self, *severities):
        """The ids of the findings, or of those with one of the severities, such as "ERROR"."""
        wanted = {f"SEVERITY_{severity}" for severity in severities}
        return {f["rule"] for f in self.findings if not wanted or f["severity"] in wanted}


def panelctl(folder, *arguments, **options):
    """Starts it in `folder`, where no server of this machine's is in reach."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PANELBENCH_")}
    ours = {"PYTHONPATH": str(ROOT / "bindings/python/src"), "PANELBENCH_PANELD": str(PANELD)}
    return subprocess.Popen(
        [sys.executable, "-m", "panelbench.cli", *map(str, arguments)],
        cwd=folder,
        env={**kept, **ours},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def attach(folder, profile, program, *options, pins=None, settings=None, status=0):
    """`program` is Python source, or a command as a list. It runs in `folder`, with --fast.

    The exit code must be `status`, unless that is None. It is 1 after an error or a hazard.
    """
    if isinstance(program, str):
        (folder / "driver.py").write_text(textwrap.dedent(program))
        program = [sys.executable, "driver.py"]
    process = panelctl(
        folder,
        *["attach", "--profile", profile, "--fast", "--json", *options],
        *["--snapshot", "glass.png", "--record", "traffic.panel"],
        *(f"--pin={name}={line}" for name, line in (pins or {}).items()),
        *(f"--set={key}={value}" for key, value in (settings or {}).items()),
        *["--", *program],
    )
    try:
        output, errors = process.communicate(timeout=PATIENCE_S)
    finally:
        process.terminate()
    printed, found, result = output.rpartition('{"exitCode"')
    assert found, output + errors
    assert status in (None, process.returncode), output + errors
    result = json.loads(found + result)
    return Run(
        status=process.returncode,
        findings=result["findings"],
        picture=Image.open(folder / "glass.png").convert("RGB"),
        script=(folder / "traffic.panel").read_text(),
        duration_us=result["durationUs"],
        output=printed,
        errors=errors,
    )
