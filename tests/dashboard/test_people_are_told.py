"""Lost leases, the audit log, and errors that come with their remedy."""

import signal
import sqlite3

from playwright.sync_api import expect
from serving import ONE_PANEL, eventually, new_token, refusal


def sign_in(ui, server, name, role):
    header = new_token(server, name, role)
    ui.open(server, "lab/sign-in").get_by_label("Token").fill(header["Authorization"].split()[1])
    ui.click("Sign in")
    ui.sees(f"Signed in as {name}")
    return header


def waiting(server):
    return server.call("LeaseService/GetLease", panel="a").get("waiting", [])


def stored_holders(server):
    database = sqlite3.connect(server.folder / "state" / "panelbench.db")
    holders = database.execute("SELECT holder FROM lease_holders WHERE holder != ''").fetchall()
    database.close()
    return holders


def test_a_holder_learns_who_broke_the_lease_and_why(ui, colleague, start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    sign_in(ui, server, "bench-1", "operator")
    sign_in(colleague, server, "lab-admin", "admin")
    ui.go("Leases")
    ui.click("Lease")
    ui.go("a")
    ui.click("Solid")
    colleague.go("Leases")
    colleague.questions(text="<b>smoke</b>")
    colleague.click("Break")
    story = 'The lease of dashboard (bench-1) was broken by lab-admin: "<b>smoke</b>".'
    expect(ui.page.get_by_role("alert")).to_contain_text(story)
    ui.click("Why is it dark?")
    expect(ui.card("Diagnosis")).to_contain_text(story)
    ui.inspect("lease-broken")
    ui.click("Dismiss")
    ui.click("Power on")
    ui.misses("was broken")
    colleague.go("Audit log")
    colleague.sees('holder="dashboard (bench-1)" reason="<b>smoke</b>"')


def test_a_lease_that_lapses_or_is_lost_in_a_restart_is_explained(ui, start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    ui.open(server, "panels/a")
    server.call("LeaseService/AcquireLease", panel="a", holder="nightly", durationS=0.01)
    ui.sees("The lease of nightly lapsed, because it was not renewed")
    story = "The lease of dashboard was lost when the server restarted."
    for is_crash in (False, True):
        ui.open(server, "lab/leases")
        ui.click("Lease")
        ui.sees("Yours")
        if is_crash:
            eventually(lambda: stored_holders(server))
            server.process.send_signal(signal.SIGKILL)
        ui.restart(server)
        expect(ui.page.get_by_role("alert")).to_contain_text(story)
        assert server.call("PanelService/Diagnose", panel="a")["causes"][0]["evidence"] == story
        eventually(lambda: not stored_holders(server))
    server.restart()
    entries = server.call("HistoryService/ListAuditEntries", panel="a")["entries"]
    assert [entry["action"] for entry in entries].count("LeaseLost") == 2


def test_a_wait_is_shown_everywhere_and_signing_out_ends_all(ui, start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL + "[panel b]\nprofile = microled\n")
    server.call("LeaseService/AcquireLease", panel="a", holder="nightly", durationS=600)
    sign_in(ui, server, "bench-1", "operator")
    ui.go("Leases")
    ui.click("Lease")
    ui.sees("Yours")
    ui.click("Wait my turn")
    ui.go("a")
    ui.sees("You are waiting for your turn")
    ui.go("Lab")
    other_tab = ui.context.new_page()
    other_tab.goto(ui.page.url)
    for page in (ui.page, other_tab):
        expect(page.get_by_role("button", name="Stop waiting")).to_be_visible()
        expect(page.get_by_role("button", name="Wait my turn")).to_have_count(0)
    assert eventually(lambda: waiting(server)) == ["dashboard (bench-1)"]
    other_tab.get_by_role("button", name="Stop waiting").click()
    eventually(lambda: not waiting(server))

    ui.click("Wait my turn")
    eventually(lambda: waiting(server))
    ui.go("Sign-in")
    ui.click("Sign out")
    eventually(lambda: "holder" not in server.panel("b") and not waiting(server))


def test_the_audit_filter_finds_refusals_on_any_page(ui, colleague, server):
    for percent in range(101):
        refusal(server.call, "PanelService/SetBrightness", panel="tft", percent=percent)
    viewer = sign_in(colleague, server, "wall", "viewer")
    colleague.open(server, "panels/microled")
    colleague.click("Power on")
    colleague.sees("Not allowed")
    refusal(server.call, "PanelService/ShowImage", viewer, panel="microled", image=bytes(99_000))
    page = ui.open(server, "lab/audit")
    ui.click("Older")
    ui.misses("permission_denied")
    ui.choose("Panel", "microled")
    expect(page.get_by_role("row").filter(has_text="permission_denied")).to_have_count(2)


def test_an_error_offers_its_remedy_and_names_no_call(ui, start_paneld):
    server = start_paneld("--fast", config=ONE_PANEL)
    ui.expects_failed_calls = True
    ui.open(server, "panels/a")
    ui.click("Status")
    ui.sees("is powered off; power it on first")
    ui.inspect("remedy")
    ui.click("Power it on")
    ui.sees("The panel is on now")
    server.call("LeaseService/AcquireLease", panel="a", holder="nightly")
    ui.click("Solid")
    ui.sees("Go to the leases")
    server.stop()
    ui.click("Solid")
    ui.sees("The server does not answer")


def test_the_last_admin_is_warned(ui, server):
    sign_in(ui, server, "lab-admin", "admin")
    ui.go("Tokens")
    asked = ui.questions(accept=False)
    ui.click("Revoke lab-admin")
    assert "your own token" in asked[0]
    assert "the last admin's token" in asked[0]


def test_long_text_wraps(ui, server):
    ui.open(server, "panels/microled")
    ui.field("Or type text").fill("This sentence is much too long for a single line. " * 4)
    ui.click("Show")
    ui.sees("Shown.")
    left, top, right, bottom = server.snapshot("microled").getbbox()
    assert 0 < left < right < 640
    assert bottom - top > 300
    ui.inspect("wrapped-text")
