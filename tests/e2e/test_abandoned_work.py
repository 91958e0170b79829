"""Work that nobody wants stops, and urgent calls are never behind it.

No test measures a time. The work would take far longer than a call's patience, so a test can end
only if the work was stopped.
"""

import contextlib
import os
import select
import sqlite3
from pathlib import Path

import pytest
from epaper_bench import RESET
from serving import (
    ONE_PANEL,
    Client,
    eventually,
    lab,
    new_token,
    open_unread_stream,
    refusal,
)

EPAPER = "[panel a]\nprofile = epaper\n"
TABLES = "".join(f"cmd 2{number}{' 66 01 01 01 01 08' * 7}\n" for number in range(5))
START = f"{RESET}cmd 00 BF\n{TABLES}cmd 04\nwait busy\n"
ENDLESS = (START + "cmd 12\nwait busy\n" * 60000).encode()
MAX_POOL_THREADS = 8
SCRIPT = "DOCUMENT_KIND_SCRIPT"
ACQUIRE = "LeaseService/AcquireLease"


@pytest.fixture
def server(start_paneld):
    return start_paneld("--fast", config=EPAPER)


def busy_threads(server):
    """How many of the server's threads are computing, or waiting for a processor."""
    count = 0
    for stat in Path(f"/proc/{server.process.pid}/task").glob("*/stat"):
        count += stat.read_text().rpartition(")")[2].split()[0] == "R"
    return count


def cpu_s(server):
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def let_it_compute(server, seconds=0.6):
    before = cpu_s(server)
    eventually(lambda: cpu_s(server) > before + seconds)


@contextlib.contextmanager
def full_pool(server, headers=None):
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(Client(server)) for _ in range(MAX_POOL_THREADS)]
        for client in clients:
            client.send("ScriptService/CheckScript", headers, profile="epaper", script=ENDLESS)
        let_it_compute(server, 1.6)
        assert not select.select([client.connection.sock for client in clients], [], [], 0)[0]
        yield clients


def assert_nothing_computes(server):
    assert server.call("ScriptService/ConvertScript", source=b"cmd 11", to="text")["output"]
    eventually(lambda: not busy_threads(server))


def start_endless_run(server, headers=None, dry_run=True):
    client = Client(server)
    client.send("ScriptService/RunScript", headers, panel="a", script=ENDLESS, dryRun=dry_run)
    eventually(lambda: server.panel("a").get("operation") == "RunScript")
    let_it_compute(server)
    return client


def holding(lease):
    return {"Panelbench-Lease": lease["id"]}


def test_checks_stop_when_their_clients_hang_up(server):
    with full_pool(server):
        pass
    assert_nothing_computes(server)


@pytest.mark.parametrize(
    ("method", "fields"),
    [
        ("CheckScript", {"profile": "epaper", "script": ENDLESS}),
        (
            "DiffScripts",
            {"profile": "epaper", "before": {"script": ENDLESS}, "after": {"script": ENDLESS}},
        ),
        ("RunScript", {"panel": "a", "script": ENDLESS, "dryRun": True}),
    ],
    ids=["check", "diff", "dry-run"],
)
def test_a_computation_stops_at_its_deadline(server, method, fields):
    error = refusal(server.call, f"ScriptService/{method}", {"Connect-Timeout-Ms": "700"}, **fields)
    assert error.code == "deadline_exceeded"
    assert_nothing_computes(server)


def test_a_viewer_who_fills_the_pool_holds_up_no_urgent_call_and_can_be_revoked(server):
    with full_pool(server, new_token(server, "hog", "viewer")) as clients:
        server.snapshot("a")
        assert server.call("LibraryService/ListDocuments") == {}
        server.call("PanelService/PowerOff", panel="a")
        server.call("AccessService/RevokeToken", name="hog")
        assert {refusal(client.receive).code for client in clients} == {"unauthenticated"}
    assert_nothing_computes(server)


def test_the_server_stops_while_its_pool_is_full(server):
    with full_pool(server) as clients:
        server.stop()
        assert {refusal(client.receive).code for client in clients} == {"unavailable"}


@pytest.mark.parametrize("dry_run", [True, False])
def test_cancel_stops_the_check_of_a_script_and_nothing_is_sent(server, dry_run):
    with start_endless_run(server, dry_run=dry_run) as client:
        assert server.call("PanelService/Cancel", panel="a") == {"canceledCount": 1}
        assert refusal(client.receive).code == "canceled"
    assert "records" not in server.call("TraceService/ReadTrace", panel="a")


