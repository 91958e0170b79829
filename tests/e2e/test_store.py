"""Profiles, the library, history, and the database under them."""

import base64
import contextlib
import csv
import io
import resource
import sqlite3

import pytest
from harness import ROOT
from serving import ONE_PANEL, bearer, lab, new_token, refusal, run_paneld

SCRIPT = "DOCUMENT_KIND_SCRIPT"


@pytest.fixture
def server(start_paneld):
    return start_paneld("--fast", config=ONE_PANEL)


def save(server, name, content, **fields):
    answer = server.call(
        "LibraryService/SaveDocument", kind=SCRIPT, name=name, content=content, **fields
    )
    return answer["document"]["version"]


def load(server, name, version=0, kind=SCRIPT):
    answer = server.call("LibraryService/GetDocument", kind=kind, name=name, version=version)
    return base64.b64decode(answer["document"].get("content", ""))


def save_profile(server, name, **settings):
    pairs = [{"key": key, "value": value} for key, value in settings.items()]
    return server.call("ProfileService/SaveProfile", name=name, settings=pairs)["profile"]


def settings_in(profile):
    return {setting["key"]: setting.get("value", "") for setting in profile["settings"]}


def rows_of(answer):
    return list(csv.DictReader(io.StringIO(base64.b64decode(answer["csv"]).decode())))


def version_1_database(folder, dump="store-version-1.sql"):
    folder.mkdir()
    with contextlib.closing(sqlite3.connect(folder / "panelbench.db")) as database:
        database.executescript((ROOT / "tests/fixtures" / dump).read_text())
    return folder / "panelbench.db"


def test_a_document_keeps_its_versions(server):
    name = "../it's; DROP TABLE 屏"
    assert [save(server, name, data) for data in (b"\0\xff", b"two", b"two", b"")] == [1, 2, 2, 3]
    assert [load(server, name, version) for version in (1, 2, 0)] == [b"\0\xff", b"two", b""]
    assert refusal(save, server, name, b"late", baseVersion=2).code == "aborted"
    assert refusal(load, server, name, kind="DOCUMENT_KIND_WAVEFORM").code == "not_found"
    versions = server.call("LibraryService/ListDocumentVersions", kind=SCRIPT, name=name)
    assert [document["version"] for document in versions["documents"]] == [3, 2, 1]
    [newest] = server.call("LibraryService/ListDocuments")["documents"]
    assert (newest["name"], newest["version"], newest["author"]) == (name, 3, "local")
    server.call("LibraryService/DeleteDocument", kind=SCRIPT, name=name)
    assert refusal(load, server, name, 1).code == "not_found"


def test_a_new_glass_moves_to_another_server_and_drives_a_panel(server, start_paneld):
    description = '"quoted"; # kept\n[panel x]\n\n  indented = 屏'
    saved = save_profile(server, "glass", profile="microled", current="7", description=description)
    file = server.call("ProfileService/ExportProfile", name="glass")["file"]
    other = start_paneld("--fast", config=ONE_PANEL)
    imported = other.call("ProfileService/ImportProfile", file=file)["profile"]
    assert settings_in(imported) == settings_in(saved)
    assert imported["description"] == description

    other.call("PanelService/PowerOn", panel="a")
    other.call("ProfileService/ApplyProfile", panel="a", name="glass")
    assert other.panel("a")["power"] == "POWER_OFF"
    other.call("PanelService/PowerOn", panel="a")
    controls = {control["name"]: control.get("value") for control in other.panel("a")["controls"]}
    assert controls["current"] == {"number": 7}

    other.stop()
    again = start_paneld("--state-dir", other.folder / "state", config="[panel n]\nprofile = glass")
    assert again.panel("n")["description"] == description


def test_every_builtin_profile_survives_export_and_import(server):
    for profile in server.call("ProfileService/ListProfiles")["profiles"]:
        original = server.call("ProfileService/GetProfile", name=profile["name"])["profile"]
        file = server.call("ProfileService/ExportProfile", name=profile["name"])["file"]
        copy = server.call("ProfileService/ImportProfile", file=file)["profile"]
        assert settings_in(copy) == {
            key: text.strip() for key, text in settings_in(original).items()
        }


