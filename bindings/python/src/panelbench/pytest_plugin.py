"""pytest fixtures: `panel`, `attach`, `assert_picture` and `panelbench_lab`."""

from __future__ import annotations

import contextlib
import functools
import itertools
import os
import re
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from pathlib import Path
from typing import Any

import pytest

from . import Lab, Panel, Picture, connect, demo, errors, testing, types

LONGEST_HOLDER_BYTES = 60
LONGEST_FILE_STEM = 150

FINDINGS = pytest.StashKey[list[types.Finding]]()
PANEL = pytest.StashKey[Panel]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("panelbench")
    group.addoption(
        "--panelbench-url",
        metavar="URL",
        help="Test this server's panels, not virtual ones. The token is PANELBENCH_TOKEN.",
    )
    group.addoption(
        "--panelbench-panel",
        metavar="NAME",
        action="append",
        default=[],
        help="The id, profile or chip of the panel for tests that name none. May be repeated.",
    )
    group.addoption(
        "--panelbench-config",
        metavar="FILE",
        help="A configuration for the private server, in place of the demo's panels.",
    )
    group.addoption(
        "--panelbench-wait",
        metavar="SECONDS",
        type=float,
        default=600,
        help="How long a test waits for a panel that someone else has leased. Default: 600.",
    )
    group.addoption(
        "--panelbench-update",
        action="store_true",
        help="Write reference pictures in place of comparing with them.",
    )
    group.addoption(
        "--panelbench-differences",
        metavar="FOLDER",
        default="panelbench-differences",
        help="Where failed comparisons leave their pictures. Default: panelbench-differences.",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.stash[FINDINGS] = []
    config.addinivalue_line(
        "markers", "panel(*names): run on each of these panels, named by id, profile or chip."
    )
    config.addinivalue_line(
        "markers", "allow_findings(*rules): do not fail on hazards and errors of these rules."
    )


def _uses_our_panel(metafunc: pytest.Metafunc) -> bool:
    """A project's own fixture or parameter named `panel` is left alone."""
    return "_panelbench_name" in metafunc.fixturenames


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if _uses_our_panel(metafunc):
        marker = metafunc.definition.get_closest_marker("panel")
        if names := marker.args if marker else metafunc.config.getoption("panelbench_panel"):
            metafunc.parametrize("_panelbench_name", names)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, object, object]:
    """Here, and not in the fixture's teardown, so that it is the test itself that fails."""
    result = yield
    found = item.config.stash[FINDINGS]
    if PANEL in item.stash:
        rules = {finding.rule for finding in found}
        found += [f for f in item.stash[PANEL].status().findings if f.rule not in rules]
    allowed = {rule for marker in item.iter_markers("allow_findings") for rule in marker.args}
    serious = [f for f in found if f.severity != types.Severity.WARNING and f.rule not in allowed]
    if serious:
        remedy = "Where a finding is intended, name its rule in @pytest.mark.allow_findings()."
        pytest.fail("\n".join([*map(errors.describe, serious), remedy]), pytrace=False)
    return result


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    item.config.stash[FINDINGS].clear()


def _keep(config: pytest.Config, findings: Sequence[types.Finding]) -> None:
    config.stash[FINDINGS].extend(findings)
    errors.warn_of([f for f in findings if f.severity == types.Severity.WARNING])


@pytest.fixture(scope="session")
def panelbench_lab(pytestconfig: pytest.Config) -> Iterator[Lab]:
    """The server of --panelbench-url, or else a private one with virtual panels."""
    keep = functools.partial(_keep, pytestconfig)
    url = pytestconfig.getoption("panelbench_url")
    config = pytestconfig.getoption("panelbench_config")
    with connect(url, on_findings=keep) if url else demo(config=config, on_findings=keep) as lab:
        yield lab


@pytest.fixture
def _panelbench_name() -> str:
    return ""


