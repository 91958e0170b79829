"""AttachService by itself, with events that no library would make."""

import random

import pytest
from serving import message_class, refusal

LOW, HIGH, RELEASE, LOOK, SPI, I2C, I2C_STOP = range(1, 8)
PANELS = [
    ("microled", {"bus": "qspi"}),
    ("epaper-wide", {}),
    ("epaper", {"bus": "spi-3-wire"}),
    ("tft", {}),
    ("tft", {"bus": "i2c"}),
    ("oled", {"bus": "i2c"}),
    ("sh1106-128x64", {}),
    ("ssd1306-128x32", {"bus": "spi"}),
    ("ssd1680-122x250", {}),
    ("plain-i2c", {}),
    ("ili9341-240x320", {}),
]


def send(server, attachment, events, time_ns, panel="microled"):
    packed = message_class("HostEvents")(events=events).SerializeToString()
    fields = {"panel": panel, "attachment": attachment, "events": packed, "timeNs": time_ns}
    return server.call("AttachService/SendHostEvents", **fields)


def random_event(chance, time_ns):
    kind = chance.choice([LOW, LOW, HIGH, RELEASE, LOOK, SPI, SPI, SPI, I2C, I2C, I2C_STOP])
    # Reset comes late, because it leaves some chips deaf for long.
    line = chance.choice([7, 8, 8, 8, 25, 25, 24, 17 if time_ns > 8 * 10**8 else 8])
    event = {"kind": kind, "time_ns": time_ns, "target": line}
    if kind in (SPI, I2C):
        start = bytes([chance.choice([0x00, 0x03, 0x40, 0x72, 0x72, 0x73, 0x80, 0x9F]), 0])
        data = (start * chance.randrange(2) + chance.randbytes(8))[
            : chance.choice([0, 1, 2, 3, 3, 4, 9])
        ]
        reads = chance.random() < 0.4 and (kind == SPI or not data)
        event |= {"data": data, "read_size": reads * (len(data) or 3), "clock_hz": 400_000}
        event |= {flag: chance.random() < 0.1 for flag in ("nine_bits", "quad", "three_wire")}
        event["target"] = chance.choice([0x3C, 0x4C, 0x68]) if kind == I2C else 0
    return event


@pytest.mark.parametrize(("profile", "settings"), PANELS)
def test_any_traffic_gives_a_trace_and_a_script_that_can_be_read(lab, server, profile, settings):
    panel, chance = lab.add_panel("a", profile, settings), random.Random(1)
    attachment = panel.attachments.attach(record=True).attachment
    script = ""
    for start_ns in range(0, 10**9, 10**8):
        events = [random_event(chance, start_ns + n * 10**5) for n in range(100)]
        script += send(server, attachment, events, start_ns + 10**8, "a").get("script", "")
    script += panel.attachments.detach(attachment).script
    assert lab.scripts.convert(script.encode(), from_="text").summary.commands
    assert panel.trace.export("vcd")
    assert list(panel.trace.records())


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"kind": 99}, "its kind is not known"),
        ({"kind": LOW, "target": 64}, "its target is out of range"),
        ({"kind": LOW, "time_ns": 11}, "it ends after"),
        ({"kind": LOW, "data": b"1"}, "only a transfer"),
        ({"kind": SPI, "data": b"1"}, "clockHz"),
        ({"kind": SPI, "data": b"12", "read_size": 1, "clock_hz": 1}, "as many bytes"),
        ({"kind": SPI, "read_size": 2**32 - 1, "clock_hz": 1}, "send fewer"),
    ],
)
def test_an_impossible_event_is_refused(server, event, message):
    attachment = server.call("AttachService/Attach", panel="microled")["attachment"]
    assert message in refusal(send, server, attachment, [event], 10).message


def test_a_call_that_takes_the_panel_over_ends_the_attachment(server):
    attachment = server.call("AttachService/Attach", panel="microled")["attachment"]
    send(server, attachment, [], 10)
    server.call("PanelService/PowerOn", panel="microled")
    assert refusal(send, server, attachment, [], 20).code == "aborted"