def test_a_bad_profile_changes_nothing(server, tmp_path):
    save_profile(server, "glass", profile="microled")
    assert (
        "current" in refusal(save_profile, server, "glass", chip="jbd013vga", current="64").message
    )
    assert "built in" in refusal(save_profile, server, "microled", profile="microled").message
    assert (
        "bridge" in refusal(save_profile, server, "glass", profile="microled", bridge="usb").message
    )
    bad_file = b"[profile glass]\nchip = jbd013vga\ncurrent = x\n"
    assert (
        "file:3: current"
        in refusal(server.call, "ProfileService/ImportProfile", file=bad_file).message
    )
    assert server.call("ProfileService/GetProfile", name="glass")["profile"]["version"] == 1


def test_an_imported_profile_cannot_read_the_servers_files(server):
    file = b"[profile p]\nchip = jbd013vga\ndescription = @paneld.ini\n"
    error = refusal(server.call, "ProfileService/ImportProfile", file=file)
    assert "file:3: description: @FILE works only" in error.message


def test_exported_text_does_not_become_a_files_name(server, start_paneld):
    save_profile(server, "glass", profile="microled", description="@paneld.ini")
    file = server.call("ProfileService/ExportProfile", name="glass")["file"]
    other = start_paneld(config=base64.b64decode(file).decode() + "[panel n]\nprofile = glass")
    assert other.panel("n")["description"] == "@paneld.ini"


def test_a_profile_that_a_panel_has_is_not_deleted(server):
    save_profile(server, "glass", profile="microled")
    server.call("ProfileService/ApplyProfile", panel="a", name="glass")
    assert '"a" has' in refusal(server.call, "ProfileService/DeleteProfile", name="glass").message
    server.call("ProfileService/ApplyProfile", panel="a", name="microled")
    server.call("ProfileService/DeleteProfile", name="glass")


def test_a_note_that_viewers_would_read_holds_no_token(server):
    secret = server.call("AccessService/CreateToken", name="ci", role="ROLE_ADMIN")["secret"]
    assert "like a secret" in refusal(save, server, "init", b"", note=f"for {secret}").message


def test_a_real_panel_keeps_its_chip(start_paneld, tmp_path):
    server = start_paneld(config=f"{ONE_PANEL}bridge = {tmp_path}/unplugged\n")
    error = refusal(server.call, "ProfileService/ApplyProfile", panel="a", name="epaper")
    assert "is wired to a jbd013vga" in error.message


def test_the_audit_log_says_who_did_what_and_holds_no_formula(server):
    operator = new_token(server, '=SUM(1,"2")', "operator")
    server.call("PanelService/PowerOn", panel="a")
    server.call("PanelService/SetBrightness", operator, panel="a", percent=12.5)
    refusal(server.call, "LeaseService/BreakLease", operator, panel="a")
    rows = rows_of(server.call("HistoryService/ListAuditEntries", asCsv=True))
    assert [(row["caller"], row["action"]) for row in rows] == [
        ('\'=SUM(1,"2")', "BreakLease"),
        ('\'=SUM(1,"2")', "SetBrightness"),
        ("local", "PowerOn"),
        ("local", "CreateToken"),
    ]
    assert rows[0]["outcome"] == "permission_denied"
    assert (rows[1]["panel"], rows[1]["detail"], rows[1]["address"]) == (
        "a",
        "percent=12.5",
        "127.0.0.1",
    )
    page = server.call("HistoryService/ListAuditEntries", beforeId=rows[0]["id"], limit=1)
    assert [entry["id"] for entry in page["entries"]] == [rows[1]["id"]]


def test_telemetry_is_kept_until_its_retention_ends(server, start_paneld):
    server.call("PanelService/PowerOn", panel="a")
    celsius = server.call("PanelService/ReadTemperature", panel="a")["celsius"]
    rows = rows_of(server.call("HistoryService/ListTelemetry", panel="a", asCsv=True))
    assert pytest.approx(celsius, abs=1e-3) in [
        float(row["temperature_c"] or "nan") for row in rows
    ]
    server.stop()
    for days, is_kept in [(1, True), (0, False)]:
        again = start_paneld(
            "--state-dir", server.folder / "state", config=lab(telemetry_days=days)
        )
        assert bool(again.call("HistoryService/ListTelemetry", panel="a")) == is_kept
        again.stop()


