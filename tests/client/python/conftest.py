import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import hindsight
from programs import Server


@pytest.fixture
def client(server: Server) -> Iterator[hindsight.Client]:
    with hindsight.Client(server.address) as connected:
        yield connected


@pytest.fixture
def compiled() -> None:
    """Under sanitizers there is no compiled part. Anywhere else its absence is a failure."""
    if os.environ.get("HINDSIGHT_SMOOTHER") == "off":
        pytest.skip("needs the compiled part")


@pytest.fixture
def client_only(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("hindsight._compiled._WHY_ABSENT", "it was not built")


@pytest.fixture(params=["compiled", "client_only"])
def either_installation(request: pytest.FixtureRequest) -> None:
    request.getfixturevalue(request.param)


@pytest.fixture
def detections(scene: Path) -> pd.DataFrame:
    return pd.read_csv(scene / "in.csv", float_precision="round_trip")


@pytest.fixture
def model(scene: Path) -> Any:
    return json.loads((scene / "model.json").read_text())


@pytest.fixture
def endless(model: Any) -> dict[str, Any]:
    """Options for a search that runs until the test cancels it."""
    return {"model": model, "search": "hisp", "time_limit": 60}
