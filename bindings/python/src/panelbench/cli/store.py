"""What the server keeps: profiles, documents, tokens and history."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from typing import Any

import click

from .. import types
from .._inputs import text_of
from . import _options, _output
from ._app import App
from ._command import panelctl, pass_app
from ._output import moment, table
from .scripts import read_script, reading

version = click.option("--version", default=0, help="Default: the newest.")
kind = click.argument("kind", type=_options.one_of(types.DocumentKind))
as_csv = click.option("--csv", "as_csv", is_flag=True, help="Print it as CSV.")
limit = click.option("--limit", default=50, show_default=True, help="How many of the latest.")


def _settings_text(settings: Iterable[tuple[str, str]]) -> str:
    return "\n".join(
        f"{key} = " + value.rstrip().replace("\n", "\n    ") for key, value in settings
    )


def _value_or_file(text: str) -> str:
    if not text.startswith("@"):
        return text
    return re.sub(r"\r\n?", "\n", text_of(_output.read(text[1:])))


def _settings(words: tuple[str, ...]) -> dict[str, str]:
    return {key: _value_or_file(text) for key, text in _options.assignments(words).items()}


def _saved(app: App, item: types.Profile | types.Document) -> None:
    app.answer(item, f"{item.name} is at version {item.version}")


@panelctl.command()
@click.argument("name", required=False)
@pass_app
def chips(app: App, name: str | None) -> None:
    """List the chips, or the settings that one chip's profiles can have.

    $ panelctl chips
    $ panelctl chips jd79686a
    """
    known = {chip.name: chip for chip in app.any_lab().chips()}
    if not name:
        rows = ([chip.name, chip.description] for chip in known.values())
        app.answer(list(known.values()), table("chip description", rows))
    elif chip := known.get(name.lower()):
        rows = ([spec.key, spec.default_value, spec.description] for spec in chip.settings)
        app.answer(chip, table("setting default description", rows))
    else:
        raise ValueError(f"there is no chip {name!r}; there are {', '.join(known)}")


@panelctl.group("panel")
def panel_group() -> None:
    """Add and remove panels, with no restart."""


@panel_group.command()
@pass_app
def bridges(app: App) -> None:
    """List the Picos that are plugged into the server's host.

    $ panelctl panel bridges
    """
    found = app.lab.bridges()
    rows = ([bridge.name, bridge.panel] for bridge in found)
    app.answer(found, table("bridge panel", rows) if found else "No Pico is plugged in.")


@panel_group.command()
@click.argument("panel_id", metavar="ID")
@click.argument("profile_name", metavar="PROFILE")
@click.argument("settings", nargs=-1, metavar="[KEY=VALUE]...")
@pass_app
def add(app: App, panel_id: str, profile_name: str, settings: tuple[str, ...]) -> None:
    """Add a panel. It is virtual unless you give bridge=usb or bridge=usb:SERIAL.

    $ panelctl panel add spare epaper vcom_v=-1.5
    """
    added = app.lab.add_panel(panel_id, profile_name, _settings(settings))
    app.answer(added.status(), f"{panel_id} is added")


@panel_group.command()
@_options.panel
@pass_app
def remove(app: App, panel: str) -> None:
    """Power down and remove a panel that was added.

    $ panelctl panel remove spare
    """
    app.lab.remove_panel(panel)
    app.answer({})


@panelctl.group()
def profile() -> None:
    """Keep and apply panel profiles."""


@profile.command("list")
@pass_app
def list_profiles(app: App) -> None:
    """List the built-in and the stored profiles.

    $ panelctl profile list
    """
    profiles = app.lab.profiles.all()
    rows = ([p.name, p.chip, p.version or "built in", p.description] for p in profiles)
    app.answer(profiles, table("profile chip version description", rows))


@profile.command()
@_options.panel
@pass_app
def show(app: App, panel: str) -> None:
    """Print the settings that a panel has now.

    $ panelctl profile show oled
    """
    settings = app.panel(panel).profile()
    app.answer(settings, _settings_text(settings.items()))


@profile.command()
@click.argument("name")
@click.argument("settings", nargs=-1, required=True, metavar="KEY=VALUE...")
@pass_app
def save(app: App, name: str, settings: tuple[str, ...]) -> None:
    """Store a profile. The key `profile` names another one to start from.

    A value of the form @FILE stands for that file's text, such as an init script.

    $ panelctl profile save warm chip=jbd013vga "limit.temperature_c=< 55"
    $ panelctl profile save my-glass profile=tft init_script=@init.panel
    """
    _saved(app, app.lab.profiles.save(name, _settings(settings)))


ORIGIN_HEADINGS = {
    types.ValueOrigin.TAKEN: "Taken from the file:",
    types.ValueOrigin.GIVEN: "Given by you:",
    types.ValueOrigin.ASSUMED: "Assumed:",
    types.ValueOrigin.NOT_FOUND: "Not found; add KEY=VALUE where the default is wrong:",
    types.ValueOrigin.UNUSED: "Not used:",
}


def _origins_text(made: types.SaveProfileFromFileResponse) -> str:
    steps = f"{made.summary.commands} commands"
    init = types.ProfileValue(
        key="init_script", value=steps, origin=types.ValueOrigin.TAKEN, note=made.summary.sequence
    )
    values = [init, *made.values]
    width = max(len(f"{value.key} = {_brief(value.value)}") for value in values)
    lines = []
    for origin, alike in itertools.groupby(values, key=lambda value: value.origin):
        lines.append(ORIGIN_HEADINGS[origin])
        for value in alike:
            setting = f"{value.key} = {_brief(value.value)}"
            place = f"line {value.line}: " if value.line else ""
            lines.append(f"  {setting:{width}}  {place}{value.note}".rstrip())
    return "\n".join([*lines, f"{made.profile.name} is at version {made.profile.version}"])


@profile.command("from")
@click.argument("file", type=_options.INPUT)
@click.argument("settings", nargs=-1, metavar="[KEY=VALUE]...")
@click.option("--chip", required=True, help="The panel's controller.")
@click.option("--name", required=True, help="The profile's name.")
@reading
@pass_app
def from_file(app: App, /, file: str, settings: tuple[str, ...], **options: Any) -> None:
    """Store a profile made from a vendor's file, and check it on the chip's model.

    It takes the init code, and the size, video mode and supplies that the file states. KEY=VALUE
    adds a setting, or replaces one of the file's.

    $ panelctl profile from vendor-init.txt --chip jd9165 --name from-vendor lanes=4
    """
    script = read_script(app, file)
    made = app.lab.profiles.from_file(script, settings=_settings(settings), **options)
    app.answer(made, _origins_text(made))


@profile.command()
@click.argument("name")
@version
@_options.output
@pass_app
def export(app: App, name: str, version: int, output: str) -> None:
    """Write a profile as an INI file.

    $ panelctl profile export warm -o warm.ini
    """
    content = app.lab.profiles.export(name, version).encode()
    app.answer_file(output, content, types.ExportProfileResponse(file=content))


@profile.command("import")
@click.argument("file", type=_options.INPUT)
@click.option("--name", default="", help="Default: the one in the file.")
@pass_app
def import_(app: App, file: str, name: str) -> None:
    """Check a profile's file and store it.

    $ panelctl profile import warm.ini --name warmer
    """
    _saved(app, app.lab.profiles.import_(app.read_subject(file), name))


@profile.command()
@_options.panel
@click.argument("name")
@version
@click.option("--keep", is_flag=True, help="The panel also has it after a restart.")
@pass_app
def apply(app: App, panel: str, name: str, version: int, keep: bool) -> None:
    """Power a panel off and give it a profile, until a restart unless it is kept.

    $ panelctl profile apply microled warm
    """
    app.panel(panel).apply_profile(name, version, keep=keep)
    app.answer({})


def _brief(value: str) -> str:
    lines = value.strip().splitlines()
    return f"({len(lines)} lines)" if len(lines) > 1 else value.strip()


@profile.command()
@_options.panel
@pass_app
def changes(app: App, panel: str) -> None:
    """List what differs between a panel and its profile, which a restart would lose.

    $ panelctl profile changes microled
    """
    found = app.panel(panel).changes()
    has = f"the profile {found.profile}" if found.profile else "no profile"
    has += f", version {found.version}" if found.version else ""
    has += ", until the server restarts" if found.temporary else ""
    rows = [[c.key, _brief(c.profile_value), _brief(c.value), c.obstacle] for c in found.changes]
    listed = table("key profile now obstacle", rows) if rows else "Nothing differs."
    app.answer(found, f"{panel} has {has}.\n{listed}")


@profile.command()
@_options.panel
@click.argument("settings", nargs=-1, metavar="[KEY=VALUE]...")
@click.option("--discard", is_flag=True, help="First drop all that differs from the profile.")
@click.option("--reset-otp", is_flag=True, help="Give a virtual panel a chip that is not burned.")
@pass_app
def change(app: App, panel: str, settings: tuple[str, ...], discard: bool, reset_otp: bool) -> None:
    """Power a panel off and change its settings, until the server restarts.

    $ panelctl profile change tft init_script=@init.panel refresh_hz=55
    $ panelctl profile change tft --discard
    """
    values = _settings(settings)
    app.panel(panel).change_settings(values, discard_changes=discard, reset_otp=reset_otp)
    app.answer({})


@profile.command()
@_options.panel
@click.option("--name", default="", help="Default: its stored profile, or else PANEL-tuned.")
@click.option("--base-version", default=0, help="The newest version of that name, to replace it.")
@pass_app
def keep(app: App, panel: str, name: str, base_version: int) -> None:
    """Save a panel's changes in a profile, which it then starts with. It is powered off.

    $ panelctl profile keep oled
    """
    _saved(app, app.panel(panel).keep_changes(name, base_version=base_version))


@profile.command("delete")
@click.argument("name")
@pass_app
def delete_profile(app: App, name: str) -> None:
    """Delete a stored profile with all its versions.

    $ panelctl profile delete warmer
    """
    app.lab.profiles.delete(name)
    app.answer({})


@panelctl.group()
def library() -> None:
    """Keep scripts and waveforms on the server, with their versions."""


@library.command("save")
@kind
@click.argument("name")
@click.argument("file", type=_options.INPUT)
@click.option("--note", default="", help="What has changed.")
@pass_app
def save_document(app: App, kind: str, name: str, file: str, note: str) -> None:
    """Store a file as the next version of a name.

    $ panelctl library save script bring-up init.panel
    """
    _saved(app, app.lab.library.save(kind, name, _output.read(file), note=note))


@library.command("list")
@click.argument("kind", type=_options.one_of(types.DocumentKind), required=False)
@click.argument("name", required=False)
@pass_app
def list_documents(app: App, kind: str | None, name: str | None) -> None:
    """List the documents, or the versions of one.

    $ panelctl library list
    $ panelctl library list script bring-up
    """
    kept = app.lab.library
    documents = kept.versions(kind, name) if kind and name else kept.all(kind or "")
    rows = (
        [d.kind, d.name, d.version, moment(d.saved_unix_us), d.author, d.note] for d in documents
    )
    app.answer(documents, table("kind name version saved by note", rows))


@library.command()
@kind
@click.argument("name")
@version
@_options.output
@pass_app
def get(app: App, kind: str, name: str, version: int, output: str) -> None:
    """Write a document's content.

    $ panelctl library get script bring-up
    """
    document = app.lab.library.get(kind, name, version)
    app.answer_file(output, document.content, document)


@library.command("delete")
@kind
@click.argument("name")
@pass_app
def delete_document(app: App, kind: str, name: str) -> None:
    """Delete a document with all its versions.

    $ panelctl library delete script bring-up
    """
    app.lab.library.delete(kind, name)
    app.answer({})


@panelctl.group()
def token() -> None:
    """Make and revoke tokens."""


@token.command()
@pass_app
def whoami(app: App) -> None:
    """Say who the server takes you to be.

    $ panelctl token whoami
    """
    me = app.lab.whoami()
    app.answer(me, f"{me.name}, {me.role}, at {app.lab.url} (paneld {me.server_version})")


@token.command()
@click.argument("name")
@click.option("--role", type=_options.one_of(types.Role), default="operator", show_default=True)
@pass_app
def create(app: App, name: str, role: str) -> None:
    """Make a token and print its secret, which is never shown again.

    $ panelctl token create nightly --role operator
    """
    secret = app.lab.tokens.create(name, role)
    app.answer({"secret": secret}, secret)


@token.command("list")
@pass_app
def list_tokens(app: App) -> None:
    """List the tokens.

    $ panelctl token list
    """
    tokens = app.lab.tokens.all()
    rows = ([t.name, t.role, moment(t.created_unix_us), t.created_by] for t in tokens)
    app.answer(tokens, table("token role made by", rows))


@token.command()
@click.argument("name")
@pass_app
def revoke(app: App, name: str) -> None:
    """Make a token useless at once.

    $ panelctl token revoke nightly
    """
    app.lab.tokens.revoke(name)
    app.answer({})


@panelctl.command()
@_options.any_panel
@click.option("--caller", default="", help="Only this token's entries.")
@limit
@as_csv
@pass_app
def audit(app: App, /, as_csv: bool, **which: Any) -> None:
    """Print who did what, the newest first.

    $ panelctl audit microled --limit 10
    """
    if as_csv:
        _output.write("-", app.lab.audit_log.csv(**which))
        return
    entries = app.lab.audit_log.read(**which)
    rows = ([moment(e.unix_us), e.caller, e.action, e.panel, e.outcome, e.detail] for e in entries)
    app.answer(entries, table("time caller action panel outcome detail", rows))


@panelctl.command()
@_options.panel
@limit
@as_csv
@pass_app
def telemetry(app: App, panel: str, limit: int, as_csv: bool) -> None:
    """Print a panel's recorded temperature, power and link errors.

    $ panelctl telemetry microled --csv
    """
    if as_csv:
        _output.write("-", app.panel(panel).telemetry_csv(limit=limit))
        return
    samples = app.panel(panel).telemetry(limit=limit)
    rows = (
        [
            moment(s.unix_us),
            s.temperature and s.temperature.celsius,
            s.power,
            s.retransmits,
            s.bad_frames,
        ]
        for s in samples
    )
    app.answer(samples, table("time °C power retransmits bad-frames", rows))