def test_version_1_of_the_database_opens(start_paneld, tmp_path):
    version_1_database(tmp_path / "old")
    config = "[server]\ntelemetry_days = 36500\naudit_days = 36500\n[panel a]\nprofile = glass"
    server = start_paneld("--state-dir", tmp_path / "old", config=config)
    assert server.call("AccessService/WhoAmI", bearer("abc"))["role"] == "ROLE_OPERATOR"
    assert [load(server, "init", version) for version in (1, 2)] == [b"power on\n", b"power off\n"]
    assert server.panel("a")["description"] == "old"
    [sample] = server.call("HistoryService/ListTelemetry", panel="a")["samples"]
    assert sample["temperature"] == {"celsius": 21.5}
    assert server.call("HistoryService/ListAuditEntries")["entries"][0]["action"] == "PowerOn"
    assert server.call("OtpService/ListOtpBackups")["backups"][0]["panel"] == "a"


def tables_of(path, columns=None):
    """Each table's rows, in the columns that it has or that an earlier call found."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        tables = database.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall()
        columns = columns or {
            table: ",".join(row[1] for row in database.execute(f"PRAGMA table_info({table})"))
            for (table,) in tables
        }
        select = "SELECT {1} FROM {0}".format
        return {pair[0]: set(database.execute(select(*pair))) for pair in columns.items()}, columns


def test_all_that_the_first_release_stored_is_still_there(start_paneld, tmp_path):
    path = version_1_database(tmp_path / "old", "store-made-by-0.1.0.sql")
    before, columns = tables_of(path)
    assert all(before[table] for table in before if table != "room")
    config = "[server]\ntelemetry_days = 36500\naudit_days = 36500\n[panel p]\nprofile = glass"
    server = start_paneld("--fast", "--state-dir", path.parent, config=config)
    assert tables_of(path, columns)[0] == before

    token = bearer("pbt_31e4cdeeb1f261a9f1f5516f33a03304ebd9e891b9c32d89")
    assert server.call("AccessService/WhoAmI", token)["name"] == "ci"
    assert load(server, "init 'A' 屏").decode("utf-16") == "cmd 11 # Größe 屏\r\n"
    assert load(server, "quick", kind="DOCUMENT_KIND_WAVEFORM").startswith(b"cmd 20 00 0F")
    assert server.call("OtpService/ListOtpBackups")["backups"][0]["panel"] == "p"
    server.call("PanelService/AddPanel", id="new", profile="lcd")
    server.call("ProfileService/ApplyProfile", panel="p", name="glass", version=1, keep=True)
    server.restart()
    server.call("PanelService/PowerOn", panel="new")
    settings = server.call("ProfileService/GetPanelProfile", panel="p")["profile"]["settings"]
    assert {"key": "vcom_v", "value": "-1.5"} in settings


def set_pragma(pragma):
    def spoil(path):
        with contextlib.closing(sqlite3.connect(path)) as database:
            database.executescript(f"PRAGMA journal_mode = WAL; PRAGMA {pragma}")

    return spoil


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (set_pragma("user_version = 999"), "a newer paneld"),
        (set_pragma("application_id = 1"), "not Panelbench's"),
        (lambda path: path.write_bytes(b"no database" * 100), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:10000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-4096] + b"\xff" * 4096), "damaged"),
    ],
)
def test_a_newer_or_damaged_database_is_refused_untouched(tmp_path, spoil, words):
    def contents():
        return {path.name: path.read_bytes() for path in (tmp_path / "state").iterdir()}

    spoil(version_1_database(tmp_path / "state"))
    before = contents()
    result = run_paneld("--listen", "127.0.0.1:0", "--state-dir", tmp_path / "state")
    assert result.returncode == 1
    assert words in result.stderr
    assert contents() == before


def test_a_full_disk_is_an_error_that_loses_nothing(server):
    save(server, "kept", b"before")
    size = (server.folder / "state/panelbench.db-wal").stat().st_size
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, usual[1]))
    error = refusal(save, server, "kept", bytes(100000))
    assert (error.code, "disk" in error.message) == ("resource_exhausted", True)
    assert load(server, "kept") == b"before"
    server.call("PanelService/PowerOn", panel="a")
    assert "audit: local at 127.0.0.1: SaveDocument" in server.log()

    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
    assert save(server, "kept", b"after") == 2


def test_versions_come_in_pages(server):
    for number in range(5):
        save(server, "init", f"cmd 0{number}".encode())

    def page(name="init", **fields):
        answer = server.call(
            "LibraryService/ListDocumentVersions", kind=SCRIPT, name=name, **fields
        )
        return [document["version"] for document in answer.get("documents", [])]

    assert page() == [5, 4, 3, 2, 1]
    assert [page(limit=2, beforeVersion=last) for last in (0, 4, 2, 1)] == [[5, 4], [3, 2], [1], []]
    assert refusal(page, "other", beforeVersion=1).code == "not_found"
