"""AddPanel and RemovePanel, and how the database, the demo and the file share the panels."""

import pytest
from harness import CallError
from serving import Client, eventually, in_parallel, new_token, refusal, run_paneld


def add(server, panel, profile="microled", headers=None, **settings):
    pairs = [{"key": key, "value": str(value)} for key, value in settings.items()]
    return server.call("PanelService/AddPanel", headers, id=panel, profile=profile, settings=pairs)


def remove(server, panel, headers=None):
    return server.call("PanelService/RemovePanel", headers, panel=panel)


def ids(server):
    return [panel["id"] for panel in server.call("PanelService/ListPanels").get("panels", [])]


@pytest.fixture
def empty(start_paneld):
    return start_paneld("--fast")


def test_a_panel_lasts_until_it_is_removed(empty):
    events = empty.stream("PanelService/WatchEvents")
    next(events)
    assert add(empty, "z", "epaper", width=32, height=16)["panel"]["width"] == 32
    assert next(events)["state"]["id"] == "z"
    add(empty, "a")
    remove(empty, "a")
    assert next(event for event in events if event.get("removed"))["panel"] == "a"
    events.close()
    add(empty, "b", "tft")
    empty.restart()
    assert ids(empty) == ["z", "b"]
    assert (empty.panel("z")["profile"], empty.panel("z")["height"]) == ("epaper", 16)
    empty.call("PanelService/PowerOn", panel="b")
    entries = empty.call("HistoryService/ListAuditEntries")["entries"]
    assert [entry["action"] for entry in entries if entry["panel"] == "a"] == [
        "RemovePanel",
        "AddPanel",
    ]
    eventually(lambda: empty.call("HistoryService/ListTelemetry", panel="b").get("samples"))


def test_its_own_keys_win_over_an_applied_profile(empty):
    add(empty, "a", "epaper", width=32, height=16)
    empty.call("ProfileService/ApplyProfile", panel="a", name="epaper-red", keep=True)
    empty.restart()
    assert (empty.panel("a")["width"], empty.panel("a")["profile"]) == (32, "epaper-red")
    empty.call("ProfileService/ApplyProfile", panel="a", name="tft", keep=True)
    empty.restart()
    assert (empty.panel("a")["chip"], empty.panel("a")["width"]) == ("jd9165", 1024)


def test_no_key_names_anything_on_the_host(empty, tmp_path):
    place = tmp_path / "notes.txt"
    place.write_text("private")
    for key, value in {
        "bridge": place,
        "spi_device": place,
        "i2c_device": place,
        "video_device": place,
        "video": "kms:none-such",
        "host_pin.run": place,
        "host_pin.bootsel": place,
    }.items():
        refused = refusal(add, empty, "a", "tft", **{key: value})
        assert refused.message.startswith(f"{key}: ")
        assert "configuration file" in refused.message
    assert "has found" in refusal(add, empty, "a", bridge="usb:NONE-SUCH").message
    assert ids(empty) == []
    assert add(empty, "a", description=f"@{place}")["panel"]["description"] == f"@{place}"


def test_what_is_refused_leaves_nothing(server):
    assert refusal(add, server, "tft").code == "already_exists"
    assert refusal(add, server, "../a").code == "invalid_argument"
    assert refusal(add, server, "a", "none-such").code == "not_found"
    assert "clock_hz" in refusal(add, server, "a", clok_hz=1).message
    assert "--demo" in refusal(remove, server, "tft").message
    operator = new_token(server, "olga", "operator")
    assert refusal(add, server, "a", headers=operator).code == "permission_denied"
    assert refusal(remove, server, "tft", operator).code == "permission_denied"
    server.restart()
    assert len(ids(server)) == 6


def test_removing_ends_all_that_waits_on_the_panel(start_paneld):
    server = start_paneld()
    add(server, "a")
    lease = server.call("LeaseService/AcquireLease", panel="a", durationS=600)["lease"]["id"]
    mine = {"Panelbench-Lease": lease}
    assert "leased" in refusal(remove, server, "a").message
    waiter = Client(server).send("LeaseService/AcquireLease", panel="a", durationS=9, waitS=600)
    eventually(lambda: server.call("LeaseService/GetLease", panel="a").get("waiting"))
    events = server.stream("PanelService/WatchEvents", panel="a")
    next(events)
    server.call("PanelService/PowerOn", mine, panel="a")
    runner = Client(server).send("ScriptService/RunScript", mine, panel="a", script=b"delay 60s")
    eventually(lambda: server.panel("a").get("operation") == "RunScript")
    remove(server, "a", mine)
    assert "has been removed" in refusal(list, events).message
    assert refusal(waiter.receive).code == "not_found"
    assert refusal(runner.receive).code == "canceled"
    waiter.connection.close()
    runner.connection.close()
    add(server, "a")
    assert "holder" not in server.panel("a")


