"""The table of tracks."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hindsight._report import Backgrounds, Report

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from hindsight._result import Result


class Tracks(pd.DataFrame):  # type: ignore[misc]
    """A DataFrame that knows its results, and draws them in a notebook.

    Whatever is made from it, or unpickled, is a plain DataFrame.
    """

    results: list[Result]  # One for each recording.

    def __init__(self, table: pd.DataFrame, results: list[Result]) -> None:
        super().__init__(table)
        object.__setattr__(self, "results", results)

    def __reduce__(self) -> tuple[Any, ...]:
        return pd.DataFrame, (pd.DataFrame(self),)

    @property
    def result(self) -> Result:
        """The model, the false alarms, the doubts and the rest."""
        if len(self.results) > 1:
            raise ValueError(f"there are {len(self.results)} recordings; choose from `results`")
        return self.results[0]

    def report(self, **backgrounds: Unpack[Backgrounds]) -> Report:
        return self.result.report(**backgrounds)

    def save_report(self, path: str | os.PathLike[str], **backgrounds: Unpack[Backgrounds]) -> None:
        self.result.save_report(path, **backgrounds)

    def _repr_html_(self) -> str:
        table = pd.DataFrame(self)._repr_html_() or ""
        return "".join(result._repr_html_() for result in self.results[:4]) + table


def track_ids(detections: pd.DataFrame, tracks: pd.DataFrame) -> pd.Series:
    """The track of each row of `detections`, on its index, and <NA> for a row that is on none."""
    ids = pd.Series(pd.NA, index=detections.index, dtype="Int64", name="track")
    for name in tracks.columns.intersection(["detection", "other_detections"]):
        seen = tracks[["track", name]].explode(name).dropna()
        ids.iloc[seen[name].to_numpy(dtype=np.int64)] = seen["track"].to_numpy()
    return ids
