"""Limits, cancellation, slow readers, and what an operator's tools see."""

import contextlib
import gzip
import socket

from harness import PATIENCE_S
from prometheus_client.parser import text_string_to_metric_families
from serving import (
    JSON,
    ONE_PANEL,
    PROTO,
    Client,
    address_of,
    eventually,
    lab,
    message_class,
    open_unread_stream,
    post,
    refusal,
    start_long_script,
)

GET = "PanelService/GetPanel"


def metrics(server):
    return {
        (sample.name.removeprefix("panelbench_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(server.http.get(f"{server.url}/metrics").text)
        for sample in family.samples
    }


def assert_exhausted(error, words):
    assert error.code == "resource_exhausted"
    assert words in error.message


def test_a_large_body_is_refused_however_it_comes(start_paneld):
    server = start_paneld(config=lab(max_body_bytes=10000))
    body = b'{"panel": "a"}'.ljust(10001)
    assert post(server, GET, body[:-1]).ok
    for response in [
        post(server, GET, body),
        post(server, GET, iter([body])),
        post(server, GET, gzip.compress(body), {**JSON, "Content-Encoding": "gzip"}),
    ]:
        assert response.status_code == 429
        assert "10000 bytes (max_body_bytes)" in response.json()["message"]
    with Client(server) as client:
        never_sent = {"Content-Length": str(2**40)}
        assert_exhausted(refusal(client.call, GET, never_sent), "max_body_bytes")


def test_a_small_request_cannot_ask_for_much(start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    for error in [
        refusal(server.call, "ProfileService/SaveProfile", settings=[{}] * 300000),
        refusal(server.show, "a", b"P5 16000 16000 255\n"),
        refusal(server.run, "a", "cmd 02 FF*999999999"),
        refusal(server.run, "a", "delay 3000000ms\n" * 2),
    ]:
        assert error.code in ("resource_exhausted", "invalid_argument")
        assert "limit" in error.message
    many = post(
        server,
        "ProfileService/SaveProfile",
        b"\x12\x00" * 300000,
        PROTO,
    )
    assert "limit of 250000 values" in many.json()["message"]
    assert server.panel("a")["power"] == "POWER_OFF"


def test_connections_are_limited(start_paneld):
    server = start_paneld(config=lab(max_connections=2))
    with Client(server) as first, Client(server) as second:
        first.call(GET, panel="a")
        second.call(GET, panel="a")
        assert_exhausted(refusal(server.panel, "a"), "2 connections (max_connections)")
    eventually(lambda: post(server, "PanelService/ListPanels").ok)


def test_sockets_that_make_no_call_give_way(start_paneld):
    server = start_paneld(config=lab(max_connections=3))
    with contextlib.ExitStack() as stack:
        regular = stack.enter_context(Client(server))
        regular.call(GET, panel="a")
        for _ in range(100):
            stack.enter_context(socket.create_connection(address_of(server))).sendall(b"POST /")
        eventually(lambda: post(server, "PanelService/ListPanels").ok)
        regular.call(GET, panel="a")


def test_answers_that_nobody_reads_are_limited(start_paneld):
    server = start_paneld()
    large = {"kind": 1, "name": "large"}
    document = message_class("SaveDocumentRequest")(**large, content=bytes(16 << 20))
    assert post(server, "LibraryService/SaveDocument", document.SerializeToString(), PROTO).ok
    request = message_class("GetDocumentRequest")(**large).SerializeToString()
    url = f"{server.url}/panelbench.v1.LibraryService/GetDocument"
    unread = [server.http.post(url, request, headers=PROTO, stream=True) for _ in range(17)]
    assert [response.status_code for response in unread] == [200] * 16 + [429]
    for response in unread:
        response.close()
    eventually(lambda: post(server, "LibraryService/GetDocument", request, PROTO).ok)


def test_streams_are_limited_and_a_vanished_reader_frees_its_place(start_paneld):
    server = start_paneld(config=lab(max_streams=1))
    with open_unread_stream(server):
        eventually(lambda: metrics(server)["streams",] == 1)
        assert_exhausted(refusal(next, server.stream("PanelService/WatchEvents")), "max_streams")
    eventually(lambda: metrics(server)["streams",] == 0)
    assert next(server.stream("PanelService/WatchEvents"))["panel"] == "a"


def test_a_silent_connection_is_closed_but_a_quiet_stream_is_not(start_paneld):
    server = start_paneld("--fast", config=lab(idle_timeout_s=1))
    events = server.stream("PanelService/WatchEvents")
    next(events)
    with socket.create_connection(address_of(server), PATIENCE_S) as silent:
        silent.sendall(b"POST /")
        assert silent.recv(1) == b""
    with Client(server) as client:
        client.call("PanelService/PowerOn", panel="a")
    assert any("progress" in event for event in events)


def test_a_reader_that_stalls_misses_events_and_holds_nothing_up(start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    with open_unread_stream(server) as reader, Client(server) as client:
        lease = client.call("LeaseService/AcquireLease", panel="a", durationS=600)["lease"]
        for _ in range(1500):
            client.call("LeaseService/RenewLease", panel="a", leaseId=lease["id"])
        client.call("PanelService/PowerOn", {"Panelbench-Lease": lease["id"]}, panel="a")
        received = b""
        while b'"missedCount"' not in received:
            more = reader.recv(65536)
            assert more
            received = received[-20:] + more


def test_a_full_queue_refuses_and_cancel_empties_it(start_paneld):
    server = start_paneld(config=ONE_PANEL)
    clients = [start_long_script(server)]
    clients += [Client(server).send("PanelService/ReadStatus", panel="a") for _ in range(64)]
    eventually(lambda: metrics(server)["panel_queued_calls", "a"] == 64)
    assert_exhausted(refusal(server.call, "PanelService/PowerOn", panel="a"), "limit of 64")
    assert server.call("PanelService/Cancel", panel="a") == {"canceledCount": 65}
    for client in clients:
        with client:
            assert refusal(client.receive).status == 499
    eventually(lambda: server.panel("a")["power"] == "POWER_OFF")


def test_a_call_stops_when_its_client_goes_or_its_time_is_up(start_paneld):
    server = start_paneld(config=ONE_PANEL)
    with start_long_script(server):
        late = refusal(
            server.call, "PanelService/PowerOff", {"Connect-Timeout-Ms": "50"}, panel="a"
        )
        assert (late.status, late.code) == (504, "deadline_exceeded")
        assert server.panel("a")["operation"] == "RunScript"
    eventually(lambda: server.panel("a")["power"] == "POWER_OFF")

    server.call("PanelService/PowerOn", panel="a")
    late = refusal(server.run, "a", "delay 600000ms", headers={"Connect-Timeout-Ms": "200"})
    assert late.code == "deadline_exceeded"
    server.call("PanelService/PowerOn", panel="a")


def test_prometheus_reads_the_metrics(start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    server.call("PanelService/PowerOn", panel="a")
    celsius = server.call("PanelService/ReadTemperature", panel="a")["celsius"]
    server.run("a", "cmd EE")
    refusal(server.call, 'Panel"Service/{x}')
    refusal(server.panel, 'b"}\n')
    found = metrics(server)
    assert found["calls_total", "PanelService/PowerOn", "ok"] == 1
    assert found["calls_total", "PanelService/GetPanel", "not_found"] == 1
    assert found["calls_total", "unknown", "unimplemented"] == 1
    assert found["call_duration_seconds_bucket", "PanelService/PowerOn", "+Inf"] == 1
    assert round(found["panel_temperature_celsius", "a"]) == round(celsius)
    assert found["findings_total", "a", "warning"] >= 1
    assert found["link_retransmits_total", "a"] >= 0
    assert server.http.get(f"{server.url}/healthz").text == "ok\n"


def test_log_lines_carry_their_priority_under_the_journal(start_paneld):
    server = start_paneld(env={"JOURNAL_STREAM": "1:2"})
    server.stop()
    assert [line[:3] for line in server.log().splitlines()] == ["<4>", "<6>"]


def test_a_power_off_finds_a_place_in_a_full_queue(start_paneld):
    server = start_paneld(config=ONE_PANEL)
    with contextlib.ExitStack() as stack:
        running = stack.enter_context(start_long_script(server))
        for _ in range(64):
            stack.enter_context(Client(server)).send("PanelService/ReadStatus", panel="a")
        eventually(lambda: metrics(server)["panel_queued_calls", "a"] == 64)
        power_off = stack.enter_context(Client(server)).send("PanelService/PowerOff", panel="a")
        eventually(lambda: metrics(server)["panel_queued_calls", "a"] == 65)
        running.connection.close()
        assert "stats" in power_off.receive()
