"""Requests that are small on the wire and large in memory."""

import re
import resource
from pathlib import Path

import grpc
import pytest

from services import Service

EMPTY_SCAN = b"\x12\x00"
Code = grpc.StatusCode


def field(number, content):
    length, prefix = len(content), bytes([number << 3 | 2])
    while length > 127:
        length, prefix = length >> 7, prefix + bytes([length & 127 | 128])
    return prefix + bytes([length]) + content


def is_sanitized(server):
    return re.search(r"lib[at]san", Path(f"/proc/{server.process.pid}/maps").read_text())


@pytest.fixture
def server(tmp_path):
    """Under a cap on memory, which no refusal may come near."""
    (tmp_path / "tokens").write_text("ann secret\n")
    limits = ("--max-scans", "100000", "--max-detections", "100000", "--max-bytes", "8MB")
    with Service(tmp_path, "--tokens-file", tmp_path / "tokens", *limits) as running:
        if not is_sanitized(running):
            resource.prlimit(running.process.pid, resource.RLIMIT_DATA, (1 << 30, 1 << 30))
        yield running
        assert running.passes()
        status = Path(f"/proc/{running.process.pid}/status").read_text()
        peak_bytes = 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])
        assert peak_bytes < 200e6 or is_sanitized(running)


def outcome(server, method, request, token="secret", compression=None):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        try:
            channel.unary_unary(f"/hindsight.v1.TrackingService/{method}")(
                request, metadata=[("authorization", f"Bearer {token}")], compression=compression)
        except grpc.RpcError as error:
            return error.code(), error.details()
    return Code.OK, ""


@pytest.mark.parametrize("method", ["SubmitWindow", "UploadWindow"])
def test_millions_of_empty_scans_are_never_parsed(server, method):
    request = field(1, EMPTY_SCAN * 8_000_000)
    assert outcome(server, method, request, "wrong")[0] == Code.UNAUTHENTICATED
    code, message = outcome(server, method, request)
    assert code == Code.RESOURCE_EXHAUSTED and "once parsed" in message


@pytest.mark.parametrize("flag, scan, count", [
    ("--max-scans", b"", 200_000),
    ("--max-detections", field(7, b"") * 1000, 200),
    ("--max-bytes", field(7, field(2, bytes(80_000))), 150)], ids=["scans", "detections", "bytes"])
def test_window_above_a_limit_is_refused(server, flag, scan, count):
    code, message = outcome(server, "SubmitWindow", field(1, field(2, scan) * count))
    assert code == Code.RESOURCE_EXHAUSTED and flag in message


def test_unknown_fields_count_too(server):
    code, message = outcome(server, "QueryProgress", b"\x72\x00" * 8_000_000)
    assert code == Code.RESOURCE_EXHAUSTED and "once parsed" in message


def test_malformed_request_is_named(server):
    assert outcome(server, "SubmitWindow", b"\x0a\x7f") == (
        Code.INVALID_ARGUMENT, "the request is not a valid hindsight.v1.SubmitWindowRequest")


@pytest.mark.parametrize("compression", [grpc.Compression.Gzip, grpc.Compression.Deflate])
def test_compressed_request_is_read_up_to_the_limit(server, compression):
    request = field(1, EMPTY_SCAN * 5000) + field(3, b"packed")
    assert outcome(server, "SubmitWindow", request, compression=compression)[0] == Code.OK
    assert re.search(r"scans: +5000", server.call("status", "packed", "--token", "secret"))
    code, message = outcome(server, "SubmitWindow", field(3, bytes(200_000_000)),
                            compression=compression)
    assert code == Code.RESOURCE_EXHAUSTED and "once decompressed" in message
