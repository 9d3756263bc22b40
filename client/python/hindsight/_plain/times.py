"""Turns a column of times into numbers for the server."""

import numpy as np
import pandas as pd
from pandas.api import types

from hindsight._plain.columns import Columns
from hindsight._tables import Numbers

_ISO_8601 = r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?\s?(Z|[+-]\d\d(:?\d\d)?)?)?"
_EPOCH = pd.Timestamp(0, tz="UTC")

# No track outlives this many empty frames, and a wild frame number must not fill the memory.
_MOST_EMPTY_FRAMES_IN_GAP = 1000


def _seconds(columns: Columns) -> Numbers:
    column = columns["time"]
    if column.isna().any():
        columns.refuse(column.isna(), "the time is missing")
    if types.is_timedelta64_dtype(column):
        return np.asarray(column / pd.Timedelta(seconds=1))
    if not types.is_datetime64_any_dtype(column):
        if pd.to_numeric(column.iloc[:1], errors="coerce").notna().all():
            return columns.numbers("time")[:, 0]
        codes, texts = pd.factorize(column.astype(str))
        # Any other way of writing a date could be misread, and in silence.
        clear = np.asarray(texts.str.fullmatch(_ISO_8601))
        parsed = (pd.to_datetime(text, utc=True, errors="coerce") for text in texts.where(clear))
        column = pd.Series(list(parsed)).take(codes)
        if column.isna().any():
            columns.refuse(column.isna(), "the time is not ISO 8601; parse it with pd.to_datetime")
    return np.asarray((pd.to_datetime(column, utc=True) - _EPOCH) / pd.Timedelta(seconds=1))


class Times:
    """Dates and durations count in seconds, and numbers in their own unit. No zone means UTC."""

    def __init__(self, columns: Columns) -> None:
        self.numbers = _seconds(columns)
        self.column = columns["time"].copy()
        distinct, first = np.unique(self.numbers, return_index=True)
        self.labels = dict(zip(distinct.tolist(), map(str, self.column.iloc[first])))
        self.rows_of_labels = dict(zip(self.labels.values(), first.tolist()))

    def empty_frames(self, rows: Numbers) -> list[float]:
        """The frames of a video that lie between those of these rows."""
        frames = np.unique(rows).tolist() if str(self.column.name).lower() == "frame" else []
        return [
            before + step
            for before, after in zip(frames, frames[1:])
            for step in range(1, min(int(after - before), _MOST_EMPTY_FRAMES_IN_GAP + 1))
        ]