def test_panels_come_and_go_under_other_clients(empty):
    """`make races` runs this under ThreadSanitizer."""
    dot = b"P1 1 1 0 "
    calls = [
        ("PanelService/AddPanel", {"profile": "epaper"}),
        ("PanelService/PowerOn", {}),
        ("PanelService/SetControl", {"name": "vcom", "value": {"number": -1}}),
        ("FrameService/SendFrame", {"image": dot}),
        ("LeaseService/GetLease", {}),
        ("ProfileService/GetPanelChanges", {}),
        ("ProfileService/ApplyProfile", {"name": "epaper", "keep": True}),
        ("PanelService/Snapshot", {}),
        ("LeaseService/AcquireLease", {"durationS": 1, "waitS": 0.01}),
        ("LeaseService/BreakLease", {}),
        ("PanelService/RemovePanel", {}),
    ]
    small = [{"key": "width", "value": "32"}, {"key": "height", "value": "16"}]

    def watch():
        add(empty, "spare")
        events = empty.stream("PanelService/WatchEvents", panel="spare")
        next(events)
        assert "spare" in empty.http.get(f"{empty.url}/metrics").text
        remove(empty, "spare")
        assert refusal(list, events).code == "not_found"

    def work(number):
        client, codes = Client(empty), []
        for turn in range(6 * len(calls)):
            method, fields = calls[(turn + number) % len(calls)]
            panel = "ab"[number % 2]
            names = {"id": panel, "settings": small} if "Add" in method else {"panel": panel}
            try:
                client.call(method, **names, **fields)
                codes.append((method, None))
            except CallError as error:
                codes.append((method, error.code))
            if not number and "Add" in method:
                watch()
        client.connection.close()
        return codes

    codes = {code for codes in in_parallel(work, 6) for code in codes}
    assert {("PanelService/AddPanel", None), ("PanelService/RemovePanel", None)} <= codes
    assert not {code for _, code in codes} & {"internal", "unknown", "invalid_argument"}
    before = ids(empty)
    empty.restart()
    assert ids(empty) == before


def test_a_section_changes_the_panel_of_its_name(start_paneld):
    config = "[panel epaper]\nwidth = 32\n[panel oled]\nchip = jbd013vga\n"
    server = start_paneld("--demo", config=config)
    checked = run_paneld(
        *("--check", "--demo", "--config", server.folder / "paneld.ini"),
        *("--state-dir", server.folder / "state"),
    )
    assert checked.returncode == 0, checked.stderr
    assert ids(server) == ["microled", "epaper", "epaper-red", "epaper-wide", "tft", "oled"]
    assert (server.panel("epaper")["profile"], server.panel("epaper")["width"]) == ("epaper", 32)
    assert server.panel("oled")["chip"] == "jbd013vga"
    add(server, "mine", "epaper", width=32, height=16)
    server.restart("[panel mine]\nheight = 24\n")
    assert (server.panel("mine")["width"], server.panel("mine")["height"]) == (32, 24)
    assert "configuration file" in refusal(remove, server, "mine").message


def test_an_added_panel_whose_chip_is_gone_does_not_stop_the_server(start_paneld, tmp_path):
    chip = tmp_path / "chips" / "mine.yaml"
    chip.parent.mkdir()
    chip.write_text("chip: mine\nextends: jd9165\n")
    server = start_paneld(env={"PANELBENCH_CHIP_PATH": str(chip.parent)})
    server.call("ProfileService/ImportProfile", file=b"[profile glass]\nchip = mine\n")
    add(server, "a", "glass")
    hidden = chip.rename(tmp_path / "mine.yaml")
    server.restart()
    assert ids(server) == []
    assert 'the added panel "a" is left out' in server.log()
    hidden.rename(chip)
    server.restart()
    assert server.panel("a")["chip"] == "mine"
