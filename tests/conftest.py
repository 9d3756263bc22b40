"""Fixtures for the tests that are written in Python."""

from collections.abc import Iterator
from pathlib import Path

import pytest

from programs import COMMAND, Server, run


@pytest.fixture(scope="session")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Server]:
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def scene(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A folder with the detections of a small scene, in.csv, and its model.json."""
    folder = tmp_path_factory.mktemp("scene")
    run(COMMAND, "simulate", "simple", "-o", folder / "in.csv",
        "--save-model", folder / "model.json")
    return folder
