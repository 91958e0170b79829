"""panelctl. Importing a module adds its commands to the group in _command."""

from . import (  # noqa: F401
    attach,
    bus,
    driver,
    dsi,
    flash,
    frames,
    leases,
    otp,
    panels,
    pictures,
    runs,
    scripts,
    store,
    waveforms,
)
from ._command import panelctl


def main() -> None:
    panelctl(prog_name="panelctl")