def _choose(panels: Sequence[types.PanelStatus], name: str) -> types.PanelStatus:
    """Of several that fit, one that is free. A real panel is never picked unasked from several."""
    if name:
        fitting = [p for p in panels if p.id == name]
        fitting = fitting or [p for p in panels if name in (p.profile, p.chip)]
    else:
        fitting = list(panels[:1]) if len(panels) == 1 or all(p.simulation for p in panels) else []
    if not fitting:
        problem = f"no panel has the id, profile or chip {name!r}" if name else "no panel is named"
        pytest.fail(
            f"{problem}; give one of {', '.join(p.id for p in panels)} in @pytest.mark.panel() or "
            "--panelbench-panel",
            pytrace=False,
        )
    return min(fitting, key=lambda status: status.holder is not None)


@pytest.fixture
def panel(
    request: pytest.FixtureRequest, panelbench_lab: Lab, _panelbench_name: str
) -> Iterator[Panel]:
    """A leased panel, freshly powered on. Afterwards it is powered off and released."""
    chosen = panelbench_lab.panel(_choose(panelbench_lab.panels(), _panelbench_name).id)
    name = request.node.name.encode("unicode_escape").decode()
    holder = f"pytest {name}"[:LONGEST_HOLDER_BYTES].rstrip()
    wait_s = request.config.getoption("panelbench_wait")
    with chosen.lease(holder, wait_s=wait_s), contextlib.ExitStack() as afterwards:
        before = chosen.status()
        afterwards.callback(chosen.power_off)
        if world := before.simulation:
            afterwards.callback(chosen.simulate, *world.faults, temperature_c=world.temperature_c)
        if before.power != types.Power.OFF:
            chosen.power_off()
        chosen.power_on()
        request.node.stash[PANEL] = chosen
        yield chosen


@pytest.fixture
def attach(pytestconfig: pytest.Config) -> Callable[..., testing.AttachedRun]:
    """attach("st7789-240x240", ["python", "demo.py"]) runs a driver on a virtual panel.

    The test fails on an error or a hazard, and unless `check` is False, on an exit code but 0.
    """

    def run(*arguments: Any, check: bool = True, **options: Any) -> testing.AttachedRun:
        __tracebackhide__ = True
        result = testing.attach(*arguments, **options)
        # pytest shows these when a test fails, and the findings explain a wrong picture.
        sys.stdout.write(result.stdout)
        sys.stderr.write(
            result.stderr + "".join(f"{errors.describe(f)}\n" for f in result.findings)
        )
        _keep(pytestconfig, result.findings)
        if check and result.exit_code:
            pytest.fail(f"the program ended with exit code {result.exit_code}", pytrace=False)
        return result

    return run


@pytest.fixture
def assert_picture(request: pytest.FixtureRequest) -> Callable[..., None]:
    """assert_picture(panel, "reference.png"), with paths from the test's own folder."""
    config = request.config
    folder = config.invocation_params.dir / config.getoption("panelbench_differences")
    stem = re.sub(r"[^\w.-]+", "-", request.node.nodeid).strip("-.")[-LONGEST_FILE_STEM:]
    numbers = itertools.count(1)

    def compare(
        actual: Panel | Picture, expected: Picture, *, tolerance: int = 0, allowed_pixels: int = 0
    ) -> None:
        __tracebackhide__ = True
        if isinstance(expected, str | os.PathLike):
            expected = Path(request.path.parent, expected)
            if config.getoption("panelbench_update"):
                expected.parent.mkdir(parents=True, exist_ok=True)
                testing.picture_of(actual).save(expected)
            elif not expected.exists():
                pytest.fail(f"{expected} is missing; write it with --panelbench-update")
        testing.assert_picture(
            actual,
            expected,
            tolerance=tolerance,
            allowed_pixels=allowed_pixels,
            save_as=folder / f"{stem}-{next(numbers)}",
        )

    return compare
