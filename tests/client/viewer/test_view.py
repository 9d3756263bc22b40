"""`hindsight view`, and `fetch --report`, against a real server."""

import http.client
import signal
import subprocess
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from browser import Browser
from programs import COMMAND, Server, eventually, run


@pytest.fixture
def remote(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    """A server with one worker, so that a second window has to wait."""
    with Server(tmp_path, "--workers", "1") as server:
        monkeypatch.setenv("HINDSIGHT_SERVER", server.address)
        yield


@pytest.fixture
def url(remote: None, scene: Path) -> Iterator[str]:
    """Of the page of "second", which waits behind "first". Only a cancellation ends either."""
    for name in ("first", "second"):
        run(COMMAND, "submit", scene / "in.csv", "--model", scene / "model.json", "--id", name,
            "--search", "hisp", "--time-limit", "250")
    (scene / "mast.json").write_text('{"type": "Point", "coordinates": [0, 0]}')
    command = [COMMAND, "view", "second", "--background", scene / "mast.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as view:
        assert view.stdout
        yield view.stdout.readline().strip()
        view.send_signal(signal.SIGINT)
    assert view.returncode == 0


def test_the_page_follows_the_search(url: str, browser: Browser, tmp_path: Path) -> None:
    browser.get(url)
    eventually(lambda: browser.texts("#status") == ["queued, at place 1"])
    assert browser.ink() > 0 and browser.texts("#tracks tbody tr") == []
    eventually(lambda: "▦mast.json" in browser.texts("#layers label"))
    browser.click("#zoom-in")
    camera = browser.value("map.camera")

    run(COMMAND, "cancel", "first")
    eventually(lambda: browser.texts("#tracks tbody tr"))
    assert browser.texts("#status")[0].startswith("live")
    run(COMMAND, "cancel", "second")
    eventually(lambda: browser.texts("#status")[0].startswith("cancelled"))
    assert browser.value("map.camera") == camera

    live = browser.texts("#totals dd, #tracks td")
    run(COMMAND, "fetch", "second", "--report", tmp_path / "report.html")
    browser.get((tmp_path / "report.html").as_uri())
    assert browser.texts("#totals dd, #tracks td") == live


def test_only_the_printed_address_is_served(url: str) -> None:
    address = urlsplit(url)

    def status(path: str, host: str) -> int:
        connection = http.client.HTTPConnection(address.netloc)
        connection.request("GET", path, headers={"Host": host})
        return connection.getresponse().status

    assert address.hostname == "127.0.0.1"
    assert status(address.path, address.netloc) == status(address.path, "localhost:8080") == 200
    assert status(address.path, "localhost.example") == status(address.path, "") == 403
    assert status("/", address.netloc) == status("/status.json", address.netloc) == 404

    for arguments, cause in [(["third"], "third"), (["first", f"--port={address.port}"], "in use")]:
        done = subprocess.run([COMMAND, "view", *arguments], capture_output=True, text=True)
        assert done.returncode == 1 and cause in done.stderr
