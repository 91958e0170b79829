"""Every call in proto/ has a Python counterpart, in both forms, and the manual names them all."""

import ast
import collections
import inspect
import re

import panelbench
from harness import ROOT
from panelbench import cli
from panelbench._inputs import ScriptOptions
from panelbench._sources import script_fields

SOURCE = ROOT / "bindings/python/src/panelbench"


def calls_of_the_api():
    """The fields of each call's request."""
    protos = "".join(path.read_text() for path in ROOT.glob("proto/panelbench/v1/*.proto"))
    protos = re.sub(r"//.*", "", protos)
    bodies = dict(re.findall(r"^message (\w+) \{(\}|.*?^\})", protos, re.MULTILINE | re.DOTALL))
    requests = re.findall(r"\brpc \w+\(\s*(\w+)\s*\)", protos)
    return {name: set(re.findall(r"(\w+) = \d+", bodies[name])) for name in requests}


def requests_made_in(folder):
    made = collections.defaultdict(set)
    script_keywords = [*ScriptOptions.__annotations__, *script_fields(b"", {})]
    for path in folder.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
                # The only keywords that are passed on with ** are those of a script.
                given = ([k.arg] if k.arg else script_keywords for k in node.keywords)
                made[node.func.attr] |= {name.rstrip("_") for names in given for name in names}
    return made


def test_every_call_has_a_counterpart_that_can_set_every_field():
    calls = calls_of_the_api()
    assert {"panel", "image", "options"} <= calls["ShowImageRequest"]
    for form in ("aio", "_sync"):
        made = requests_made_in(SOURCE / form)
        missing = {
            name: fields - made[name]
            for name, fields in calls.items()
            if name not in made or fields - made[name]
        }
        assert not missing, "add them in panelbench/aio, and run `make python-sources`"


def test_the_manual_lists_every_method():
    manual = (ROOT / "docs/python.md").read_text()
    with panelbench.connect() as lab:
        objects = {"lab": lab, "panel": lab.panel("any")}
    for name, owner in list(objects.items()):
        groups = {k: v for k, v in vars(owner).items() if k[0] != "_" and not isinstance(v, str)}
        objects |= {f"{name}.{key}": group for key, group in groups.items()}
    for name, owner in objects.items():
        row = re.search(rf"^\| `{name}` \|(.*)", manual, re.MULTILINE)[1]
        methods = {key for key, _ in inspect.getmembers(owner, inspect.ismethod) if key[0] != "_"}
        assert set(re.findall(r"`(\w+)`", row)) == methods


def test_the_manual_lists_every_command():
    manual = (ROOT / "docs/panelctl.md").read_text()
    for name, command in cli.panelctl.commands.items():
        assert re.search(rf"`{name}`|panelctl {name}", manual)
        if subcommands := getattr(command, "commands", None):
            listed = re.search(rf"`{name}` \((.*?)\)", manual)[1]
            assert set(re.findall(r"`(\w+)`", listed)) == set(subcommands)
