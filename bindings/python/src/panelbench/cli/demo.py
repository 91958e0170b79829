"""A server to try things on."""

from __future__ import annotations

import click

from .._paneld import become_paneld
from ._command import panelctl


@panelctl.command()
@click.option("--listen", metavar="HOST:PORT", help="Default: 127.0.0.1:8470. Port 0 picks one.")
@click.option(
    "--state-dir",
    metavar="DIR",
    help="Where your work is kept. Default: ~/.local/state/panelbench.",
)
@click.option("--fast", is_flag=True, help="The panels skip their waits.")
def demo(listen: str | None, state_dir: str | None, fast: bool) -> None:
    """Serve six virtual panels and the dashboard, until Ctrl-C.

    Open the address that it prints in a browser. The other commands find it by themselves, unless
    you give --listen.

    $ panelctl demo
    """
    given = {"--listen": listen, "--state-dir": state_dir}
    flags = [f"{flag}={value}" for flag, value in given.items() if value is not None]
    become_paneld(["--demo", *flags, *(["--fast"] if fast else [])])
