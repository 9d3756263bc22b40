"""Turns a DataFrame of anonymous, cluttered detections into tracks, here or on a Hindsight server.

    tracks = hindsight.track(detections)
    detections["track"] = hindsight.track_ids(detections, tracks)

    with hindsight.Client("127.0.0.1:50051") as client:
        tracks = client.track(detections)
"""

from hindsight._client import Client
from hindsight._compiled import has_smoother
from hindsight._errors import (
    AlreadyExistsError,
    AuthenticationError,
    HindsightError,
    InvalidArgumentError,
    LimitError,
    ModelWarning,
    NotFoundError,
    ReadingWarning,
    UnavailableError,
    WindowFailedError,
)
from hindsight._feed import Feed, FeedUpdate
from hindsight._feed_status import FeedStatus
from hindsight._local import track
from hindsight._options import Options
from hindsight._report import Report
from hindsight._result import Result
from hindsight._sender import Sender
from hindsight._status import State, Status
from hindsight._tracks import Tracks, track_ids
from hindsight._version import VERSION
from hindsight._window import Window

__version__ = VERSION

__all__ = [
    "AlreadyExistsError",
    "AuthenticationError",
    "Client",
    "Feed",
    "FeedStatus",
    "FeedUpdate",
    "HindsightError",
    "InvalidArgumentError",
    "LimitError",
    "ModelWarning",
    "NotFoundError",
    "Options",
    "ReadingWarning",
    "Report",
    "Result",
    "Sender",
    "State",
    "Status",
    "Tracks",
    "UnavailableError",
    "Window",
    "WindowFailedError",
    "has_smoother",
    "track",
    "track_ids",
]
