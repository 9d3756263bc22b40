"""Turns a DataFrame of anonymous, cluttered detections into tracks, on a Hindsight server.

    with hindsight.Client("127.0.0.1:50051") as client:
        tracks = client.track(detections)
    detections["track"] = hindsight.track_ids(detections, tracks)
"""

from hindsight._client import Client
from hindsight._errors import (
    AlreadyExistsError,
    AuthenticationError,
    HindsightError,
    InvalidArgumentError,
    LimitError,
    ModelWarning,
    NotFoundError,
    UnavailableError,
    WindowFailedError,
)
from hindsight._options import Options
from hindsight._result import Result, track_ids
from hindsight._status import State, Status
from hindsight._version import VERSION
from hindsight._window import Window

__version__ = VERSION

__all__ = [
    "AlreadyExistsError",
    "AuthenticationError",
    "Client",
    "HindsightError",
    "InvalidArgumentError",
    "LimitError",
    "ModelWarning",
    "NotFoundError",
    "Options",
    "Result",
    "State",
    "Status",
    "UnavailableError",
    "Window",
    "WindowFailedError",
    "track_ids",
]
