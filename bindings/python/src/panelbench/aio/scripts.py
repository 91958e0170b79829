"""Work on init code and captures that needs no panel."""

from __future__ import annotations

from typing_extensions import Unpack

from .. import types
from .._inputs import File, ScriptOptions
from .._sources import script_fields, script_file
from ._session import Group


class Scripts(Group):
    """A script is a file in any known format, or its text.

    Where a model is needed, give one of `chip`, `profile` and `panel`. No panel is touched.
    """

    async def formats(self) -> list[types.ScriptFormat]:
        """The formats that can be read and written."""
        return (await self._session.call(types.ListFormatsRequest())).formats

    async def convert(
        self, script: File, to: str = "", *, name: str = "", **options: Unpack[ScriptOptions]
    ) -> types.ConvertScriptResponse:
        """Gives the script in another format, the text form by default, as `output`.

        `name` is the stem of the names in generated code.
        """
        fields = script_fields(script, options)
        request = types.ConvertScriptRequest(
            source=fields.pop("script"), to=to, name=name, **fields
        )
        return await self._session.call(request)

    async def check(
        self,
        script: File,
        *,
        chip: str = "",
        profile: str = "",
        panel: str = "",
        start: types.ScriptStart | str = "",
        source: types.Source | str = "",
        **options: Unpack[ScriptOptions],
    ) -> types.CheckScriptResponse:
        """Runs a script on a fresh model. Its findings are returned, never raised or warned of."""
        request = types.CheckScriptRequest(
            chip=chip,
            profile=profile,
            panel=panel,
            start=types.ScriptStart(start),
            source=types.Source(source),
            **script_fields(script, options),
        )
        return await self._session.ask(request)

    async def explain(
        self,
        script: File,
        *,
        chip: str = "",
        profile: str = "",
        panel: str = "",
        **options: Unpack[ScriptOptions],
    ) -> types.ExplainScriptResponse:
        """Names the register of each step, and decodes its fields."""
        request = types.ExplainScriptRequest(
            chip=chip, profile=profile, panel=panel, **script_fields(script, options)
        )
        return await self._session.call(request)

    async def diff(
        self,
        before: File | types.ScriptFile,
        after: File | types.ScriptFile,
        *,
        chip: str = "",
        profile: str = "",
        panel: str = "",
        **options: Unpack[ScriptOptions],
    ) -> types.DiffScriptsResponse:
        """Compares two scripts by what they leave in the registers.

        The options apply to each script that is not given as a `ScriptFile`.
        """
        request = types.DiffScriptsRequest(
            before=script_file(before, options),
            after=script_file(after, options),
            chip=chip,
            profile=profile,
            panel=panel,
        )
        return await self._session.call(request)
