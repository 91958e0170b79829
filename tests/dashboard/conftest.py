"""Drives the dashboard in Debian's Chromium. PANELBENCH_SCREENSHOTS names a folder for pictures."""

import os
import shutil
from pathlib import Path

import pytest
from harness import PATIENCE_S, ROOT
from playwright.sync_api import expect, sync_playwright

DESKTOP = {"width": 1360, "height": 900}
PHONE = {"width": 390, "height": 800}
AXE = ROOT / "web" / "node_modules" / "axe-core" / "axe.min.js"
FIND_VIOLATIONS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(({impact}) => impact === "serious" || impact === "critical")
    .map(({id, nodes}) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)"""
TWO_FRAMES = "new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))"
expect.set_options(timeout=PATIENCE_S * 250)


class Dashboard:
    def __init__(self, context):
        self.context = context
        self.errors = []
        self.expects_failed_calls = False
        self.answer = lambda dialog: dialog.accept()
        context.set_default_timeout(PATIENCE_S * 250)
        context.on("console", self._note)
        context.on("weberror", lambda event: self.errors.append(str(event.error)))
        context.on("dialog", lambda dialog: self.answer(dialog))
        self.page = context.new_page()

    def _note(self, message):
        # Chromium itself logs each answer that is not a success.
        is_failed_call = message.text.startswith("Failed to load resource")
        if message.type == "error" and not (is_failed_call and self.expects_failed_calls):
            self.errors.append(f"{message.text} at {message.location['url']}")

    def open(self, server, route=""):
        self.page.goto(f"{server.url}/#/{route}")
        return self.page

    def go(self, link):
        self.page.get_by_role("link", name=link, exact=True).click()

    def restart(self, server):
        self.expects_failed_calls = True
        server.stop()
        self.sees("Disconnected")
        server.restart()
        self.misses("Disconnected")

    def questions(self, accept=True, text=""):
        """Answers each dialog from now on, and gives a list that grows with what they ask."""
        asked = []

        def answer(dialog):
            asked.append(dialog.message)
            return dialog.accept(text) if accept else dialog.dismiss()

        self.answer = answer
        return asked

    def card(self, title):
        return self.page.get_by_role("region", name=title, exact=True)

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        roles = ("textbox", "spinbutton", "combobox", "checkbox", "slider", "searchbox")
        first, *others = (self.page.get_by_role(role, name=label, exact=True) for role in roles)
        for other in others:
            first = first.or_(other)
        return first

    def type(self, label, text):
        """Replaces a field's text key by key, so that the page sees each value on the way."""
        self.field(label).clear()
        self.field(label).press_sequentially(text)

    def calls_to(self, method):
        """A list that grows with each request that the page makes for this method."""
        calls = []
        self.page.on("request", lambda call: call.url.endswith(f"/{method}") and calls.append(call))
        return calls

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def upload(self, label, name, contents):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": contents}
        self.page.get_by_label(label).set_input_files(file)

    def download(self, button):
        with self.page.expect_download() as started:
            self.click(button)
        return Path(started.value.path()).read_bytes()

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def misses(self, text):
        expect(self.page.get_by_text(text)).to_have_count(0)

    def inspect(self, name):
        """Checks the view on a dark phone and a light desktop, and leaves it on the desktop."""
        self.page.evaluate(AXE.read_text())
        for device, size, theme in (("phone", PHONE, "dark"), ("desktop", DESKTOP, "light")):
            self.page.set_viewport_size(size)
            self.page.emulate_media(color_scheme=theme)
            expect(self.page.locator("html")).to_have_attribute("data-theme", theme)
            self.page.evaluate(TWO_FRAMES)
            if folder := os.environ.get("PANELBENCH_SCREENSHOTS"):
                self.page.screenshot(path=f"{folder}/{name}-{device}.png", full_page=True)
            assert self.page.evaluate("document.documentElement.scrollWidth") <= size["width"]
            assert self.page.evaluate(FIND_VIOLATIONS) == []


# One browser at a time: its event loop would be in the way of other folders' asyncio tests.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def ui(browser, start_paneld):
    """A browser profile of its own. It closes before the servers do."""
    dashboard = Dashboard(browser.new_context(viewport=DESKTOP))
    yield dashboard
    errors = list(dashboard.errors)
    dashboard.context.close()
    assert errors == []


@pytest.fixture
def colleague(ui, browser):
    """A second person, with a browser profile of their own."""
    other = type(ui)(browser.new_context())
    ui.expects_failed_calls = other.expects_failed_calls = True
    yield other
    errors = list(other.errors)
    other.context.close()
    assert errors == []
