"""Tracking in this process."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING

import pandas as pd

from hindsight import _compiled
from hindsight._options import Options, split_options
from hindsight._pages import add_page
from hindsight._progress import ProgressBar
from hindsight._reading import read
from hindsight._result import Result, final_tracks
from hindsight._source import Source
from hindsight._status import read_status
from hindsight._tracks import Tracks
from hindsight.v1 import options_pb2, result_pb2
from hindsight.v1 import tracking_service_pb2 as api

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _smooth(source: Source, options: options_pb2.Options, progress: bool | None) -> Result:
    from hindsight import _native

    assert isinstance(source.window, _native.Window)
    status = api.WindowStatus(state=api.WINDOW_STATE_RUNNING)
    status.scan_count, status.detection_count = source.window.counts()
    status.create_time.GetCurrentTime()
    status.start_time.CopyFrom(status.create_time)
    with closing(ProgressBar(progress)) as bar:
        def show(message: bytes) -> None:
            status.progress.ParseFromString(message)
            bar.show(read_status(status))

        try:
            pages = _native.smooth(source.window, options.SerializeToString(), show)
        except ValueError as error:
            raise source.refusal(str(error)) from None
        whole = result_pb2.Result()
        for page in pages:
            add_page(whole, result_pb2.Result.FromString(page))
        status.state, status.revision = api.WINDOW_STATE_SUCCEEDED, 1
        status.track_count = len(whole.tracks)
        status.progress.fraction_done, status.progress.best_log_gain = 1, whole.log_gain
        status.end_time.GetCurrentTime()
        bar.show(read_status(status))
    return Result(read_status(status), whole, source)


def track(
    detections: pd.DataFrame,
    *,
    columns: Mapping[str, Hashable | None] | None = None,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Tracks:
    """Finds the tracks here, as `Client.track` does on a server. Other threads run meanwhile.

    `columns` maps a role, such as "time", to the column that plays it, or to None for none.
    """
    _compiled.require("tracking without a server")
    message, reading = split_options(options)
    sources = read(detections, columns, reading, split=True)
    return final_tracks(_smooth(source, message, progress) for source in sources)
