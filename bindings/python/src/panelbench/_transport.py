"""Calls over the Connect runtime. Both forms of the API use this one asyncio implementation."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import functools
import ipaddress
import os
import re
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import pyqwest
from connectrpc import method as connect_method
from connectrpc.client import ConnectClient
from connectrpc.errors import ConnectError

from . import _wire, errors, types

DEFAULT_PORT = 8470
DEFAULT_URL = f"http://127.0.0.1:{DEFAULT_PORT}"
CONNECT_TIMEOUT_S = 10
RENEWALS_PER_LEASE = 3

# Below the server's own, so that a call is never written to a connection that it is closing.
IDLE_TIMEOUT_S = 20

R = TypeVar("R", bound=_wire.Message)
FindingsHandler = Callable[[Sequence[types.Finding]], None]


def normal_url(url: str) -> str:
    """Takes `bench`, `bench:8470` or a whole URL."""
    url = url.strip().rstrip("/")
    if "://" not in url:
        url = f"http://{url}" if re.search(r":\d+$", url) else f"http://{url}:{DEFAULT_PORT}"
    with contextlib.suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return url
    raise ValueError(f"{url!r} is no server's address; give one such as {DEFAULT_URL}")


def _is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _secret(kind: str, given: str | None) -> str:
    secret = (os.environ.get(f"PANELBENCH_{kind.upper()}", "") if given is None else given).strip()
    if not (secret.isascii() and secret.isprintable()):
        raise ValueError(f"the {kind} has characters that no {kind} has; copy it again")
    return secret


def _unreachable(url: str, cause: str) -> errors.UnreachableError:
    """The runtime tells a failed TLS handshake from a closed port only in its words."""
    reason = cause.rpartition(": ")[2]
    if "CaUsedAsEndEntity" in cause:
        remedy = "make its certificate again, with `-addext basicConstraints=critical,CA:FALSE`"
    elif "not valid for name" in cause:
        remedy = "use a name that its certificate has"
    elif "certificate" in cause:
        reason = f"its certificate is not trusted: {reason}"
        remedy = "if it is the right server, give that certificate's file in PANELBENCH_CA_FILE"
    elif "InvalidContentType" in cause:
        reason, remedy = "it does not speak TLS", "start its address with http://"
    elif "dns error" in cause:
        remedy = "check the spelling of its name, or give its IP address"
    else:
        remedy = "start one with `paneld --demo`, or give its address in PANELBENCH_URL"
    return errors.UnreachableError(f"cannot reach a server at {url} ({reason}); {remedy}")


def _certificates(path: str | os.PathLike[str]) -> bytes:
    content = Path(path).expanduser().read_bytes()
    if b"-----BEGIN CERTIFICATE-----" not in content:
        raise ValueError(f"{path} holds no certificate; give the server's tls_certificate, as PEM")
    return content


class _Codec:
    """Requests are encoded beforehand, so that a bad argument is not taken for a network fault."""

    def name(self) -> str:
        return "proto"

    def encode(self, message: bytes) -> bytes:
        return message

    def decode(self, data: bytes | bytearray, message_class: type[R]) -> R:
        return _wire.decode(data, message_class)


@functools.cache
def _method(request_name: str) -> connect_method.MethodInfo[bytes, Any]:
    service, name, response, streams = _wire.method_of(request_name)
    more: dict[str, Any] = {}
    if kinds := getattr(connect_method, "StreamType", None):  # since connectrpc 0.13
        more["stream_type"] = kinds.SERVER_STREAM if streams else kinds.UNARY
    return connect_method.MethodInfo(
        name=name,
        service_name=service,
        input=bytes,
        output=response,
        idempotency_level=connect_method.IdempotencyLevel.UNKNOWN,
        **more,
    )


@dataclasses.dataclass
class Tenancy:
    """A lease that this process holds."""

    lease: types.Lease
    borrowed: bool = False
    """Another program took it for this one, and will give it back."""
    lost: bool = False
    loss: str = ""  # the server's sentence on who ended it, and why


class Transport:
    def __init__(
        self,
        url: str | None,
        token: str | None,
        lease_id: str | None,
        timeout_s: float | None,
        ca_file: str | os.PathLike[str] | None,
    ) -> None:
        self.url = normal_url(url or os.environ.get("PANELBENCH_URL") or DEFAULT_URL)
        self._token = _secret("token", token)
        self.lease_ids = _secret("lease", lease_id).replace(",", " ").split()
        self._timeout_s = timeout_s
        self._has_answered = False
        ca_file = ca_file or os.environ.get("PANELBENCH_CA_FILE")
        # Naming any proxy switches off those of the environment, and this one is never used.
        no_proxy = pyqwest.Proxy(self.url, no_proxy="*,0.0.0.0/0,::/0")
        self._http = pyqwest.HTTPTransport(
            tls_ca_cert=_certificates(ca_file) if ca_file else None,
            tls_include_system_certs=self.url.startswith("https"),
            proxy=no_proxy if _is_loopback(self.url) else None,
            connect_timeout=CONNECT_TIMEOUT_S,
            pool_idle_timeout=IDLE_TIMEOUT_S,
            # The runtime's own resolver knows localhost even where /etc/hosts is missing.
            use_system_dns=urlsplit(self.url).hostname != "localhost",
            follow_redirects=False,
            enable_otel=False,
        )
        codec: Any = _Codec()
        self._client = ConnectClient(
            self.url,
            codec=codec,
            send_compression=None,
            accept_compression=(),
            http_client=pyqwest.Client(self._http),
        )

    async def close(self) -> None:
        await self._http.aclose()

    def _headers(self, tenancy: Tenancy | None) -> dict[str, str]:
        leases = dict.fromkeys([*self.lease_ids, tenancy.lease.id if tenancy else ""])
        headers = {
            "Authorization": self._token and f"Bearer {self._token}",
            "Panelbench-Lease": ",".join(filter(None, leases)),
        }
        return {name: value for name, value in headers.items() if value}

    def _translate(self, error: ConnectError) -> BaseException:
        cause = error.__cause__
        if isinstance(cause, asyncio.CancelledError):
            return cause
        if isinstance(cause, ConnectionError):
            return _unreachable(self.url, str(cause))
        if cause and not isinstance(cause, TimeoutError | asyncio.TimeoutError):
            may_need_tls = self.url.startswith("http:") and not self._has_answered
            return errors.ConnectionLostError(
                f"the connection to {self.url} broke, and the call may have run "
                f"({str(cause).rpartition(': ')[2]})"
                + ("; if the server has TLS, start its address with https://" * may_need_tls)
            )
        if error.code.value == errors.UnauthenticatedError.code and not self._token:
            return errors.UnauthenticatedError(
                f"{self.url} needs a token; put yours in PANELBENCH_TOKEN. The server's admin "
                "makes one with `panelctl token create NAME`"
            )
        findings = [
            finding
            for detail in error.details
            if detail.type_name == f"{_wire.PACKAGE}.Findings"
            for finding in _wire.decode(detail.message_bytes, types.Findings).findings
        ]
        failure = errors.error_for(error.code.value, error.message, findings)
        for detail in error.details:
            if detail.type_name == f"{_wire.PACKAGE}.ErrorReason":
                failure.reason = _wire.decode(detail.message_bytes, types.ErrorReason).id
        return failure

    @contextlib.contextmanager
    def _translating(self) -> Iterator[None]:
        try:
            yield
        except ConnectError as error:
            raise self._translate(error) from None

    async def call(self, request: _wire.Request[R], tenancy: Tenancy | None = None) -> R:
        if not (tenancy and tenancy.lost):
            try:
                return await self._send(request, tenancy)
            except errors.FailedPreconditionError as error:
                if tenancy and not error.findings:
                    await self._renew(tenancy)  # to learn whether the lease was the cause
                if not (tenancy and tenancy.lost):
                    raise
        raise errors.LeaseLostError(
            f"the lease on {tenancy.lease.panel} has lapsed or was broken; take it again"
            + (f". {tenancy.loss}" if tenancy.loss else "")
        )

    async def _send(
        self, request: _wire.Request[R], tenancy: Tenancy | None, timeout_s: float | None = None
    ) -> R:
        if timeout_s is None and self._timeout_s is not None:
            timeout_s = self._timeout_s + getattr(request, "wait_s", 0)
        with self._translating():
            response: R = await self._client.execute_unary(
                request=_wire.encode(request),
                method=_method(request._api_name),
                headers=self._headers(tenancy),
                timeout_ms=None if timeout_s is None else max(round(timeout_s * 1000), 1),
            )
        self._has_answered = True
        return response

    async def stream(
        self, request: _wire.Request[R], tenancy: Tenancy | None = None
    ) -> AsyncGenerator[R, None]:
        messages: Any = self._client.execute_server_stream(
            request=_wire.encode(request),
            method=_method(request._api_name),
            headers=self._headers(tenancy),
        )
        with self._translating():
            async with contextlib.aclosing(messages):
                async for message in messages:
                    yield message

    async def _renew(self, tenancy: Tenancy) -> None:
        """A renewal that fails leaves time for the next."""
        lease = tenancy.lease
        request = types.RenewLeaseRequest(panel=lease.panel, lease_id=lease.id)
        try:
            response = await self._send(request, None, lease.duration_s / RENEWALS_PER_LEASE)
            tenancy.lease = response.lease
        except errors.PanelbenchError as error:
            tenancy.lost |= isinstance(error, errors.NotFoundError | errors.UnauthenticatedError)
            if error.reason == errors.LeaseLostError.reason:
                tenancy.loss = error.message.partition(". ")[2]

    async def keep(self, tenancy: Tenancy) -> None:
        """Renews a lease until it is lost."""
        while not tenancy.lost:
            await asyncio.sleep(tenancy.lease.duration_s / RENEWALS_PER_LEASE)
            await self._renew(tenancy)
