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


def test_the_page_follows_a_feed(remote: None, scene: Path, browser: Browser,
                                 tmp_path: Path) -> None:
    header, *rows = (scene / "in.csv").read_text().splitlines()

    def send(first: int, last: int, *flags: str) -> None:
        part = [row for row in rows if first <= int(row.split(",")[0]) <= last]
        (tmp_path / "part.csv").write_text("\n".join([header, *part, ""]))
        run(COMMAND, "send", tmp_path / "part.csv", "--feed", "f", "--lag", "5",
            "--model", scene / "model.json", *flags)

    with subprocess.Popen([COMMAND, "view", "--feed", "f"], stdout=subprocess.PIPE,
                          text=True) as view:
        try:
            assert view.stdout
            url = view.stdout.readline().strip()
            browser.get(url)
            eventually(lambda: browser.texts("#status") == ["waiting for scans"])
            send(1, 20)
            # The page loads itself again, which would break off a script that waits.
            eventually(lambda: "time 20" in browser.page_source)
            assert browser.value("[view.now, scene.settledUntil]") == [20, 15]
            assert browser.ink() > 0 and browser.texts("#tracks tbody tr")

            browser.value("timeline.seek(10)")
            send(21, 50, "--close")
            eventually(lambda: browser.texts("#status") == ["finished at time 50"])
            assert browser.value("[view.now, scene.end]") == [10, 20]
            browser.click("#whole")
            eventually(lambda: browser.value("view.now") == 50)
            assert browser.value("scene.tracks.every(track => track.seen > 0)")
        finally:
            view.send_signal(signal.SIGINT)
    assert view.returncode == 0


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
