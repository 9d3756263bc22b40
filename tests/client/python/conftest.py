import json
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
def detections(scene: Path) -> pd.DataFrame:
    return pd.read_csv(scene / "in.csv", float_precision="round_trip")


@pytest.fixture
def model(scene: Path) -> Any:
    return json.loads((scene / "model.json").read_text())


@pytest.fixture
def endless(model: Any) -> dict[str, Any]:
    """Options for a search that runs until the test cancels it."""
    return {"model": model, "search": "hisp", "time_limit": 60}
