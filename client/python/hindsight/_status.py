"""What a server says of a window."""

from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Literal

from google.protobuf.message import Message

from hindsight.v1 import tracking_service_pb2 as api

State = Literal["queued", "running", "succeeded", "cancelled", "failed"]


@dataclass(frozen=True)
class Status:
    """The fields of the API's WindowStatus and of its Progress."""

    window_id: str
    state: State
    queue_position: int
    revision: int
    track_count: int
    scan_count: int
    detection_count: int
    feed: str
    feed_sequence: int
    cancel_requested: bool
    error: str
    create_time: datetime | None
    start_time: datetime | None
    end_time: datetime | None
    phase: str
    fraction_done: float
    iterations: int
    temperature: float
    acceptance_rate: float
    best_log_gain: float
    seconds: float

    @property
    def ended(self) -> bool:
        """A window that has ended never changes again."""
        return self.state not in ("queued", "running")


def enum_word(message: Message, field: str) -> str:
    """An enum's value without the prefix that its names share, such as "time_limit"."""
    names = {value.number: value.name for value in
             message.DESCRIPTOR.fields_by_name[field].enum_type.values}
    prefix = names[0].removesuffix("UNSPECIFIED")
    return str(names.get(getattr(message, field), names[0]).removeprefix(prefix).lower())


def read_status(message: api.WindowStatus) -> Status:
    parts: list[Message] = [message, message.progress]
    values = {
        field.name: getattr(part, field.name)
        for part in parts
        for field in part.DESCRIPTOR.fields
        if field.name in Status.__annotations__
    }
    for name in ("create_time", "start_time", "end_time"):
        values[name] = values[name].ToDatetime(timezone.utc) if message.HasField(name) else None
    values["state"] = enum_word(message, "state")
    values["phase"] = enum_word(message.progress, "phase")
    return Status(**values)
