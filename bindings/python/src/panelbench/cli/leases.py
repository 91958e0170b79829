"""Leases."""

from __future__ import annotations

import os
import subprocess

import click

from . import _children, _options
from ._app import App
from ._command import panelctl, pass_app
from ._output import moment

taking = _options.together(
    click.option("--holder", default="", help="A name for others to see."),
    click.option("--wait", "wait_s", type=_options.duration, default="0s", help="If it is held."),
)
lasting = click.option(
    "--for", "duration_s", type=_options.duration, default="10m", show_default=True
)
lease_id = click.argument("lease_id", metavar="[ID]", default="")


def _held(app: App, lease_id: str) -> str:
    if held := lease_id or app.lease or os.environ.get("PANELBENCH_LEASE"):
        return held
    raise click.UsageError("give the id that `lease acquire` printed, or set PANELBENCH_LEASE")


@panelctl.group()
def lease() -> None:
    """Take a panel for a time. Other commands use the lease in PANELBENCH_LEASE."""


@lease.command()
@_options.panel
@click.argument("command", nargs=-1, required=True, metavar="-- COMMAND...")
@taking
@pass_app
def run(app: App, panel: str, command: tuple[str, ...], holder: str, wait_s: float) -> None:
    """Hold a panel while a command runs, and exit as it does.

    $ panelctl lease run epaper --wait 5m -- panelctl show epaper photo.jpg
    """
    with app.panel(panel).lease(holder or os.path.basename(command[0]), wait_s=wait_s) as held:
        child = subprocess.Popen(command, env=_children.sharing(app, held))
        app.exit_code = _children.exit_code_of(child)


@lease.command()
@_options.panel
@taking
@lasting
@pass_app
def acquire(app: App, panel: str, holder: str, wait_s: float, duration_s: float) -> None:
    """Take a panel, and print the lease's id. If it lapses, the panel is powered down.

    $ panelctl lease acquire tft --for 1h --holder bring-up
    """
    taken = app.panel(panel).leases.acquire(holder, duration_s=duration_s, wait_s=wait_s)
    app.answer(taken, taken.id)


@lease.command()
@_options.panel
@pass_app
def status(app: App, panel: str) -> None:
    """Say who holds a panel, and who waits for it.

    $ panelctl lease status tft
    """
    state = app.panel(panel).leases.get()
    holder = state.holder
    held = f"held by {holder.name} until {moment(holder.until_unix_us)}" if holder else "free"
    app.answer(state, "\n".join([held, *(f"waiting: {name}" for name in state.waiting)]))


@lease.command()
@_options.panel
@lease_id
@lasting
@pass_app
def renew(app: App, panel: str, lease_id: str, duration_s: float) -> None:
    """Extend a lease.

    $ panelctl lease renew tft --for 1h
    """
    renewed = app.panel(panel).leases.renew(_held(app, lease_id), duration_s=duration_s)
    app.answer(renewed, f"held until {moment(renewed.until_unix_us)}")


@lease.command()
@_options.panel
@lease_id
@pass_app
def release(app: App, panel: str, lease_id: str) -> None:
    """Give a panel back, as it is.

    $ panelctl lease release tft
    """
    app.panel(panel).leases.release(_held(app, lease_id))
    app.answer({})


@lease.command("break")
@_options.panel
@click.option("--reason", default="", help="Why; the holder is told.")
@pass_app
def break_(app: App, panel: str, reason: str) -> None:
    """End someone else's lease, and power the panel down.

    $ panelctl lease break tft
    """
    holder = app.panel(panel).leases.break_(reason=reason)
    app.answer({"holder": holder}, f"it was held by {holder}" if holder else "it was free")
