"""Opens a gRPC channel. What the caller leaves out comes from the command's own variables."""

import ipaddress
import os
import re
from pathlib import Path

import grpc

from hindsight._errors import InvalidArgumentError

File = str | os.PathLike[str] | None


def _read(path: File, variable: str) -> bytes | None:
    path = path or os.environ.get(variable)
    if not path:
        return None
    content = Path(path).read_bytes()
    if not content.strip():
        raise InvalidArgumentError(f"{path} is empty")
    return content


def _is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def open_channel(address: str, tls: bool | None, ca: File, cert: File, key: File) -> grpc.Channel:
    settings = {
        # gRPC's own pauses between connections grow to two minutes, and would outlast our retries.
        "grpc.initial_reconnect_backoff_ms": 100,
        "grpc.max_reconnect_backoff_ms": 1000,
        # Finds out that a quiet watch has lost its server.
        "grpc.keepalive_time_ms": 30_000,
        "grpc.http2.max_pings_without_data": 0,
        "grpc.use_local_subchannel_pool": 1,
        "grpc.enable_http_proxy": int(not _is_loopback(address)),
    }
    authorities = _read(ca, "HINDSIGHT_CLIENT_TLS_CA")
    chain = _read(cert, "HINDSIGHT_CLIENT_TLS_CERT")
    private_key = _read(key, "HINDSIGHT_CLIENT_TLS_KEY")
    if (chain is None) != (private_key is None):
        raise InvalidArgumentError("a TLS certificate and its key must be given together")
    if tls is None:
        wish = os.environ.get("HINDSIGHT_CLIENT_TLS", "")
        tls = wish.lower() not in ("", "0", "false", "no", "off")
    if not (tls or authorities or chain):
        return grpc.insecure_channel(address, list(settings.items()))
    credentials = grpc.ssl_channel_credentials(authorities, private_key, chain)
    return grpc.secure_channel(address, credentials, list(settings.items()))


def authorization(token: str | None, token_file: File) -> list[tuple[str, str]]:
    """The metadata of every call."""
    if token and token_file:
        raise InvalidArgumentError("give either token or token_file")
    if not token:
        content = _read(token_file, "HINDSIGHT_TOKEN_FILE")
        token = content.decode("latin-1") if content else os.environ.get("HINDSIGHT_TOKEN")
    if not token:
        return []
    if not re.fullmatch(r"[!-~]+", token.strip()):
        raise InvalidArgumentError("the token must be one word of printable ASCII characters")
    return [("authorization", f"Bearer {token.strip()}")]
