"""What a server says of a feed."""

from dataclasses import dataclass
from typing import Any

from google.protobuf import json_format

from hindsight.v1 import feed_service_pb2 as api


@dataclass(frozen=True)
class FeedStatus:
    """The fields of the API's FeedStatus. Times are in the scans' unit: for dates, Unix seconds."""

    feed: str
    window_count: int
    open_track_count: int
    next_track_id: int
    newest_time: float | None
    model: dict[str, Any] | None
    streamed: bool
    lag: float | None
    tracked_until: float | None
    settled_until: float | None
    scan_count: int
    detection_count: int
    late_scans: int
    mistimed_scans: int
    refused_scans: int
    backlog_scans: int
    closed: bool
    finished: bool
    stored_bytes: int
    warnings: list[str]
    error: str


def read_feed_status(message: api.FeedStatus) -> FeedStatus:
    values = {name: getattr(message, name) for name in FeedStatus.__annotations__}
    values["warnings"] = list(message.warnings)
    values["model"] = json_format.MessageToDict(message.model, preserving_proto_field_name=True)
    for name in ("newest_time", "model", "lag", "tracked_until", "settled_until"):
        if not message.HasField(name):
            values[name] = None
    return FeedStatus(**values)
