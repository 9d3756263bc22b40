"""TLS and tokens."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import hindsight
from programs import Server, run

TOKEN = "a-token-of-sufficient-length"


@pytest.fixture
def certificate(tmp_path: Path) -> dict[str, Path]:
    """One that signs itself serves as authority, server and caller."""
    pem, key = tmp_path / "tls.pem", tmp_path / "tls.key"
    run(*"openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256".split(),
        "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-out", pem, "-keyout", key)
    return {"tls_ca": pem, "tls_cert": pem, "tls_key": key}


@pytest.fixture
def address(certificate: dict[str, Path], tmp_path: Path) -> Iterator[str]:
    """Of a server that wants both a certificate and a token."""
    (tmp_path / "token").write_text(TOKEN + "\n")
    pem, _, key = certificate.values()
    with Server(tmp_path, "--tls-cert", pem, "--tls-key", key, "--tls-client-ca", pem,
                "--tokens-file", tmp_path / "token") as server:
        yield server.address


def test_credentials_come_from_arguments_or_the_environment(
    address: str, certificate: Any, detections: pd.DataFrame, model: Any, tmp_path: Path,
    monkeypatch: pytest.MonkeyPatch
) -> None:
    window = hindsight.Client(address, token=TOKEN, **certificate).submit(detections, model=model)
    monkeypatch.setenv("HINDSIGHT_SERVER", address)
    monkeypatch.setenv("HINDSIGHT_TOKEN_FILE", str(tmp_path / "token"))
    for name, path in certificate.items():
        monkeypatch.setenv(f"HINDSIGHT_CLIENT_{name.upper()}", str(path))
    assert not hindsight.Client().window(window.id).wait().tracks.empty


def test_missing_and_wrong_credentials_are_refused(address: str, certificate: Any) -> None:
    for settings, error in [
        (certificate, hindsight.AuthenticationError),
        ({**certificate, "token": "wrong"}, hindsight.AuthenticationError),
        ({"tls_ca": certificate["tls_ca"], "token": TOKEN}, hindsight.AuthenticationError),
        ({"tls": True, "token": TOKEN}, hindsight.UnavailableError),
        ({"token": TOKEN}, hindsight.UnavailableError),
        ({"tls_key": certificate["tls_key"]}, hindsight.InvalidArgumentError),
        ({"token": "two words"}, hindsight.InvalidArgumentError),
    ]:
        with pytest.raises(error):
            list(hindsight.Client(address, connect_seconds=0, **settings).windows())
