"""A window that was read from a DataFrame, and the way back to that DataFrame's terms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd
from pandas.api import types

from hindsight._errors import InvalidArgumentError


class ReadWindow(Protocol):
    """A detection's id is its row's position."""

    @property
    def recording(self) -> str | None: ...

    def parts(self) -> list[bytes]:
        """The serialised messages of an upload, without its options and names."""

    def row_of(self, scan: int, detection: int | None, /) -> int | None: ...

    def rows_of_times(self) -> dict[str, int]:
        """A row for each time label."""


def labelled_times(items: Sequence[Any]) -> pd.Series:
    """The times of points, swaps or doubts: as their source wrote them, if that was no number."""
    labels = pd.Series([item.time_label for item in items], dtype=object)
    if labels.all() and pd.to_numeric(labels, errors="coerce").isna().any():
        return labels
    return pd.Series([item.time for item in items], dtype=float)


@dataclass(frozen=True)
class Source:
    window: ReadWindow
    index: pd.Index
    time_column: pd.Series | None  # None if the time is spread over columns.

    @cached_property
    def _rows_of_times(self) -> dict[str, int]:
        return self.window.rows_of_times()

    def times(self, items: Sequence[Any]) -> pd.Series:
        """With the values and the type that the DataFrame has."""
        if self.time_column is None:
            return labelled_times(items)
        rows = np.array([self._rows_of_times.get(item.time_label, -1) for item in items], dtype=int)
        times = self.time_column.take(rows).reset_index(drop=True)
        # A frame of a video may have no row.
        if missing := np.flatnonzero(rows < 0).tolist():
            numbers = pd.Series([items[place].time for place in missing])
            times.iloc[missing] = numbers.astype(times.dtype).array
        return times

    def labels(self, positions: pd.Series) -> Any:
        labels = self.index.to_flat_index()
        # Beside missing values, floats would round large integers, and pandas 1 cannot join Int64.
        values = (labels.astype(object) if types.is_integer_dtype(labels) else labels).array
        return values.take(positions.to_numpy(dtype=np.int64, na_value=-1), allow_fill=True)

    def refusal(self, message: str, scans: Sequence[int] | None = None) -> InvalidArgumentError:
        """Names the row that the field's path in the smoother's message points to.

        `scans` are the places of the scans that were sent, if not all were.
        """
        path = re.match(r"window\.scans\[(\d+)\](?:\.detections\[(\d+)\])?", message)
        row = None
        if path:
            scan = scans[int(path[1])] if scans else int(path[1])
            row = self.window.row_of(scan, int(path[2]) if path[2] else None)
        return InvalidArgumentError(message if row is None else f"row {self.index[row]}: {message}")
