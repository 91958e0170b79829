import contextlib
import re
from unittest.mock import ANY

import pytest
from harness import file_of
from PIL import Image
from serving import (
    ONE_PANEL,
    Client,
    api_methods,
    eventually,
    new_token,
    outcome,
    refusal,
    start_long_script,
)

ACQUIRE = "LeaseService/AcquireLease"


@pytest.fixture
def server(start_paneld):
    return start_paneld(config=ONE_PANEL + "[panel b]\nprofile = microled\n")


def acquire(server, holder, headers=None):
    return server.call(ACQUIRE, headers, panel="a", holder=holder, durationS=600)["lease"]


def holding(lease):
    return {"Panelbench-Lease": lease["id"]}


def waiting(server):
    return server.call("LeaseService/GetLease", panel="a").get("waiting", [])


def join_queue(server, holder):
    client = Client(server).send(ACQUIRE, panel="a", holder=holder, waitS=600, durationS=600)
    eventually(lambda: holder in waiting(server))
    return client


def test_others_watch_and_are_told_who_holds_it(server):
    lease = acquire(server, "job 7", new_token(server, "ci", "operator"))
    error = refusal(server.call, "PanelService/PowerOn", panel="a")
    assert error.code == "failed_precondition"
    assert re.search(r"leased to job 7 \(ci\) until \d{4}-\d\d-\d\dT[\d:]{8}Z", error.message)
    assert server.panel("a")["holder"] == {
        "sinceUnixUs": ANY,
        "name": "job 7 (ci)",
        "untilUnixUs": lease["untilUnixUs"],
    }
    assert server.snapshot("a").size == (640, 480)
    server.call("PanelService/PowerOn", panel="b")
    server.call("PanelService/PowerOn", {"Panelbench-Lease": f"other, {lease['id']}"}, panel="a")

    server.call("LeaseService/ReleaseLease", panel="a", leaseId=lease["id"])
    assert server.panel("a")["power"] == "POWER_ON"
    assert "holder" not in server.panel("a")
    server.call("PanelService/PowerOff", panel="a")


def test_no_call_drives_a_panel_that_another_holds(server):
    lease = acquire(server, "holder")

    def next_operation():
        answer = server.call("PanelService/PowerOff", holding(lease), panel="a")
        return int(answer["stats"]["operationId"])

    before = next_operation()
    for call, method in api_methods().items():
        if "panel" in method.input_type.fields_by_name and call != "LeaseService/BreakLease":
            outcome(server, call, {"Panelbench-Lease": "wrong"}, panel="a")
    assert outcome(server, "PanelService/Cancel", None, panel="a") == "failed_precondition"
    assert next_operation() == before + 1


def test_waiters_are_served_in_turn_and_may_leave(server):
    lease = acquire(server, "first")
    with join_queue(server, "second") as second:
        with join_queue(server, "leaver"):
            third = join_queue(server, "third")
        eventually(lambda: waiting(server) == ["second", "third"])
        assert "first" in refusal(server.call, ACQUIRE, panel="a").message
        assert refusal(server.call, ACQUIRE, panel="a", waitS=0.05).code == "failed_precondition"
        for client, name in [(second, "second"), (third, "third")]:
            server.call("LeaseService/ReleaseLease", panel="a", leaseId=lease["id"])
            with client:
                lease = client.receive()["lease"]
            assert lease["holder"] == name


def test_a_lapse_stops_the_work_and_powers_down_before_the_next_turn(server):
    lease = acquire(server, "cancelled job")
    with start_long_script(server, holding(lease)) as script, join_queue(server, "next") as waiter:
        server.call("LeaseService/RenewLease", panel="a", leaseId=lease["id"], durationS=0.01)
        assert waiter.receive()["lease"]["holder"] == "next"
        assert server.panel("a")["power"] == "POWER_OFF"
        assert refusal(script.receive).code == "canceled"
    late = refusal(server.call, "LeaseService/RenewLease", panel="a", leaseId=lease["id"])
    assert late.code == "not_found"
    [entry] = server.call("HistoryService/ListAuditEntries", caller="paneld")["entries"]
    assert (entry["action"], entry["detail"]) == ("LeaseLapsed", "cancelled job")


