"""What differs between a panel and its profile, and keeping it through a restart."""

import base64
import json
import re

import pytest
from epaper_bench import SMALL, Bench, push_tables, speckle, start_bench
from harness import CallError, rules
from serving import new_token, refusal

SCRIPT, WAVEFORM = "DOCUMENT_KIND_SCRIPT", "DOCUMENT_KIND_WAVEFORM"


def pairs(**settings):
    return [{"key": key, "value": str(value)} for key, value in settings.items()]


def changes(bench):
    listed = bench("ProfileService/GetPanelChanges").get("changes", [])
    return {change["key"]: change.get("value", "") for change in listed}


def keep(bench, **fields):
    return bench("ProfileService/KeepPanelChanges", **fields)


def change(bench, **settings):
    return bench("ProfileService/ChangePanelSettings", settings=pairs(**settings))


def controls(bench):
    listed = bench.server.panel(bench.panel).get("controls", [])
    return {control["name"]: control.get("value") for control in listed}


def exported(server, name):
    return base64.b64decode(server.call("ProfileService/ExportProfile", name=name)["file"]).decode()


def test_a_tuned_epaper_is_sent_the_same_after_a_restart(start_paneld):
    bench = start_bench(start_paneld, **SMALL)
    bench("PowerOn")
    assert changes(bench) == {}
    bench.set("vcom", -1.5)
    for refresh, frames in (("REFRESH_FULL", 15), ("REFRESH_PARTIAL", 9)):
        source = {"script": push_tables(frames).encode()}
        bench("WaveformService/WriteWaveform", source=source, refresh=refresh)
    bench("PowerOff")
    assert set(changes(bench)) == {"vcom_v", "waveform_full", "waveform_partial"}
    assert changes(bench)["vcom_v"] == "-1.5"
    before = bench.commands(bench.show(speckle()))
    assert keep(bench)["profile"]["name"] == "p-tuned"
    bench.server.restart()
    assert changes(bench) == {}
    assert bench.commands(bench.show(speckle())) == before
    assert any(command.startswith("22 80 0F") for command in before)

    bench.set("vcom", -1)
    assert keep(bench)["profile"]["version"] == 2


def test_a_waveform_of_every_epaper_chip_is_kept_with_its_levels(start_paneld):
    server = start_paneld("--fast")
    for profile in one_profile_of_each_chip(server).values():
        panel = server.call("PanelService/AddPanel", id=profile, profile=profile)["panel"]
        if "CAPABILITY_WAVEFORMS" not in panel.get("capabilities", []):
            continue
        bench = Bench(server, profile)
        listed = bench("WaveformService/ListWaveforms")["waveforms"]
        text = json.dumps(next(item["waveform"] for item in listed if not item.get("hasRed")))
        waveform = json.loads(re.sub(r'(?<="frames": )\d+', lambda n: str(int(n[0]) + 1), text))
        for levels in ({"vcomV": -1.5, "frameRateHz": 100}, {"vshV": 14, "vslV": -14}):
            waveform["supply"] |= levels
            bench("WaveformService/WriteWaveform", source={"waveform": waveform}, setSupply=True)
            before = sent_for_waveform(bench)
            assert "profile.not-kept" not in rules(keep(bench)), profile
            assert sent_for_waveform(bench) == before, profile


def sent_for_waveform(bench):
    source = {"waveform": bench("WaveformService/ReadWaveform")["waveform"]}
    return bench("WaveformService/AnalyzeWaveform", source=source)["script"]


def one_profile_of_each_chip(server):
    profiles = server.call("ProfileService/ListProfiles")["profiles"]
    return {profile["chip"]: profile["name"] for profile in reversed(profiles)}


def other_value(control):
    now = control.get("value", {})
    if control["type"] == "CONTROL_TYPE_SWITCH":
        return {"on": not now.get("on")}
    if control["type"] == "CONTROL_TYPE_CHOICE":
        return {"choice": next(c for c in control["choices"] if c != now.get("choice"))}
    low, high = control.get("min", 0), control.get("max", 0)
    number = low + (high - low) * 0.37
    return {"number": round(number) if high - low > 3 else number}


def test_every_control_of_every_chip_is_kept(start_paneld):
    server = start_paneld("--fast")
    tuned = {}
    for chip, profile in one_profile_of_each_chip(server).items():
        bench = Bench(server, chip)
        server.call("PanelService/AddPanel", id=chip, profile=profile)
        assert changes(bench) == {}, chip
        bench("PowerOn")
        assert changes(bench) == {}, chip
        usual = controls(bench)
        for control in server.panel(chip).get("controls", []):
            is_switch = control["type"] == "CONTROL_TYPE_SWITCH"
            if control.get("group") == "Self-test" or (
                control.get("group") == "Power" and is_switch
            ):
                continue
            try:
                bench("SetControl", name=control["name"], value=other_value(control))
            except CallError:
                continue  # it does not go with what was set before it
        tuned[chip] = controls(bench)
        assert tuned[chip] != usual or not usual, chip
        assert "profile.not-kept" not in rules(keep(bench)), chip
    server.restart()
    for chip, wanted in tuned.items():
        bench = Bench(server, chip)
        bench("PowerOn")
        assert controls(bench) == wanted, chip
        assert changes(bench) == {}, chip


