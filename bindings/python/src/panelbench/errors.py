"""What goes wrong: one exception for each of the server's codes, and a warning for findings."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import ClassVar

from .types import Finding, Severity


def describe(finding: Finding, file: str = "") -> str:
    """A finding as a compiler would put it: `file:line: severity: message [rule]`."""
    place = f"{file or 'script'}:{finding.line}: " if finding.line else file and f"{file}: "
    repeats = f" ({finding.count} times)" if finding.count > 1 else ""
    return f"{place}{finding.severity}: {finding.message}{repeats} [{finding.rule}]"


class FindingWarning(UserWarning):
    """A call worked, but broke a datasheet rule."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding

    def __str__(self) -> str:
        return describe(self.finding)


def warn_of(findings: Sequence[Finding]) -> None:
    """Issues a FindingWarning for each, at the line that called into this package."""
    package, frame, level = str(Path(__file__).parent), inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    for finding in findings:
        warnings.warn(FindingWarning(finding), stacklevel=level)


class PanelbenchError(Exception):
    """A call failed. `findings` holds what the server had found by then."""

    code: ClassVar[str] = "unknown"
    reason: str = ""
    """A stable id for some failures: `powered-off`, `leased` or `lease-lost`."""

    def __init__(self, message: str, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.findings = list(findings)

    def __str__(self) -> str:
        return "\n  ".join([self.message, *map(describe, self.findings)])


class CanceledError(PanelbenchError):
    """Someone stopped the operation."""

    code = "canceled"


class InvalidArgumentError(PanelbenchError, ValueError):
    """The request, or a file in it, is wrong."""

    code = "invalid_argument"


class DeadlineExceededError(PanelbenchError, TimeoutError):
    """The call ran out of time, or the panel never became ready. It may have run in part."""

    code = "deadline_exceeded"


class NotFoundError(PanelbenchError, LookupError):
    """There is no such panel, register, profile, document or lease."""

    code = "not_found"


class AlreadyExistsError(PanelbenchError):
    """The name is taken."""

    code = "already_exists"


class PermissionDeniedError(PanelbenchError):
    """The token's role does not allow the call."""

    code = "permission_denied"


class ResourceExhaustedError(PanelbenchError):
    """The request is too large, or a queue is full."""

    code = "resource_exhausted"


class FailedPreconditionError(PanelbenchError):
    """The panel is in the wrong state for the call, or someone else has leased it."""

    code = "failed_precondition"


class AbortedError(PanelbenchError):
    """The operation was given up partway, or lost a race with another."""

    code = "aborted"


class OutOfRangeError(PanelbenchError, ValueError):
    """A value is beyond what the panel allows."""

    code = "out_of_range"


class UnimplementedError(PanelbenchError):
    """This panel or server cannot do that."""

    code = "unimplemented"


class InternalError(PanelbenchError):
    """The server has a fault."""

    code = "internal"


class UnavailableError(PanelbenchError):
    """The server, or the panel's bridge, does not answer."""

    code = "unavailable"


class DataLossError(PanelbenchError):
    """What was read back is not what was written."""

    code = "data_loss"


class UnauthenticatedError(PanelbenchError):
    """The token is missing or unknown."""

    code = "unauthenticated"


class HazardError(FailedPreconditionError):
    """The call might have damaged the panel, so it was refused."""


class LeaseLostError(FailedPreconditionError):
    """The lease has lapsed or was broken, so the panel may have been powered down."""

    reason = "lease-lost"


class UnreachableError(UnavailableError, ConnectionError):
    """No connection could be made, so the call has not run."""


class ConnectionLostError(UnavailableError, ConnectionError):
    """The connection broke. The call may have run, and so it was not sent again."""


def error_for(code: str, message: str, findings: Sequence[Finding]) -> PanelbenchError:
    if code == HazardError.code and any(f.severity == Severity.HAZARD for f in findings):
        return HazardError(message, findings)
    kinds = (kind for kind in PanelbenchError.__subclasses__() if kind.code == code)
    return next(kinds, PanelbenchError)(message, findings)
