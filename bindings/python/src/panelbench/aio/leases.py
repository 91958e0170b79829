"""Leases by hand, for those that outlive a program. Panel.lease() does all this by itself."""

from __future__ import annotations

from .. import types
from ._session import Group


class Leases(Group):
    """One panel's lease."""

    async def get(self) -> types.GetLeaseResponse:
        """Who holds the panel, and who waits for it."""
        return await self._session.call(types.GetLeaseRequest(panel=self._session.panel))

    async def acquire(
        self, holder: str = "", *, duration_s: float = 0, wait_s: float = 0
    ) -> types.Lease:
        """Takes the panel. Nothing renews this lease; use its id as connect()'s `lease_id`."""
        request = types.AcquireLeaseRequest(
            panel=self._session.panel, holder=holder, duration_s=duration_s, wait_s=wait_s
        )
        return (await self._session.call(request)).lease

    async def renew(self, lease_id: str, *, duration_s: float = 0) -> types.Lease:
        """Extends a lease, by default for as long as before."""
        request = types.RenewLeaseRequest(
            panel=self._session.panel, lease_id=lease_id, duration_s=duration_s
        )
        return (await self._session.call(request)).lease

    async def release(self, lease_id: str) -> None:
        """Gives the panel back, as it is."""
        request = types.ReleaseLeaseRequest(panel=self._session.panel, lease_id=lease_id)
        await self._session.call(request)

    async def break_(self, *, since_unix_us: int = 0, reason: str = "") -> str:
        """Ends someone else's lease and powers the panel down. Returns who held it.

        With a holder's `since_unix_us`, it refuses to end any other lease. The holder is told
        the `reason`.
        """
        request = types.BreakLeaseRequest(
            panel=self._session.panel, since_unix_us=since_unix_us, reason=reason
        )
        return (await self._session.call(request)).holder
