"""Installs the Python package from a copy of the sources, and uses it away from them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from programs import BUILD, Server, run

ROOT = Path(__file__).parents[2]
PIP = (sys.executable, "-m", "pip")
OFFLINE = ("--quiet", "--no-index", "--no-build-isolation", "--no-deps")
SCRIPT = """
import sys, hindsight, pandas
table = pandas.DataFrame({"time": range(20), "x": range(20), "y": 7})
given = dict(noise=1, acceleration=1, speed=9, miss=.1, death=.01, false_alarm=.01, birth=.001)
tracker = hindsight if hindsight.has_smoother() else hindsight.Client(sys.argv[1])
print(hindsight.__file__, hindsight.has_smoother(), len(tracker.track(table, **given)))
"""


@pytest.fixture(scope="module")
def url(tmp_path_factory: pytest.TempPathFactory) -> str:
    """Of a new repository that holds what the package is made from."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("client", "cmake", "core", "proto"):
        # Another test may be building the package in these.
        shutil.copytree(ROOT / name, folder / name,
                        ignore=shutil.ignore_patterns("build", "*.egg-info", "*_pb2.py*"))
    for name in ("CMakeLists.txt", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    git = ("git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Sources"]):
        run(*git, *command)
    return f"git+{folder.as_uri()}#subdirectory=client/python"


def use(site: Path, address: str) -> list[str]:
    done = subprocess.run([sys.executable, "-c", SCRIPT, address], cwd=site.parent, check=True,
                          env={**os.environ, "PYTHONPATH": str(site)}, stdout=subprocess.PIPE)
    path, *answers = done.stdout.decode().rsplit(maxsplit=2)
    assert Path(path).is_relative_to(site)
    return answers


def test_the_wheel_tracks_with_no_server(url: str, tmp_path: Path, monkeypatch) -> None:
    monkeypatch.setenv("HINDSIGHT_SMOOTHER", str(BUILD))
    run(*PIP, "wheel", *OFFLINE, "-w", tmp_path, url)
    (wheel,) = tmp_path.glob("*-linux_*.whl")
    run(*PIP, "install", *OFFLINE, "--target", tmp_path / "site", wheel)
    assert use(tmp_path / "site", "") == ["True", "20"]
    (module,) = tmp_path.glob("site/hindsight/_native.*.so")
    assert "grpc" not in run("ldd", module)


def test_a_client_needs_no_compiler(url: str, server: Server, tmp_path: Path, monkeypatch) -> None:
    monkeypatch.setenv("CXX", str(tmp_path / "no-compiler"))
    monkeypatch.delenv("HINDSIGHT_SMOOTHER", raising=False)
    install = (*PIP, "install", *OFFLINE, "--target", tmp_path / "site", url)
    run(*install)
    assert use(tmp_path / "site", server.address) == ["False", "20"]

    monkeypatch.setenv("HINDSIGHT_SMOOTHER", "on")
    done = subprocess.run(install, capture_output=True, text=True)
    assert done.returncode != 0 and "no-compiler" in done.stderr
