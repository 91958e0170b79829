"""Readings against a profile's limits."""

from __future__ import annotations

import difflib
from collections.abc import Mapping

from .._facts import facts_about
from .._sync.panel import Panel
from ..report import Check, Limit, Report, Table, limits_in
from ..soak import TEMPERATURE_LIMIT
from ._plots import plots_of
from ._quantities import QUANTITIES, NotMeasuredError, Readings
from ._serial_number import decode_serial

# These need other instruments than a colorimeter.
OTHER_LIMITS = (TEMPERATURE_LIMIT, "power_mw", "view_angle_deg")


def optical_limits(settings: Mapping[str, str]) -> dict[str, Limit]:
    """A misspelt limit, or none at all, would let any panel pass, so both are refused."""
    limits = {k: limit for k, limit in limits_in(settings).items() if k not in OTHER_LIMITS}
    for name in sorted(limits.keys() - QUANTITIES.keys()):
        close = difflib.get_close_matches(name, QUANTITIES, n=1)
        remedy = f"is limit.{close[0]} meant?" if close else f"there are {', '.join(QUANTITIES)}"
        raise ValueError(f"limit.{name} is nothing that a run measures; {remedy}")
    if not any(limit.is_binding for limit in limits.values()):
        raise ValueError(
            "the profile has no optical limits; add some, such as "
            "`limit.luminance_cd_m2 = 300 +/- 20%`"
        )
    return limits


def _check(name: str, readings: Readings, limit: Limit | None) -> Check:
    try:
        value, note = QUANTITIES[name](readings)
    except NotMeasuredError as reason:
        return Check.of(name, None, limit, str(reason))
    return Check.of(name, value, limit, note)


def judge(readings: Readings, against: Panel | Mapping[str, str], *, serial: str = "") -> Report:
    """Judges readings by the limits of a panel's profile, or by settings such as a profile has.

    Args:
        serial: The module's serial number, which the report gives decoded.
    """
    settings = against.profile() if isinstance(against, Panel) else against
    limits = optical_limits(settings)
    facts = facts_about(against.status()) if isinstance(against, Panel) else {}
    subject = facts.get("panel")
    if others := [f"{k} {limit}" for k, limit in limits_in(settings).items() if k not in limits]:
        facts["limits that this run does not check"] = ", ".join(others)
    if serial:
        decoded = decode_serial(serial)
        subject, facts["serial number"] = decoded.text, str(decoded)
    return Report(
        title=f"Acceptance of {subject}" if subject else "Acceptance",
        checks=[_check(name, readings, limits.get(name)) for name in QUANTITIES],
        log=Table(
            ["pattern", "point", "luminance_cd_m2", "x", "y"],
            [[*spot, light.luminance_cd_m2, light.x, light.y] for spot, light in readings.items()],
        ),
        facts=facts,
        plots=plots_of(readings, limits),
    )
