"""The way to a server."""

from __future__ import annotations

import os
import secrets
from collections.abc import Generator, Hashable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from hindsight._channel import File, authorization, open_channel
from hindsight._connection import Connection
from hindsight._errors import InvalidArgumentError
from hindsight._feed import Feed
from hindsight._feed_status import FeedStatus, read_feed_status
from hindsight._options import Options, split_options
from hindsight._reading import read
from hindsight._result import Result, final_tracks
from hindsight._source import Source
from hindsight._status import State, Status, read_status
from hindsight._tracks import Tracks
from hindsight._updates import whole_updates
from hindsight._window import Window, fetch_detections
from hindsight.v1 import feed_service_pb2, options_pb2, result_pb2
from hindsight.v1 import tracking_service_pb2 as api

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Client:
    """Calls a Hindsight server. Threads may share one.

    Any of the `tls_` files implies TLS. A server that has never answered is tried for
    `connect_seconds`, and one that went away or is full for `retry_seconds`.
    """

    def __init__(
        self,
        address: str | None = None,
        *,
        tls: bool | None = None,
        tls_ca: File = None,
        tls_cert: File = None,
        tls_key: File = None,
        token: str | None = None,
        token_file: File = None,
        connect_seconds: float = 2,
        retry_seconds: float = 60,
        timeout_seconds: float = 300,
    ) -> None:
        address = address or os.environ.get("HINDSIGHT_SERVER") or "127.0.0.1:50051"
        metadata = authorization(token, token_file)
        channel = open_channel(address, tls, tls_ca, tls_cert, tls_key)
        self._connection = Connection(
            address, channel, metadata, connect_seconds, retry_seconds, timeout_seconds
        )

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def track(
        self,
        detections: pd.DataFrame,
        *,
        columns: Mapping[str, Hashable | None] | None = None,
        window_id: str | None = None,
        feed: str = "",
        progress: bool | None = None,
        **options: Unpack[Options],
    ) -> Tracks:
        """Submits the detections and returns `Result.tracks`. Ctrl-C cancels the window.

        Each of several recordings is a window, with its number after `window_id`. A feed is one.
        """
        message, reading = split_options(options)
        sources = read(detections, columns, reading, split=not feed)
        results = []
        for number, source in enumerate(sources, start=1):
            name = f"{window_id}-{number}" if window_id and len(sources) > 1 else window_id
            window = self._upload(source, message, name, feed)
            try:
                results.append(window.wait(progress=progress))
            except KeyboardInterrupt:
                window.cancel()
                raise
        return final_tracks(results)

    def submit(
        self,
        detections: pd.DataFrame,
        *,
        columns: Mapping[str, Hashable | None] | None = None,
        window_id: str | None = None,
        feed: str = "",
        **options: Unpack[Options],
    ) -> Window:
        """Returns once the server has stored the window, which may be of any size.

        `columns` maps a role, such as "time", to the column that plays it, or to None for none.
        Repeating a `window_id` with the same content gives the same window. Windows of one `feed`
        keep their track ids.
        """
        message, reading = split_options(options)
        (source,) = read(detections, columns, reading, split=False)
        return self._upload(source, message, window_id, feed)

    def _upload(
        self, source: Source, options: options_pb2.Options, window_id: str | None, feed: str
    ) -> Window:
        # An id of our own makes it safe to try again.
        window_id = window_id or secrets.token_hex(12)
        heading = api.UploadWindowRequest(options=options, window_id=window_id, feed=feed)
        parts = source.window.parts()
        # Serialised messages that are joined are read as one.
        parts[0] += heading.SerializeToString()
        try:
            self._connection.call("UploadWindow", parts, api.WindowStatus)
        except InvalidArgumentError as error:
            raise source.refusal(str(error)) from None
        return Window(window_id, self._connection, source)

    def window(self, window_id: str) -> Window:
        """A window that was submitted elsewhere. Its tracks have no `row` column."""
        return Window(window_id, self._connection, None)

    def windows(self, *, feed: str = "", state: State | None = None) -> Iterator[Status]:
        """This caller's windows, newest first."""
        wanted = f"WINDOW_STATE_{state or 'unspecified'}".upper()
        request = api.ListWindowsRequest(feed=feed, state=wanted)
        while True:
            page = self._connection.call("ListWindows", request, api.ListWindowsResponse)
            yield from map(read_status, page.windows)
            request.page_token = page.next_page_token
            if not request.page_token:
                return

    def watch_feed(self, feed: str, *, after: int = 0) -> Generator[Result, None, None]:
        """The outcome of each window of a feed past the first `after`, failed ones too."""
        request = api.WatchFeedRequest(feed=feed, after_sequence=after)
        with closing(whole_updates(self._connection, "WatchFeed", request)) as updates:
            for status, message in updates:
                request.after_sequence = status.feed_sequence
                detections = partial(fetch_detections, self._connection, status.window_id)
                yield Result(status, message or result_pb2.Result(), detections)

    def feed(self, name: str) -> Feed:
        """A feed, which need not exist yet: to stream scans into, to read, or to look after."""
        return Feed(name, self._connection)

    def feeds(self) -> Iterator[FeedStatus]:
        """This caller's feeds of either kind, in order of name."""
        request = feed_service_pb2.ListFeedsRequest()
        while True:
            page = self._connection.call("ListFeeds", request, feed_service_pb2.ListFeedsResponse)
            yield from map(read_feed_status, page.feeds)
            request.page_token = page.next_page_token
            if not request.page_token:
                return
