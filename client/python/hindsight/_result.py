"""One revision of a window's tracks."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd
from google.protobuf import json_format

from hindsight import _compiled
from hindsight._drawing import draw
from hindsight._errors import HindsightError, ModelWarning, warn
from hindsight._report import Backgrounds, File, Report
from hindsight._source import Source, labelled_times
from hindsight._status import Status, enum_word
from hindsight._tables import doubts_table, swaps_table, tracks_table
from hindsight._tracks import Tracks
from hindsight.v1 import result_pb2
from hindsight.v1 import tracking_service_pb2 as api

if TYPE_CHECKING:
    from typing_extensions import Unpack

FetchDetections = Callable[[], Iterator[api.FetchDetectionsResponse]]


class Result:
    """The best tracks so far, or the final ones if `status.ended`. Tables are made on first use."""

    def __init__(
        self, status: Status, message: result_pb2.Result, source: Source | FetchDetections | None
    ) -> None:
        self.status = status
        self.log_gain: float = message.log_gain
        self.provisional: bool = message.provisional
        self.warnings: list[str] = list(message.warnings)
        self.stop_reason = enum_word(message.summary, "stop_reason")
        self.recording = source.window.recording if isinstance(source, Source) else None
        self._message = message
        self._source = source
        self._times = source.times if isinstance(source, Source) else labelled_times

    def __getstate__(self) -> dict[str, Any]:
        """A connection cannot be pickled, and `tracks` would come back as a plain DataFrame."""
        source = self._source if isinstance(self._source, Source) else None
        kept = {name: value for name, value in vars(self).items() if name != "tracks"}
        return {**kept, "_source": source}

    def __repr__(self) -> str:
        status = self.status
        name = status.window_id or self.recording
        return (f"<Result{f' of {name}' if name else ''}: {status.state}, revision "
                f"{status.revision}, {status.track_count} tracks, log gain {self.log_gain:.1f}>")

    def _repr_html_(self) -> str:
        message = self._message
        name = "" if self.recording is None else f"{html.escape(self.recording)}: "
        counts = f"{len(message.tracks):,} tracks, {len(message.false_alarms):,} false alarms"
        return f"<div>{draw(message)}<p>{name}{counts}</p></div>"

    @cached_property
    def tracks(self) -> Tracks:
        """One row for each point. `detection` is the input row's position, and `row` its label."""
        table = tracks_table(self._message, self._times)
        if isinstance(self._source, Source):
            place = table.columns.get_loc("detection") + 1
            table.insert(place, "row", self._source.labels(table.detection))
        if self.recording is not None:
            table["recording"] = self.recording
        return Tracks(table, [self])

    @cached_property
    def possible_swaps(self) -> pd.DataFrame:
        """Where two tracks may have traded identities, the most credible first."""
        return swaps_table(self._message, self._times)

    @cached_property
    def identity_doubts(self) -> pd.DataFrame:
        """Where a track may have passed to another object: by track, and the worst first."""
        return doubts_table(self._message, self._times)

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

    def report(self, **backgrounds: Unpack[Backgrounds]) -> Report:
        """The interactive page of the detections and the tracks."""
        _compiled.require("a report")
        from hindsight import _native

        if isinstance(self._source, Source):
            window = self._source.window
            assert isinstance(window, _native.Window)
        elif self._source is None:
            raise HindsightError("this result was pickled without its detections; fetch it again")
        else:
            window = _native.Window()
            for page in self._source():
                window.append(page.window.SerializeToString(), page.continues_scan)
        title = self.recording or self.status.window_id or "tracks"
        return Report(title, window, self._message, backgrounds)

    def save_report(self, path: File, **backgrounds: Unpack[Backgrounds]) -> None:
        self.report(**backgrounds).save(path)


def _number_after(last_id: int, result: result_pb2.Result) -> None:
    for track in result.tracks:
        track.id += last_id
        for doubt in track.identity_doubts:
            if doubt.HasField("other_track"):
                doubt.other_track += last_id
    for swap in result.possible_swaps:
        swap.first_track += last_id
        swap.second_track += last_id


def final_tracks(of_recordings: Iterable[Result]) -> Tracks:
    """One table, in which ids run on from each recording to the next. Passes the warnings on."""
    results, last_id = list(of_recordings), 0
    for result in results:
        _number_after(last_id, result._message)
        last_id = max((track.id for track in result._message.tracks), default=last_id)
        for text in result.warnings:
            warn(f"{result.recording}: {text}" if len(results) > 1 else text, ModelWarning)
    if len(results) == 1:
        return results[0].tracks
    return Tracks(pd.concat([result.tracks for result in results], ignore_index=True), results)
