"""Converting scripts through a server, for the tests of its formats."""

import base64
import subprocess
from dataclasses import dataclass


@dataclass
class Converted:
    output: bytes
    findings: list
    summary: dict

    @property
    def steps(self):
        """The text form, with semicolons between its lines."""
        return "; ".join(self.output.decode().splitlines())

    @property
    def rules(self):
        return {finding["rule"] for finding in self.findings}

    @property
    def doubts(self):
        """The findings, but for the one that every ESPHome file gets."""
        return [finding for finding in self.findings if finding["rule"] != "import.host-steps"]

    def lines(self, rule):
        return [finding.get("line", 0) for finding in self.findings if finding["rule"] == rule]


def as_bytes(source):
    return source if isinstance(source, bytes) else source.encode()


def convert(server, source, given=None, **fields):
    """`given` is the request's `from`, which is a keyword in Python."""
    response = server.call(
        "ScriptService/ConvertScript", source=as_bytes(source), **{"from": given or ""}, **fields
    )
    output = base64.b64decode(response.get("output", ""))
    return Converted(output, response.get("findings", []), response["summary"])


def read(server, source, *defines, files=None, **fields):
    named = [{"name": name, "content": text.encode()} for name, text in (files or {}).items()]
    return convert(server, source, code={"files": named, "defines": list(defines)}, **fields)


def errors_of(result):
    return [one["message"] for one in result.findings if one["severity"] == "SEVERITY_ERROR"]


def sigrok(vcd, folder, *options):
    """What sigrok-cli prints for a VCD file, with its long pauses cut to save time."""
    (folder / "capture.vcd").write_bytes(as_bytes(vcd))
    command = ["sigrok-cli", "-I", "vcd:compress=2000", "-i", folder / "capture.vcd", *options]
    return subprocess.check_output(command, text=True)
