"""Makes calls, and tries them again where that is safe."""

import random
import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar, cast

import grpc
from google.protobuf.message import Message

from hindsight._errors import from_rpc

Response = TypeVar("Response", bound=Message)

_FEED_METHODS = {"SendScans", "ReadFeed", "ListFeeds", "InspectFeed", "ResetFeed"}
_HEALTH_CHECK = "/grpc.health.v1.Health/Check"
_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 2.0


def _path(method: str) -> str:
    return f"/hindsight.v1.{'Feed' if method in _FEED_METHODS else 'Tracking'}Service/{method}"


def _least_pause(failure: grpc.RpcError) -> float | None:
    """The seconds that the server asks for, or None if waiting cannot help."""
    # A server that shuts down cancels the calls that remain.
    if failure.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED):
        return 0
    hint = dict(failure.trailing_metadata() or ()).get("hindsight-retry-after-ms")
    return int(hint) / 1000 if hint else None


@dataclass
class _Outage:
    start: float | None = None
    pause: float = _FIRST_PAUSE


@dataclass
class Connection:
    address: str
    channel: grpc.Channel
    metadata: list[tuple[str, str]]
    connect_seconds: float
    retry_seconds: float
    timeout_seconds: float
    reached: bool = False
    closed: bool = False

    def close(self) -> None:
        self.closed = True
        self.channel.close()

    def call(
        self, method: str, request: Message | Sequence[bytes], response: type[Response]
    ) -> Response:
        """`request` is one message, or the serialised parts of a stream."""
        outage = _Outage()
        while True:
            try:
                answer = self._send(_path(method), request)
            except grpc.RpcError as failure:
                self._pause_or_raise(failure, outage)
                continue
            self.reached = True
            return cast(Response, response.FromString(answer))

    def watch(
        self, method: str, request: Message, response: type[Response]
    ) -> Generator[Response, None, None]:
        """Whenever the stream breaks, opens it again with `request` as it then is."""
        outage = _Outage()
        while True:
            start = self.channel.unary_stream(_path(method))
            stream = start(request.SerializeToString(), metadata=self.metadata)
            try:
                # The server sends headers as soon as it accepts a watch, which may then be quiet.
                if "hindsight-watching" in dict(stream.initial_metadata() or ()):
                    self.reached, outage = True, _Outage()
                yield from map(response.FromString, stream)
                return
            except grpc.RpcError as failure:
                self._pause_or_raise(failure, outage)
            finally:
                stream.cancel()

    def _send(self, path: str, request: Message | Sequence[bytes]) -> bytes:
        settings = {"metadata": self.metadata, "timeout": self.timeout_seconds}
        if isinstance(request, Message):
            return bytes(self.channel.unary_unary(path)(request.SerializeToString(), **settings))
        return bytes(self.channel.stream_unary(path)(iter(request), **settings))

    def _pause_or_raise(self, failure: grpc.RpcError, outage: _Outage) -> None:
        self.reached |= failure.code() != grpc.StatusCode.UNAVAILABLE
        if outage.start is None:
            outage.start = time.monotonic()
        patience = self.retry_seconds if self.reached else self.connect_seconds
        left = outage.start + patience - time.monotonic()
        least = _least_pause(failure)
        if least is None or left <= 0 or self.closed:
            raise from_rpc(failure, self.address) from None
        # Jitter keeps the clients of a restarted server from all coming back at once.
        pause = min(left, max(outage.pause, least) * random.uniform(1, 1.5))
        until = time.monotonic() + pause
        if failure.code() == grpc.StatusCode.UNAVAILABLE:
            # Unless a call waits on it, gRPC looks at a new connection only every five seconds.
            with suppress(grpc.RpcError):
                self.channel.unary_unary(_HEALTH_CHECK)(b"", timeout=pause, wait_for_ready=True)
        time.sleep(max(until - time.monotonic(), 0))
        outage.pause = min(2 * outage.pause, _LONGEST_PAUSE)
