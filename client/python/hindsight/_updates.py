"""Puts the pages of a watch together."""

from collections.abc import Generator
from contextlib import closing

from google.protobuf.message import Message

from hindsight._connection import Connection
from hindsight._pages import add_page
from hindsight._status import Status, read_status
from hindsight.v1.result_pb2 import Result
from hindsight.v1.tracking_service_pb2 import TracksUpdate


def whole_updates(
    connection: Connection, method: str, request: Message
) -> Generator[tuple[Status, Result | None], None, None]:
    """Each status, with its result if one came. A result that was cut short is dropped."""
    result = Result()
    with closing(connection.watch(method, request, TracksUpdate)) as updates:
        for update in updates:
            if update.page_index == 0:
                result = Result()
            add_page(result, update.result)
            if update.page_index + 1 >= update.page_count:
                yield read_status(update.status), result if update.HasField("result") else None
