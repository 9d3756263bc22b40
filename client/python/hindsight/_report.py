"""The page that the command writes with --report."""

from __future__ import annotations

import html
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

from hindsight._errors import InvalidArgumentError, ReadingWarning, warn
from hindsight.v1 import result_pb2

if TYPE_CHECKING:
    from hindsight import _native

File = str | os.PathLike[str]


class Backgrounds(TypedDict, total=False):
    """What lies behind the tracks, under the names of the command's flags."""

    background: File | Sequence[File]
    background_extent: Sequence[float]
    video_start: float
    video_rate: float


class Report:
    """A page that needs nothing else. A notebook shows it."""

    def __init__(
        self, title: str, window: _native.Window, result: result_pb2.Result, behind: Backgrounds
    ) -> None:
        from hindsight import _native

        for name in behind.keys() - Backgrounds.__annotations__.keys():
            raise TypeError(f"there is no option {name!r} for a report")
        files = behind.get("background") or []
        paths = [files] if isinstance(files, (str, os.PathLike)) else files
        try:
            page, problem = _native.report(
                title, window, result.SerializeToString(), list(map(os.fsencode, paths)),
                list(behind.get("background_extent", [])),
                behind.get("video_start"), behind.get("video_rate"))
        except ValueError as error:
            raise InvalidArgumentError(str(error)) from None
        if problem:
            warn(os.fsdecode(problem), ReadingWarning)
        self.html = page.decode(errors="replace")

    def save(self, path: File) -> None:
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 760px; border: 1px solid #dde1e7"
        return (f'<iframe sandbox="allow-scripts allow-downloads" title="Tracks" style="{style}" '
                f'srcdoc="{html.escape(self.html)}"></iframe>')
