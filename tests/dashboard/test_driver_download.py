"""A profile as a driver, from the dashboard."""

import io
import zipfile

from playwright.sync_api import expect


def test_a_driver_downloads_with_the_users_name_and_licence(ui, shared_server):
    ui.expects_failed_calls = True
    ui.open(shared_server, "lab/profiles?name=ssd1306-128x64")
    ui.choose("Target", "python")
    ui.field("Driver name").fill("two words")
    ui.click("Get the driver")
    ui.sees("must be a letter followed by")
    ui.field("Driver name").fill("badge")
    ui.field("Licence").fill("MIT")
    archive = zipfile.ZipFile(io.BytesIO(ui.download("Get the driver")))
    assert archive.namelist() == ["badge/README.md", "badge/badge.py"]
    assert b"# SPDX-License-Identifier: MIT\n" in archive.read("badge/badge.py")
    ui.inspect("driver-download")

    ui.field("Find a profile").fill("plain-spi")
    ui.card("Profiles").get_by_text("plain-spi", exact=True).click()
    ui.sees("This target does not suit the profile")
    expect(ui.page.get_by_role("button", name="Get the driver")).to_be_disabled()
