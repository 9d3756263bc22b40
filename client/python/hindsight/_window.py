"""A window on a server."""

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial

from google.protobuf.empty_pb2 import Empty

from hindsight._connection import Connection
from hindsight._errors import HindsightError, WindowFailedError
from hindsight._pages import add_page
from hindsight._progress import ProgressBar
from hindsight._result import Result
from hindsight._source import Source
from hindsight._status import Status, read_status
from hindsight._updates import whole_updates
from hindsight.v1 import result_pb2
from hindsight.v1 import tracking_service_pb2 as api

_MOST_RESTARTS = 10


def _raise_if_failed(status: Status) -> None:
    if status.state == "failed":
        raise WindowFailedError(f"window {status.window_id} failed: {status.error}")


def fetch_detections(
    connection: Connection, window_id: str
) -> Iterator[api.FetchDetectionsResponse]:
    request = api.FetchDetectionsRequest(window_id=window_id)
    while True:
        page = connection.call("FetchDetections", request, api.FetchDetectionsResponse)
        yield page
        request.page_token = page.next_page_token
        if not request.page_token:
            return


class Window:
    """Made by `Client.submit` or `Client.window`. It runs on, whatever becomes of this object."""

    def __init__(self, window_id: str, connection: Connection, source: Source | None) -> None:
        self.id = window_id
        self._connection = connection
        self._source = source or partial(fetch_detections, connection, window_id)

    def __repr__(self) -> str:
        return f"<Window {self.id} at {self._connection.address}>"

    def status(self) -> Status:
        request = api.QueryProgressRequest(window_id=self.id)
        return read_status(self._connection.call("QueryProgress", request, api.WindowStatus))

    def fetch(self) -> Result:
        """The best tracks so far, at once. There are none at revision 0."""
        for _ in range(_MOST_RESTARTS):
            try:
                return self._fetch_pages()
            except HindsightError as error:
                # ABORTED says that the revision was replaced between two pages.
                if error.code != "ABORTED":
                    raise
        return self._fetch_pages()

    def watch(self, *, progress: bool | None = False) -> Generator[Result, None, None]:
        """Each better result and then the final one, across broken connections and restarts.

        A slow reader skips to the newest.
        """
        return self._follow(progress, final_only=False)

    def wait(self, *, progress: bool | None = None) -> Result:
        """The final tracks, or a cancelled window's best ones."""
        return list(self._follow(progress, final_only=True))[-1]

    def cancel(self) -> Status:
        """Stops the window, which keeps its best tracks."""
        request = api.CancelWindowRequest(window_id=self.id)
        return read_status(self._connection.call("CancelWindow", request, api.WindowStatus))

    def delete(self) -> None:
        self._connection.call("DeleteWindow", api.DeleteWindowRequest(window_id=self.id), Empty)

    def _fetch_pages(self) -> Result:
        request, whole = api.FetchTracksRequest(window_id=self.id), result_pb2.Result()
        while True:
            page = self._connection.call("FetchTracks", request, api.FetchTracksResponse)
            add_page(whole, page.result)
            request.page_token = page.next_page_token
            if not request.page_token:
                status = read_status(page.status)
                _raise_if_failed(status)
                return Result(status, whole, self._source)

    def _follow(self, progress: bool | None, final_only: bool) -> Generator[Result, None, None]:
        with closing(ProgressBar(progress)) as bar:
            request = api.WatchTracksRequest(
                window_id=self.id, include_progress=bar.shown, final_only=final_only
            )
            with closing(whole_updates(self._connection, "WatchTracks", request)) as updates:
                for status, message in updates:
                    bar.show(status)
                    _raise_if_failed(status)
                    if message is not None:
                        request.after_revision = status.revision
                        yield Result(status, message, self._source)
                    elif status.ended:
                        # A window that is cancelled in the queue ends without a new revision.
                        yield self.fetch()
                    if status.ended:
                        return