@pytest.mark.parametrize(("method", "is_leased"), [("PowerOff", False), ("PowerOn", True)])
def test_a_dry_run_gives_way_to_a_power_off_and_to_the_holder(server, method, is_leased):
    headers = holding(server.call(ACQUIRE, panel="a", durationS=600)["lease"]) if is_leased else {}
    with start_endless_run(server) as client:
        server.call(f"PanelService/{method}", headers, panel="a")
        error = refusal(client.receive)
    assert error.code == "aborted"
    assert "check the script on a model" in error.message


def test_a_lease_lapses_during_the_dry_run_of_another(server):
    lease = server.call(ACQUIRE, panel="a", durationS=600)["lease"]
    server.call("PanelService/PowerOn", holding(lease), panel="a")
    with start_endless_run(server) as client:
        server.call("LeaseService/RenewLease", panel="a", leaseId=lease["id"], durationS=0.01)
        assert refusal(client.receive).code == "canceled"
    eventually(lambda: "holder" not in server.panel("a"))
    assert server.panel("a")["power"] == "POWER_OFF"


def test_leases_are_taken_and_broken_with_every_stream_in_use(start_paneld):
    server = start_paneld("--fast", config=lab(max_streams=1))
    with open_unread_stream(server) as stream:
        assert stream.recv(1)
        server.call(ACQUIRE, panel="a", holder="first")
        assert refusal(server.call, ACQUIRE, panel="a").code == "failed_precondition"
        assert refusal(server.call, ACQUIRE, panel="a", waitS=600).code == "resource_exhausted"
        assert server.call("LeaseService/BreakLease", panel="a") == {"holder": "first"}
        eventually(lambda: server.call("LeaseService/GetLease", panel="a") == {})


def open_database(server):
    path = server.folder / "state" / "panelbench.db"
    return contextlib.closing(sqlite3.connect(path, timeout=60, isolation_level=None))


def test_another_programs_write_lock_holds_up_only_writes_and_loses_no_audit_entry(start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    with open_database(server) as database, contextlib.ExitStack() as stack:
        database.execute("BEGIN IMMEDIATE")
        server.run("a", "power on", force=True)
        savers = [stack.enter_context(Client(server)) for _ in range(MAX_POOL_THREADS)]
        for number, saver in enumerate(savers):
            saver.send("LibraryService/SaveDocument", kind=SCRIPT, name=f"s{number}")
        # Reads that waited for the saves would be answered only once those had failed.
        assert server.call("LibraryService/ListDocuments") == {}
        server.call("HistoryService/ListTelemetry", panel="a")
        server.call("PanelService/PowerOff", panel="a")
        database.execute("ROLLBACK")
        assert [saver.receive()["document"]["version"] for saver in savers] == [1] * len(savers)
    entries = server.call("HistoryService/ListAuditEntries", panel="a")["entries"]
    assert [entry["action"] for entry in entries] == ["PowerOff", "RunScript"]


def test_a_save_that_was_given_up_is_not_made_later(start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    with open_database(server) as database:
        database.execute("BEGIN IMMEDIATE")
        brief = {"Connect-Timeout-Ms": "200"}
        error = refusal(server.call, "LibraryService/SaveDocument", brief, kind=SCRIPT, name="s")
        assert error.code == "deadline_exceeded"
    eventually(lambda: server.call("HistoryService/ListAuditEntries"))
    assert server.call("LibraryService/ListDocuments") == {}


def test_a_database_error_revokes_no_token(start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    token = new_token(server, "ci", "operator")
    lease = server.call(ACQUIRE, token, panel="a", durationS=600)["lease"]
    events = server.stream("PanelService/WatchEvents", token)
    next(events)
    with open_database(server) as database:
        database.execute("ALTER TABLE tokens RENAME TO unreadable")
    server.call("LeaseService/RenewLease", token, panel="a", leaseId=lease["id"])
    server.call("PanelService/PowerOn", token | holding(lease), panel="a")
    assert any("progress" in event for event in events)
    unknown = {"Authorization": "Bearer pbt_0"}
    assert refusal(server.call, "AccessService/WhoAmI", unknown).code == "unavailable"
