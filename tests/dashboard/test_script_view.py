"""Vendor code in, findings and a picture out."""

import base64
import io
import re
import shutil
import zipfile

import pytest
from playwright.sync_api import expect

# As a vendor's jig saves it: GBK, CRLF and a title.
VENDOR_FILE = """// 初始化代码
SSD_SEND(0x01,0x11);
Delay(10);
SSD_SEND(0x01,0x29);
""".replace("\n", "\r\n").encode("gbk")
ONE_STRIPE = "cmd 06\ncmd 46 20\ncmd 02 00 00 00 FF FF*3200\ncmd 97\ndelay 1ms\n"


def test_a_vendor_file_is_checked_annotated_and_exported_with_no_panel(ui, start_paneld):
    page = ui.open(start_paneld(config="[server]\n"), "scripts?profile=tft")
    ui.sees("Nothing to check yet")
    ui.upload("Open a file", "init.txt", VENDOR_FILE)
    expect(ui.field("Script")).to_contain_text("初始化代码")
    expect(ui.card("On a fresh model")).to_contain_text("2 commands")
    expect(page.locator(".cm-line[data-note]")).to_have_count(2)
    expect(page.locator(".cm-lintRange").first).to_contain_text("Delay(10)")
    expect(page.get_by_role("img", name="would result")).to_have_js_property("naturalWidth", 1024)
    ui.choose("Export as", "text")
    expect(ui.card("Export")).to_contain_text("cmd 29")
    ui.inspect("scripts")
    assert b"cmd 11\ndelay 10ms\ncmd 29\n" in ui.download("Download")


def test_a_script_is_run_saved_and_compared(ui, server):
    server.call("PanelService/PowerOn", panel="microled")
    page = ui.open(server, "panels/microled/scripts")
    ui.field("Script").fill(ONE_STRIPE)
    ui.click("Dry run")
    ui.sees("nothing was sent")
    assert server.snapshot("microled").getbbox() is None
    ui.click("Run")
    ui.sees("It has run.")
    assert server.snapshot("microled").getbbox() == (0, 0, 640, 10)

    ui.field("Save as").fill("<i>stripe</i>")
    ui.click("Save")
    ui.sees("version 1")
    key = {"kind": "DOCUMENT_KIND_SCRIPT", "name": "<i>stripe</i>"}
    saved = server.call("LibraryService/GetDocument", **key)["document"]
    assert base64.b64decode(saved["content"]).decode() == ONE_STRIPE

    ui.click("Hold this version")
    ui.field("Script").fill(ONE_STRIPE.replace("46 20", "46 21"))
    expect(page.get_by_role("table", name="Differences")).to_contain_text("CURRENT: 32 → 33")
    ui.inspect("scripts-on-a-panel")
    ui.click("<i>stripe</i>")
    ui.sees("Both leave the registers the same.")


def test_a_hazard_is_refused_until_it_is_forced(ui, server):
    ui.expects_failed_calls = True
    server.call("PanelService/PowerOn", panel="microled")
    page = ui.open(server, "panels/microled/scripts")
    ui.field("Script").fill("cmd 06\ncmd 82 00 00 00 01\n")
    ui.click("Run")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was sent")
    ui.click("Run in spite of the hazard")
    ui.sees("It has run.")


DRIVER = b"""#include "regs.h"
void panel_init(void) { W_COM(0x30, 0x00); W_COM(WAKE); Delayms(120);
#if ROTATION
W_COM(0x36, ROTATION);
#endif
}
void panel_off(void) { W_COM(0x28); W_COM(0x10); }
"""
HEADER = b"#define WAKE 0x11\n"


def exported(ui):
    ui.choose("Export as", "text")
    return ui.card("Export")


def test_a_missing_header_and_an_open_value_are_asked_for(ui, server):
    page = ui.open(server, "scripts?profile=tft")
    ui.upload("Open a file", "panel.c", DRIVER)
    ui.sees("Missing: regs.h")
    ui.inspect("scripts-with-a-missing-header")
    ui.upload("Add headers", "regs.h", HEADER)
    ui.type("ROTATION", "0x02")
    expect(exported(ui)).to_contain_text("cmd 30 00 cmd 11 delay 120ms cmd 36 02")
    expect(page.get_by_text("Missing:")).to_have_count(0)
    page.reload()
    expect(exported(ui)).to_contain_text("cmd 30 00 cmd 11 delay 120ms cmd 36 02")