@pytest.mark.parametrize("is_queued", [False, True])
def test_taking_a_lease_ends_an_animation(server, is_queued):
    first, second = (Image.new("L", (8, 8), grey) for grey in (0, 255))
    film = file_of(first, "GIF", save_all=True, append_images=[second], duration=20)

    def playback():
        return server.call("FrameService/GetPlayback", panel="a")["playback"]

    with start_long_script(server) if is_queued else contextlib.nullcontext():
        server.call("FrameService/PlayAnimation", panel="a", image=film)
        eventually(lambda: is_queued or playback().get("framesShown"))
        acquire(server, "newcomer")
        assert not playback().get("animating")
    server.call("FrameService/WaitForPlayback", panel="a")
    assert not (is_queued and playback().get("framesShown"))


def test_a_holder_cannot_steer_a_terminal(server):
    for holder in ("a\x1b[2J", "a\x9b2J"):
        assert "one line of text" in refusal(acquire, server, holder).message


def test_renewing_moves_the_end(server):
    lease = acquire(server, "job")
    renewed = server.call("LeaseService/RenewLease", panel="a", leaseId=lease["id"])["lease"]
    assert int(renewed["untilUnixUs"]) > int(lease["untilUnixUs"])
    assert (renewed["id"], renewed["durationS"]) == (lease["id"], 600)


def test_a_break_that_names_a_lease_ends_no_other(server):
    def break_lease(holder):
        return server.call("LeaseService/BreakLease", panel="a", sinceUnixUs=holder["sinceUnixUs"])

    first = acquire(server, "job")
    old = server.panel("a")["holder"]
    server.call("LeaseService/ReleaseLease", panel="a", leaseId=first["id"])
    assert break_lease(old) == {}
    second = acquire(server, "job")
    new = server.call("LeaseService/GetLease", panel="a")["holder"]
    assert "no lease was broken" in refusal(break_lease, old).message
    server.call("LeaseService/RenewLease", panel="a", leaseId=second["id"])
    assert break_lease(new) == {"holder": "job"}


def test_an_admin_breaks_a_lease(server):
    lease = acquire(server, "gone home")
    server.call("PanelService/PowerOn", holding(lease), panel="a")
    assert server.call("LeaseService/BreakLease", panel="a") == {"holder": "gone home"}
    late = refusal(server.call, "PanelService/PowerOn", holding(lease), panel="a")
    assert "has lapsed or was broken" in late.message
    assert server.panel("a")["power"] == "POWER_OFF"
    server.call("PanelService/PowerOn", panel="a")
    assert server.call("LeaseService/BreakLease", panel="a") == {}
    assert server.panel("a")["power"] == "POWER_ON"


def test_a_long_label_cannot_hide_the_token(server):
    lease = acquire(server, "屏" * 60, new_token(server, "ci", "operator"))
    assert re.fullmatch(r"屏+ \(ci\)", lease["holder"])
    assert "limit of 86400" in refusal(server.call, ACQUIRE, panel="b", durationS=1e9).message


def test_stopping_the_server_answers_those_who_wait(server):
    acquire(server, "holder")
    with join_queue(server, "waiter") as waiter:
        server.stop()
        assert refusal(waiter.receive).code == "unavailable"


def test_every_lease_that_was_broken_stays_refused(server):
    broken = []
    for number in range(3):
        broken.append(acquire(server, f"job {number}"))
        server.call("LeaseService/BreakLease", panel="a")
    for lease in broken:
        error = refusal(server.call, "PanelService/PowerOn", holding(lease), panel="a")
        assert "has lapsed or was broken" in error.message
    released = acquire(server, "tidy job")
    server.call("LeaseService/ReleaseLease", panel="a", leaseId=released["id"])
    server.call("PanelService/PowerOn", holding(released), panel="a")
