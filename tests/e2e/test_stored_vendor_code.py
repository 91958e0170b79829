"""Vendor code that release 0.1.0 stored, and in which the importer now finds errors."""

import base64
import contextlib
import sqlite3
import textwrap

import pytest
from harness import ROOT, CallError, Paneld, rules

FAULTS = ["command-lost", "not-understood", "condition", "length-mismatch"]
NAMES = [*FAULTS, "all-lost"]
SCRIPT = "DOCUMENT_KIND_SCRIPT"


def pairs(**settings):
    return [{"key": key, "value": value} for key, value in settings.items()]


def settings_of(server, name, version=0):
    profile = server.call("ProfileService/GetProfile", name=name, version=version)["profile"]
    return {setting["key"]: setting["value"] for setting in profile["settings"]}


def config_for(name, code):
    return (
        f"[panel profile-{name}]\nprofile = {name}\n"
        f"[panel script-{name}]\nprofile = tft\ninit_script = stored:{name}\n"
        f"[panel inline-{name}]\nprofile = tft\ninit_script =\n{textwrap.indent(code, '  ')}\n"
    )


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """A server on the old database. Its `code` is each script, as the database has it."""
    folder = tmp_path_factory.mktemp("old")
    (folder / "state").mkdir()
    with contextlib.closing(sqlite3.connect(folder / "state/panelbench.db")) as database:
        dump = ROOT / "tests/fixtures/vendor-code-stored-by-0.1.0.sql"
        database.executescript(dump.read_text())
        rows = database.execute("SELECT name, content FROM documents WHERE kind = 1")
        code = {name: content.decode() for name, content in rows}
    config = "".join(config_for(name, code[name]) for name in NAMES)
    server = Paneld(folder, "--fast", config=config)
    server.code = code
    yield server
    server.stop()


@pytest.mark.parametrize("name", NAMES)
def test_it_opens_whole_and_can_be_exported_and_edited(old, name):
    document = old.call("LibraryService/GetDocument", kind=SCRIPT, name=name)["document"]
    assert base64.b64decode(document["content"]).decode() == old.code[name]
    old.call("LibraryService/SaveDocument", kind=SCRIPT, name=name, content=document["content"])

    settings = settings_of(old, name, 1)
    assert settings["init_script"] == old.code[name]
    saved = old.call(
        "ProfileService/SaveProfile", name=name, settings=pairs(**settings, width="800")
    )
    told = "profile.init-incomplete" if name in FAULTS else "profile.does-not-start"
    assert told in rules(saved, "ERROR")
    assert settings_of(old, name) == {**settings, "width": "800"}

    file = old.call("ProfileService/ExportProfile", name=name, version=1)["file"]
    old.call("ProfileService/ImportProfile", file=file)
    assert settings_of(old, name)["init_script"].split() == old.code[name].split()


@pytest.mark.parametrize("route", ["profile", "script", "inline"])
@pytest.mark.parametrize("name", FAULTS)
def test_each_power_on_says_what_is_lost(old, route, name):
    for _ in range(2):
        powered = old.call("PanelService/PowerOn", panel=f"{route}-{name}")
        assert {"profile.init-incomplete", f"import.{name}"} <= rules(powered, "ERROR")
        old.call("PanelService/PowerOff", panel=f"{route}-{name}")


@pytest.mark.parametrize("route", ["profile", "script", "inline"])
def test_code_with_no_command_left_does_not_power_on(old, route):
    with pytest.raises(CallError, match=r"init_script: no command was found.*scan"):
        old.call("PanelService/PowerOn", panel=f"{route}-all-lost")


def test_a_panel_can_be_given_it_and_keep_other_changes(old):
    old.call("PanelService/AddPanel", id="added", profile="command-lost")
    old.call("ProfileService/ChangePanelSettings", panel="added", settings=pairs(refresh_hz="55"))
    old.call("ProfileService/KeepPanelChanges", panel="added")
    assert settings_of(old, "command-lost")["refresh_hz"] == "55"


@pytest.mark.parametrize("name", FAULTS)
def test_an_exported_file_is_imported_under_a_new_name(old, name):
    file = old.call("ProfileService/ExportProfile", name=name, version=1)["file"]
    imported = old.call("ProfileService/ImportProfile", name=f"{name}-copy", file=file)
    assert "profile.init-incomplete" in rules(imported, "ERROR")


@pytest.mark.parametrize("name", FAULTS[1:])
def test_what_the_release_saved_is_still_saved_and_its_error_reported(old, name):
    settings = pairs(profile="tft", init_script=old.code[name])
    saved = old.call("ProfileService/SaveProfile", name=f"{name}-again", settings=settings)
    assert f"import.{name}" in rules(saved, "ERROR")


@pytest.mark.parametrize("name", ["command-lost", "all-lost"])
def test_no_route_takes_it_as_new_code(old, name):
    for code in (old.code[name], f"stored:{name}"):
        whole, alone = pairs(profile="tft", init_script=code), pairs(init_script=code)
        for method, fields in [
            ("ProfileService/SaveProfile", {"name": "new", "settings": whole}),
            (
                "ProfileService/ChangePanelSettings",
                {"panel": "inline-condition", "settings": alone},
            ),
            ("PanelService/AddPanel", {"id": "new", "profile": "tft", "settings": alone}),
        ]:
            with pytest.raises(CallError, match=r"init_script: .*[Ll]ine \d"):
                old.call(method, **fields)
    other = pairs(profile=name, init_script=old.code[name].replace("0x3", "0x4"))
    with pytest.raises(CallError, match="init_script"):
        old.call("ProfileService/SaveProfile", name=name, settings=other)


def test_an_exported_driver_says_what_is_lost(old):
    made = old.call("DriverService/ExportDriver", profile="command-lost", target="c")
    assert "profile.init-incomplete" in rules(made, "ERROR")
