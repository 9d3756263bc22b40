"""One revision of a window's tracks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from google.protobuf import json_format
from pandas.api import types

from hindsight._status import Status, enum_word
from hindsight._tables import swaps_table, tracks_table
from hindsight._times import Times
from hindsight.v1 import result_pb2


@dataclass(frozen=True)
class Source:
    """What it takes to answer in the terms of the DataFrame that was submitted."""

    index: pd.Index
    times: Times

    def labels(self, positions: pd.Series) -> Any:
        labels = self.index.to_flat_index()
        # Beside missing values, floats would round large integers, and pandas 1 cannot join Int64.
        values = (labels.astype(object) if types.is_integer_dtype(labels) else labels).array
        return values.take(positions.to_numpy(dtype=np.int64, na_value=-1), allow_fill=True)


class Result:
    """The best tracks so far, or the final ones if `status.ended`. Tables are made on first use."""

    def __init__(self, status: Status, message: result_pb2.Result, source: Source | None) -> None:
        self.status = status
        self.log_gain: float = message.log_gain
        self.provisional: bool = message.provisional
        self.warnings: list[str] = list(message.warnings)
        self.stop_reason = enum_word(message.summary, "stop_reason")
        self._message = message
        self._source = source

    def __repr__(self) -> str:
        status = self.status
        return (f"<Result of {status.window_id}: {status.state}, revision {status.revision}, "
                f"{status.track_count} tracks, log gain {self.log_gain:.1f}>")

    def _with_source_times(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(time=self._source.times.restore(table.time)) if self._source else table

    @cached_property
    def tracks(self) -> pd.DataFrame:
        """One row for each point. `detection` is the input row's position, and `row` its label."""
        table = self._with_source_times(tracks_table(self._message, self._source is None))
        if self._source:
            place = table.columns.get_loc("detection") + 1
            table.insert(place, "row", self._source.labels(table.detection))
        return table

    @cached_property
    def possible_swaps(self) -> pd.DataFrame:
        """Where two tracks may have traded identities, the most credible first."""
        return self._with_source_times(swaps_table(self._message, self._source is None))

    @property
    def false_alarms(self) -> list[int]:
        """The positions of the input rows that are on no track, for `iloc`."""
        return list(self._message.false_alarms)

    @property
    def model(self) -> dict[str, Any]:
        """The model that was used. Pass it as `model=` to skip the estimation."""
        model = self._message.model
        return dict(json_format.MessageToDict(model, preserving_proto_field_name=True))

    @property
    def history(self) -> pd.DataFrame:
        """The best log gain against the seconds since the run began."""
        samples = [(sample.seconds, sample.log_gain) for sample in self._message.summary.history]
        return pd.DataFrame(samples, columns=["seconds", "log_gain"])


def track_ids(detections: pd.DataFrame, tracks: pd.DataFrame) -> pd.Series:
    """The track of each row of `detections`, on its index, and <NA> for a row that is on none."""
    seen = tracks[tracks["detection"].notna()]
    ids = pd.Series(pd.NA, index=detections.index, dtype="Int64", name="track")
    ids.iloc[seen["detection"].to_numpy(dtype=np.int64)] = seen["track"].to_numpy()
    return ids
