"""Runs paneld and calls it with plain HTTP and JSON, independently of the Python package."""

import base64
import io
import json
import os
import signal
import struct
import subprocess
from pathlib import Path

import requests
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("PANELBENCH_BUILD", ROOT / "build" / "checked"))
PANELD = BUILD / "paneld"
PATIENCE_S = 120


class CallError(Exception):
    def __init__(self, status, body):
        super().__init__(f"{body.get('code')}: {body.get('message')}")
        self.status = status
        self.code = body.get("code")
        self.message = body.get("message", "")
        self.details = body.get("details", [])


def encode(fields):
    return json.dumps(fields, default=lambda data: base64.b64encode(data).decode()).encode()


def file_of(picture, kind="PNG", **options):
    saved = io.BytesIO()
    picture.save(saved, kind, **options)
    return saved.getvalue()


def rules(response, severity=None):
    """The ids of a response's findings, or of those with a severity such as "HAZARD"."""
    return {
        finding["rule"]
        for finding in response.get("findings", [])
        if severity is None or finding["severity"] == f"SEVERITY_{severity}"
    }


class Paneld:
    def __init__(self, folder, *arguments, config=None, env=None, program=PANELD):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self._command = [program, "--state-dir", folder / "state"]
        self._env = {**os.environ, **(env or {})}
        self._arguments = list(arguments)
        self._start("127.0.0.1:0", config)

    def _start(self, address, config):
        path = self.folder / "paneld.ini"
        if config is not None:
            path.write_text(config)
            self._arguments += [] if path in self._arguments else ["--config", path]
        command = [*self._command, "--listen", address, *self._arguments]
        self.http = requests.Session()
        self.http.trust_env = False
        with (self.folder / "log").open("wb") as log:
            self.process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, env=self._env
            )
        greeting = self.process.stdout.readline().decode()
        assert greeting.startswith("listening on "), self.log()
        self.url = greeting.split()[-1]

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def stop(self):
        """Ends the server, and fails if it had crashed or a sanitizer objects."""
        self.http.close()
        self.process.terminate()
        status = self.process.wait(PATIENCE_S)
        self.process.stdout.close()
        assert status in (0, -signal.SIGKILL), self.log()

    def restart(self, config=None):
        """A new process at the same address and with the same state, and perhaps a new file."""
        self.stop()
        self._start(self.url.split("//")[1], config)

    def call(self, method, headers=None, **fields):
        """call("PanelService/PowerOn", panel="microled"). Bytes go as base64."""
        response = self.http.post(
            f"{self.url}/panelbench.v1.{method}",
            data=encode(fields),
            headers={"Content-Type": "application/json", **(headers or {})},
            timeout=PATIENCE_S,
        )
        if response.status_code != 200:
            raise CallError(response.status_code, response.json())
        return response.json()

    def stream(self, method, headers=None, **fields):
        """Yields a stream's messages. It is opened at the first next()."""
        body = encode(fields)
        with self.http.post(
            f"{self.url}/panelbench.v1.{method}",
            data=struct.pack(">BI", 0, len(body)) + body,
            headers={"Content-Type": "application/connect+json", **(headers or {})},
            stream=True,
            timeout=PATIENCE_S,
        ) as response:
            while True:
                is_last, size = struct.unpack(">BI", response.raw.read(5))
                message = json.loads(response.raw.read(size))
                if is_last and "error" in message:
                    raise CallError(response.status_code, message["error"])
                if is_last:
                    return
                yield message

    def panel(self, panel):
        return self.call("PanelService/GetPanel", panel=panel)["panel"]

    def show(self, panel, picture, **options):
        image = picture if isinstance(picture, bytes) else file_of(picture)
        return self.call("PanelService/ShowImage", panel=panel, image=image, options=options)

    def snapshot(self, panel, source="SOURCE_GLASS"):
        png = self.call("PanelService/Snapshot", panel=panel, source=source)["png"]
        return Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")

    def run(self, panel, script, **options):
        source = script if isinstance(script, bytes) else script.encode()
        return self.call("ScriptService/RunScript", panel=panel, script=source, **options)
