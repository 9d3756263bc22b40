"""Servers that a test starts, stops and starves, on either back end."""

import json
import os
import re
import shutil
import socket
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from programs import BUILD, eventually, run

REPOSITORY = Path(__file__).resolve().parents[1]

AnyDaemon = TypeVar("AnyDaemon", bound="Daemon")


def system_program(name: str) -> str:
    """Debian installs some outside an ordinary user's path."""
    return shutil.which(name) or f"/usr/sbin/{name}"


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as holder:
        return f"127.0.0.1:{holder.getsockname()[1]}"


def connect(address: str) -> socket.socket:
    return socket.create_connection(("127.0.0.1", int(address.rsplit(":")[1])), timeout=60)


class Daemon:
    """A program that runs until the end of a `with` block."""

    def __init__(self, command: Sequence[str | Path], log: Path, **variables: str) -> None:
        self._log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                command, stdout=output, stderr=output, env={**os.environ, **variables})

    def __enter__(self: AnyDaemon) -> AnyDaemon:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def log(self) -> str:
        return self._log.read_text()

    def await_log(self, pattern: str) -> re.Match[str]:
        def search() -> re.Match[str] | None:
            assert self.process.poll() is None, self.log()
            return re.search(pattern, self.log())

        found = eventually(search)
        assert found
        return found

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait(60)


class Nats(Daemon):
    """One node, which keeps its data in `folder`/nats."""

    def __init__(self, folder: Path, jetstream: str = "", settings: str = "",
                 **variables: str) -> None:
        config = folder / "nats.conf"
        config.write_text(f'listen: "127.0.0.1:-1"\n{settings}\n'
                          f'jetstream {{\nstore_dir: "{folder}/nats"\n{jetstream}\n}}\n')
        super().__init__(
            [system_program("nats-server"), "--config", config], folder / "nats.log", **variables)
        self.address = self.await_log(r"(?s)client connections on (\S+).*Server is ready")[1]
        self.flags = ("--nats", f"nats://{self.address}")


class Service(Daemon):
    """hindsight-server with its data in `folder`/data. `launcher` is a command that runs it."""

    def __init__(self, folder: Path, *flags: str | Path, launcher: Sequence[str] = (),
                 programs: Path = BUILD / "bin", listen: str = "127.0.0.1:0") -> None:
        self._programs = programs
        super().__init__([*launcher, programs / "hindsight-server", "--listen", listen,
                          "--data-dir", folder / "data", *flags], folder / "server.log")
        port = json.loads(self.await_log(r'.*"listening".*\n')[0])["port"]
        self.address = listen if listen.startswith("unix:") else f"127.0.0.1:{port}"

    def call(self, *arguments: str | Path) -> str:
        """The output of a `hindsight` command that must succeed."""
        return run(self._programs / "hindsight", *arguments, "--server", self.address)

    def attempt(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        command = [self._programs / "hindsight", *arguments, "--server", self.address]
        return subprocess.run(
            [*command, "--retry", "0"], capture_output=True, text=True, timeout=240)

    def windows(self) -> list[str]:
        return [line.split()[0] for line in self.call("list").splitlines()[1:]]

    def passes(self, probe: str = "") -> bool:
        command = [str(self._programs / "hindsight-server"), "health", "--listen", self.address]
        options = ["--probe", probe] if probe else []
        return subprocess.run([*command, *options], capture_output=True).returncode == 0
