"""Runs the built programs, for the tests that are written in Python."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

BUILD = Path(os.environ.get("HINDSIGHT_BUILD", Path(__file__).resolve().parents[1] / "build"))
COMMAND = BUILD / "bin/hindsight"


def run(*command: str | Path) -> str:
    """Returns the standard output of a command that must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def eventually(condition: Callable[[], T]) -> T:
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


class Server:
    """A real server on loopback, for the length of a `with` block."""

    def __init__(self, folder: Path, *flags: str | Path) -> None:
        self.address = "127.0.0.1:0"
        self._log = folder / "server.log"
        self._flags = ("--data-dir", str(folder / "data"), *map(str, flags))

    def __enter__(self) -> "Server":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        """After `kill`, on the same port and data."""
        command = [str(BUILD / "bin/hindsight-server"), "--listen", self.address, *self._flags]
        with self._log.open("w") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log)
        self.address = f"127.0.0.1:{eventually(self._port)}"

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _port(self) -> int:
        lines = self._log.read_text().split("\n")[:-1]
        assert self._process.poll() is None, lines
        return next((int(json.loads(line)["port"]) for line in lines if "listening" in line), 0)
