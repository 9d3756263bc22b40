"""The way in."""

from __future__ import annotations

import os
import secrets
import warnings
from collections.abc import Generator, Hashable, Iterator, Mapping
from contextlib import closing
from typing import TYPE_CHECKING

import pandas as pd

from hindsight._channel import File, authorization, open_channel
from hindsight._connection import Connection
from hindsight._detections import Detections
from hindsight._errors import InvalidArgumentError, ModelWarning
from hindsight._options import Options, to_message
from hindsight._result import Result, Source
from hindsight._status import State, Status, read_status
from hindsight._updates import whole_updates
from hindsight._upload import Upload
from hindsight._window import Window
from hindsight.v1 import result_pb2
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
    ) -> pd.DataFrame:
        """Submits the detections and returns `Result.tracks`. Ctrl-C cancels the window."""
        window = self.submit(detections, columns=columns, window_id=window_id, feed=feed, **options)
        try:
            result = window.wait(progress=progress)
        except KeyboardInterrupt:
            window.cancel()
            raise
        for text in result.warnings:
            warnings.warn(text, ModelWarning, stacklevel=2)
        return result.tracks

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
        # An id of our own makes it safe to try again.
        window_id = window_id or secrets.token_hex(12)
        first = api.UploadWindowRequest(options=to_message(options), window_id=window_id, feed=feed)
        read = Detections(detections, columns or {})
        upload = Upload(read, first)
        try:
            self._connection.call("UploadWindow", upload.parts, api.WindowStatus)
        except InvalidArgumentError as error:
            row = upload.row_named_by(str(error))
            if row is None:
                raise
            raise InvalidArgumentError(f"row {detections.index[row]}: {error}") from None
        return Window(window_id, self._connection, Source(detections.index, read.times))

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
                yield Result(status, message or result_pb2.Result(), None)
