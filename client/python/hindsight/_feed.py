"""A feed on a server."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

import pandas as pd

from hindsight._connection import Connection
from hindsight._errors import HindsightError, ModelWarning, warn
from hindsight._feed_status import FeedStatus, read_feed_status
from hindsight._options import Options
from hindsight._pages import add_page
from hindsight._sender import Sender
from hindsight._source import labelled_times
from hindsight._tables import tracks_table
from hindsight.v1 import feed_service_pb2 as api
from hindsight.v1 import result_pb2

if TYPE_CHECKING:
    from typing_extensions import Unpack

Time = float | datetime | None

_AFTER_ALL_SEGMENTS = 2**63 - 1


@dataclass(frozen=True)
class FeedUpdate:
    """The outcome of one step or more."""

    status: FeedStatus
    settled: pd.DataFrame  # The points that have settled since the last update.
    provisional: pd.DataFrame  # All later points. They replace the last update's.
    segment: int  # For `after`, to resume.


def _seconds(time: Time) -> float | None:
    """A date with no zone counts as UTC, as it does in detections."""
    return float(pd.Timestamp(time).timestamp()) if isinstance(time, datetime) else time


def _table(segments: Iterable[result_pb2.Result], picture: result_pb2.Result) -> pd.DataFrame:
    """Whole tracks, each with what its latest part says of it. The picture has the model."""
    whole = result_pb2.Result(frame=picture.frame, dimensions=picture.dimensions or 2)
    whole.model.CopyFrom(picture.model)
    tracks: dict[int, result_pb2.Track] = {}
    for segment in segments:
        whole.dimensions = max(whole.dimensions, segment.dimensions)
        for track in segment.tracks:
            tracks.setdefault(track.id, result_pb2.Track()).MergeFrom(track)
    whole.tracks.extend(tracks[number] for number in sorted(tracks))
    return tracks_table(whole, labelled_times)


class Feed:
    """Made by `Client.feed`. Only `status` and `reset` apply to a feed of windows."""

    def __init__(self, name: str, connection: Connection) -> None:
        self.name = name
        self._connection = connection

    def __repr__(self) -> str:
        return f"<Feed {self.name} at {self._connection.address}>"

    def sender(
        self,
        *,
        lag: float | None = None,
        name: str | None = None,
        columns: Mapping[str, Hashable | None] | None = None,
        **options: Unpack[Options],
    ) -> Sender:
        """`lag` and the options, if given, replace the feed's.

        Under an earlier sender's `name`, as many scans are skipped as the feed has had from it.
        """
        return Sender(self.name, self._connection, name, lag, columns, options)

    def fetch(self, *, start: Time = None, end: Time = None, wait: bool = False) -> pd.DataFrame:
        """The settled points from `start` to `end` inclusive, one in each row.

        `wait` waits until the feed has been closed, or has settled beyond `end`.
        """
        request = api.ReadFeedRequest(
            feed=self.name, from_time=_seconds(start), to_time=_seconds(end),
            end="END_FINISHED" if wait or self.status().closed else "END_NOW")
        segments = []
        with closing(self._read(request)) as updates:
            for update in updates:
                if wait and update.status.error:
                    raise HindsightError(f"feed {self.name} fails: {update.status.error}")
                if update.HasField("settled"):
                    segments.append(update.settled)
                elif update.status.error:
                    break
        picture = result_pb2.Result()
        latest = api.ReadFeedRequest(
            feed=self.name, after_segment=_AFTER_ALL_SEGMENTS, include_provisional=True)
        for page in self._read(latest):
            picture.MergeFrom(page.provisional)
        for text in update.status.warnings:
            warn(text, ModelWarning)
        return _table(segments, picture)

    def watch(self, *, after: int = 0, forever: bool = False) -> Generator[FeedUpdate, None, None]:
        """An update after each step, until the feed has been closed and has all settled.

        Each settled point comes once, across restarts. A slow reader gets fewer, larger updates.
        """
        request = api.ReadFeedRequest(
            feed=self.name, after_segment=after, include_provisional=True,
            end="END_NEVER" if forever else "END_FINISHED")
        segments, picture = [], result_pb2.Result()
        with closing(self._read(request)) as updates:
            for update in updates:
                if update.HasField("settled"):
                    segments.append(update.settled)
                if not update.page_count:
                    continue
                if update.page_index == 0:
                    picture = result_pb2.Result()
                add_page(picture, update.provisional)
                if update.page_index + 1 == update.page_count:
                    yield FeedUpdate(read_feed_status(update.status), _table(segments, picture),
                                     _table([picture], picture), request.after_segment)
                    segments = []

    def status(self) -> FeedStatus:
        request = api.InspectFeedRequest(feed=self.name)
        return read_feed_status(self._connection.call("InspectFeed", request, api.FeedStatus))

    def reset(self) -> FeedStatus:
        """Forgets the tracks and the model and, if the feed is streamed, its settled points."""
        request = api.ResetFeedRequest(feed=self.name)
        return read_feed_status(self._connection.call("ResetFeed", request, api.FeedStatus))

    def _read(self, request: api.ReadFeedRequest) -> Generator[api.FeedUpdate, None, None]:
        with closing(self._connection.watch("ReadFeed", request, api.FeedUpdate)) as updates:
            for update in updates:
                request.after_segment = max(request.after_segment, update.segment)
                yield update