@pytest.mark.parametrize("way", ["files", "folder", "zip"])
def test_a_driver_of_several_files(ui, server, tmp_path, way):
    folder = tmp_path / "driver"
    files = {"src/panel.c": DRIVER, "inc/regs.h": HEADER, "src/other.c": b"W_COM(0x29);"}
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    picked = {
        "files": [folder / name for name in files],
        "folder": folder,
        "zip": shutil.make_archive(tmp_path / "driver", "zip", folder),
    }
    page = ui.open(server, "scripts?profile=tft")
    page.get_by_label("Open a folder" if way == "folder" else "Open a file").set_input_files(
        picked[way]
    )
    expect(exported(ui)).to_contain_text("cmd 30 00 cmd 11")
    ui.choose("Main file", ui.field("Main file").get_by_text("other.c").inner_text())
    expect(ui.card("Export")).to_contain_text("cmd 29")


def test_the_chip_comes_from_the_file_and_advice_can_be_followed(ui, server):
    ui.open(server, "scripts")
    jig = b"W_COM(0x30,0x00);\nW_COM(0xF7,0x49,0x61,0x02,0x00);\nW_COM(0x30,0x01);\nW_COM(0x11);\n"
    ui.upload("Open a file", "init.txt", jig)
    result = ui.card("On a fresh model")
    expect(result).to_contain_text("JD9165")
    expect(result).to_contain_text("the command 30h with the data 00")
    ui.click("Convert to the text form")
    expect(ui.field("Script")).to_contain_text("cmd F7 49 61 02 00")
    expect(result).to_contain_text('"cmd 30 00"')
    ui.inspect("scripts-converted")
    ui.click("Undo the conversion")
    expect(ui.field("Script")).to_contain_text("W_COM(0x11);")


def test_compare_takes_a_sequence_and_shows_pages_and_delays(ui, server):
    page = ui.open(server, "scripts?profile=tft")
    ui.field("Script").fill("cmd 30 01\ncmd 04 0C\ncmd 30 00\ncmd 11\ndelay 12ms\n")
    other = b"""void init(void) { W_COM(0x29); }
void slow(void) { W_COM(0x30, 1); W_COM(0x04, 8); W_COM(0x30, 0); W_COM(0x11); Delayms(120); }"""
    ui.upload("Choose the other file", "other.c", other)
    ui.choose("Sequence of the other", "slow (4 commands)")
    expect(page.get_by_role("table", name="Differences")).to_contain_text("04 on page 1")
    delays = page.get_by_role("table", name="Changed delays")
    expect(delays).to_contain_text(re.compile(r"cmd 11.*120 ms \(line 2\)12 ms \(line 4\)"))
    ui.inspect("scripts-compared")


def test_the_channels_of_a_session_file_can_be_named(ui, server):
    ui.expects_failed_calls = True
    samples = bytes(
        [4, *(level for bit in f"{0x29:08b}" for level in (2 * int(bit), 2 * int(bit) + 1)), 4]
    )
    session = io.BytesIO()
    with zipfile.ZipFile(session, "w") as archive:
        archive.writestr("version", "2")
        archive.writestr("logic-1-1", samples)
        archive.writestr(
            "metadata", "capturefile=logic-1\nunitsize=1\nprobe1=D0\nprobe2=MOSI\nprobe3=CS\n"
        )
    page = ui.open(server, "scripts?profile=tft")
    ui.upload("Open a file", "capture.sr", session.getvalue())
    ui.sees("give it one of: D0, MOSI, CS")
    page.get_by_text("Channels of a capture").click()
    ui.type("Clock or SCL", "D0")
    expect(ui.field("Script")).to_have_text("cmd 29")
    expect(ui.card("On a fresh model")).to_contain_text("1 command")
