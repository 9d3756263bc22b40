"""Streams DataFrames of detections into a feed."""

from __future__ import annotations

import secrets
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import pandas as pd

from hindsight._connection import Connection
from hindsight._errors import InvalidArgumentError, ReadingWarning, warn
from hindsight._feed_status import FeedStatus, read_feed_status
from hindsight._options import split_options
from hindsight._reading import read
from hindsight.v1 import feed_service_pb2 as api
from hindsight.v1 import window_pb2
from hindsight.v1.tracking_service_pb2 import UploadWindowRequest

_REQUEST_BYTES = 256 << 10


def _join(parts: list[bytes]) -> window_pb2.Window:
    window = window_pb2.Window()
    for part in map(UploadWindowRequest.FromString, parts):
        if part.continues_scan:
            window.scans[-1].detections.extend(part.window.scans[0].detections)
            del part.window.scans[0]
        window.MergeFrom(part.window)
    return window


def _batches(window: window_pb2.Window) -> Iterator[list[int]]:
    """The places of the scans for each request, in time order. There is at least one."""
    batch: list[int] = []
    size = 0
    for _, place in sorted((scan.time, place) for place, scan in enumerate(window.scans)):
        if size >= _REQUEST_BYTES:
            yield batch
            batch, size = [], 0
        batch.append(place)
        size += window.scans[place].ByteSize()
    yield batch


class Sender:
    """Made by `Feed.sender`, for one thread at a time. It neither loses nor repeats a scan.

    A detection's id is its row's position among all the rows that this sender has been given.
    """

    def __init__(
        self,
        feed: str,
        connection: Connection,
        name: str | None,
        lag: float | None,
        columns: Mapping[str, Hashable | None] | None,
        options: Mapping[str, Any],
    ) -> None:
        self._connection = connection
        self._names = api.SendScansRequest(feed=feed, sender=name or secrets.token_hex(12))
        message, self._reading = split_options(options)
        self._settings = api.SendScansRequest(
            lag=lag, options=message if message.ByteSize() else None)
        self._columns = columns
        self._rows = self._scans = self._late_scans = 0
        self._frame: Any = window_pb2.FRAME_UNSPECIFIED
        self._ended = False

    def __enter__(self) -> Sender:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is None and not self._ended:
            self.end()

    def send(self, detections: pd.DataFrame) -> FeedStatus:
        """Returns once the scans are durable, which takes longer while the server is behind."""
        (source,) = read(detections, self._columns, self._reading, split=False)
        window = _join(source.window.parts())
        for scan in window.scans:
            for detection in scan.detections:
                detection.id += self._rows
        offset = self._scans
        for places in _batches(window):
            request = api.SendScansRequest(offset=offset)
            request.window.frame = window.frame
            request.window.scans.extend(window.scans[place] for place in places)
            try:
                status = self._exchange(request)
            except InvalidArgumentError as error:
                raise source.refusal(str(error), places) from None
            offset += len(places)
        self._rows, self._scans = self._rows + len(detections), offset
        self._frame, self._ended = window.frame, False
        return status

    def end(self, *, close: bool = False) -> FeedStatus:
        """Says that this sender has no more. `close` also settles all that is left of the feed."""
        request = api.SendScansRequest(offset=self._scans, last=True, close=close)
        request.window.frame = self._frame
        self._ended = True
        return self._exchange(request)

    def _exchange(self, request: api.SendScansRequest) -> FeedStatus:
        request.MergeFrom(self._names)
        request.MergeFrom(self._settings)
        # On the wire, one request and its answer are the shortest of streams.
        answer = self._connection.call("SendScans", request, api.SendScansResponse)
        self._settings.Clear()
        if late := answer.late_scans - self._late_scans:
            warn(f"scans that came too late for the lag were left out: {late}", ReadingWarning)
        self._late_scans = answer.late_scans
        return read_feed_status(answer.status)