def test_sleep_and_power_are_no_changes(server):
    for panel in server.call("PanelService/ListPanels")["panels"]:
        bench = Bench(server, panel["id"])
        bench("PowerOn")
        [sleep] = (name for name in controls(bench) if "sleep" in name or "power_down" in name)
        bench.set(sleep, True)
        assert changes(bench) == {}, panel["id"]
        bench("PowerOff")
        assert changes(bench) == {}, panel["id"]


def test_gamma_timing_and_init_are_kept(server):
    tft = Bench(server, "tft")
    tft("PowerOn")
    codes = [code // 2 + 5 for code in tft("DsiService/ReadGamma")["positive"]]
    tft("DsiService/WriteGamma", positive=codes)
    tft.set("invert", True)
    server.call("LibraryService/SaveDocument", kind=SCRIPT, name="my init", content=b"cmd 34\n")
    change(tft, refresh_hz=55, init_script="stored:my init")
    assert changes(tft) == {
        "refresh_hz": "55",
        "init_script": "cmd 34\n",
        "control.invert": "on",
        "gamma.positive": " ".join(map(str, codes)),
        "gamma.negative": " ".join(map(str, codes)),
    }
    keep(tft, name="glass")
    server.call("LibraryService/DeleteDocument", kind=SCRIPT, name="my init")
    server.restart()
    assert "34" in tft.commands(tft("PowerOn"))
    assert tft("DsiService/ReadGamma")["negative"] == codes
    assert controls(tft)["invert"] == {"on": True}
    assert "refresh_hz = 55" in exported(server, "glass")

    tft.set("invert", False)
    assert changes(tft) == {"control.invert": ""}
    tft("ProfileService/ChangePanelSettings", discardChanges=True)
    assert changes(tft) == {}


def test_a_change_that_is_refused_leaves_the_panel_on(server):
    tft = Bench(server, "tft")
    tft("PowerOn")
    for settings, words in [
        ({"lanes": 9}, "from 1 to 4"),
        ({"bridge": "usb"}, "belongs to the bridge"),
        ({"chip": "jbd013vga"}, "another profile"),
        ({"control.sleep": "on"}, "invert"),
        ({"control.brightness": 101}, "from 0 to 100"),
        ({"gamma.positive": "1 2 3"}, "decimal codes"),
        ({"init_script": "stored:none"}, 'no script "none"'),
    ]:
        assert words in refusal(change, tft, **settings).message
    assert tft.power() == "POWER_ON"


def test_a_panel_that_no_model_can_follow_says_so(server):
    tft = Bench(server, "tft")
    change(tft, init_script="power off")
    listed = tft("ProfileService/GetPanelChanges")["changes"]
    assert [c["key"] for c in listed if "does not power on" in c.get("obstacle", "")] == [
        "control.*"
    ]


def test_a_real_panel_that_is_not_connected_can_be_changed(start_paneld, tmp_path):
    bench = start_bench(start_paneld, **SMALL, bridge=tmp_path / "absent")
    assert changes(bench) == {}
    change(bench, vcom_v=-1)
    keep(bench)
    assert "wired to" in bench.refusal("ProfileService/ApplyProfile", name="tft", keep=True).message
    bench.server.restart()
    assert bench.server.panel("p")["bridge"]["name"] == str(tmp_path / "absent")
    assert controls(bench)["vcom"] == {"number": pytest.approx(-1)}


def test_the_files_keys_win_but_its_profile_does_not(start_paneld):
    bench = start_bench(start_paneld, **SMALL, vcom_v=-2)
    bench("PowerOn")
    bench.set("vcom", -1)
    bench.set("border", "black")
    assert "configuration file" in refusal(change, bench, vcom_v=-1).message
    assert "profile.not-kept" in rules(keep(bench))
    bench.server.restart()
    assert bench.server.panel("p")["profile"] == "p-tuned"
    assert controls(bench)["vcom"] == {"number": pytest.approx(-2)}
    assert controls(bench)["border"] == {"choice": "black"}

    bench.server.restart("[panel p]\nchip = jbd013vga\n")
    assert bench.server.panel("p")["chip"] == "jbd013vga"
    assert "without its kept profile" in bench.server.log()
    refused = bench.refusal("ProfileService/ApplyProfile", name="tft", keep=True)
    assert "configuration" in refused.message


def test_only_an_admin_changes_the_keys_that_a_panel_was_added_with(server):
    server.call("PanelService/AddPanel", id="p", profile="epaper", settings=pairs(vcom_v=-2))
    bench, operator = Bench(server), new_token(server, "olga", "operator")
    edit = {"panel": "p", "settings": pairs(vcom_v=-1)}
    refused = refusal(server.call, "ProfileService/ChangePanelSettings", operator, **edit)
    assert "only an admin" in refused.message
    change(bench, vcom_v=-1)
    keep(bench)
    server.restart()
    assert controls(bench)["vcom"] == {"number": pytest.approx(-1)}


def test_apply_lasts_only_with_keep_and_keeps_its_version(server):
    def save(percent):
        settings = pairs(profile="microled", brightness_percent=percent)
        server.call("ProfileService/SaveProfile", name="dim", settings=settings)

    bench = Bench(server, "microled")
    save(5)
    bench("ProfileService/ApplyProfile", name="dim")
    assert bench("ProfileService/GetPanelChanges")["temporary"]
    server.restart()
    assert server.panel("microled")["profile"] == "microled"
    bench("ProfileService/ApplyProfile", name="dim", keep=True)
    save(6)
    server.restart()
    assert bench("ProfileService/GetPanelChanges") == {"profile": "dim", "version": 1}
    change(bench, brightness_percent=7)
    assert refusal(keep, bench).code == "aborted"
    assert keep(bench, baseVersion=2)["profile"]["version"] == 3
    assert refusal(keep, Bench(server, "tft"), name="dim").code == "already_exists"
    bench("ProfileService/ApplyProfile", name="microled")
    assert "microled" in refusal(server.call, "ProfileService/DeleteProfile", name="dim").message


def test_a_profile_can_name_a_stored_waveform(server):
    content = push_tables(7).encode()
    server.call("LibraryService/SaveDocument", kind=WAVEFORM, name="quick", content=content)
    settings = pairs(profile="epaper", waveform_full="stored:quick")
    server.call("ProfileService/SaveProfile", name="glass", settings=settings)
    assert "cmd 22 80 07" in exported(server, "glass")
    server.restart("[panel epaper]\nwaveform_full = stored:quick\nwidth = 32\nheight = 16\n")
    bench = Bench(server, "epaper")
    assert any(line.startswith("22 80 07") for line in bench.commands(bench.show(speckle())))


COMMENTED = """\
# Glass from the second batch.
[profile glass]  ; by Ada
chip = jd9165

# Measured on Tuesday.
# Do not raise it.
refresh_hz = 55  # flickers at 50
init_script =  # from the vendor
    cmd 34  # tearing off

; The end.
"""


def test_comments_outlast_every_kind_of_save(server):
    server.call("ProfileService/ImportProfile", file=COMMENTED.replace("\n", "\r\n").encode())
    assert exported(server, "glass") == COMMENTED
    tft = Bench(server, "tft")
    tft("ProfileService/ApplyProfile", name="glass")
    change(tft, refresh_hz=58)
    keep(tft)
    assert exported(server, "glass") == COMMENTED.replace("55", "58")
    settings = pairs(profile="glass", refresh_hz=59)
    server.call("ProfileService/SaveProfile", name="glass", settings=settings)
    assert exported(server, "glass") == COMMENTED.replace("55", "59")


@pytest.mark.parametrize(
    ("method", "draft"),
    [
        ("ProfileService/SaveProfile", lambda n: {"settings": pairs(profile="tft", lanes=n)}),
        ("ProfileService/ImportProfile", lambda n: {"file": b"[profile x]\nprofile=tft\n#%d" % n}),
        ("LibraryService/SaveDocument", lambda n: {"kind": SCRIPT, "content": b"cmd 0%d" % n}),
    ],
)
def test_a_save_can_refuse_to_bury_another(server, method, draft):
    def save(number, **guard):
        answer = server.call(method, name="x", **draft(number), **guard)
        return (answer.get("profile") or answer["document"])["version"]

    assert save(4, onlyIfNew=True) == 1
    assert refusal(save, 3, onlyIfNew=True).code == "already_exists"
    assert save(3, baseVersion=1) == 2
    assert refusal(save, 4, baseVersion=1).code == "aborted"
    assert save(4) == 3


def test_a_burned_otp_lasts_until_it_is_reset(start_paneld):
    bench = start_bench(start_paneld, **SMALL)

    def otp():
        bench("PowerOn")
        return bench("OtpService/ReadOtp")["data"]

    blank = otp()
    image = base64.b64decode(bench("OtpService/BuildOtpImage")["image"])
    bench("OtpService/BurnOtp", token=bench("OtpService/PrepareOtpBurn", image=image)["token"])
    burned = otp()
    assert burned != blank
    bench("ProfileService/ApplyProfile", name="epaper")
    assert otp() == burned
    bench.server.restart()
    assert otp() == burned
    bench("ProfileService/ChangePanelSettings", resetOtp=True)
    assert otp() == blank
    bench.server.restart()
    assert otp() == blank
