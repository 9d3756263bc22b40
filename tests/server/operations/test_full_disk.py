"""A disk of a few megabytes, which exists only for the test's own processes."""

import contextlib
import shutil
import subprocess
from pathlib import Path

import pytest

from programs import eventually
from services import Daemon, Nats, Service


class SmallDisk:
    def __init__(self, holder, folder):
        self.launcher = ["nsenter", "-t", str(holder), "-U", "-m", "--preserve-credentials"]
        self.path = Path(f"/proc/{holder}/root{folder}")

    def free(self):
        return shutil.disk_usage(self.path).free

    def take_last_byte(self):
        with contextlib.suppress(OSError), open(self.path / "other", "ab", 0) as other:
            while True:
                other.write(bytes(4096))


@pytest.fixture
def disk(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    mount = ["unshare", "-rm", "sh", "-c",
             'mount -t tmpfs -o size=16m disk "$0" && echo mounted && exec sleep "$1"', folder]
    if subprocess.run([*mount, "0"], capture_output=True).returncode != 0:
        pytest.skip("this system gives no private mounts")
    with Daemon([*mount, "600"], tmp_path / "mount.log") as holder:
        holder.await_log("mounted")
        yield SmallDisk(holder.process.pid, folder)


def solve(server, line, count):
    ids = [server.call("submit", *line).strip() for _ in range(count)]
    return {id: server.call("fetch", id, "--wait") for id in ids}


def test_every_window_that_is_accepted_has_room_for_its_result(tmp_path, disk, line):
    slow = ("--search", "hisp", "--time-limit", "600")
    with Service(tmp_path, launcher=disk.launcher) as server:
        # The feed's first window holds the others up, so that all are accepted before any result.
        first = server.call("submit", *line, *slow, "--feed", "feed").strip()
        ids = []
        while (attempt := server.attempt("submit", *line, "--feed", "feed")).returncode == 0:
            ids.append(attempt.stdout.strip())
        assert "disk is too full" in attempt.stderr
        assert 10 < len(ids) < 30
        server.call("cancel", first)
        for id in ids:
            assert server.call("fetch", id, "--wait").count("\n") == 2001
        server.call("delete", *ids)
        solve(server, line, 1)


def test_windows_can_be_deleted_after_something_else_takes_the_last_byte(tmp_path, disk, line):
    with Service(tmp_path, launcher=disk.launcher) as server:
        tracks = solve(server, line, 12)
        # The server gives up what its log held, and that is taken too.
        eventually(lambda: disk.take_last_byte() or not server.passes())
        assert server.passes("readiness") and server.passes("liveness")
        assert "disk" in server.attempt("submit", *line).stderr
        for id in list(tracks)[:4]:
            disk.take_last_byte()
            assert server.call("fetch", id) == tracks.pop(id)
            server.call("delete", id)
        assert set(server.windows()) == set(tracks)
        (disk.path / "other").unlink()
        eventually(server.passes)
        solve(server, line, 1)


@pytest.mark.parametrize("orderly", [True, False])
def test_restart_with_a_smaller_retention_frees_the_disk(tmp_path, disk, line, orderly):
    with Service(tmp_path, launcher=disk.launcher) as server:
        tracks = solve(server, line, 16)
        if orderly:
            server.stop()
    disk.take_last_byte()
    smaller = ("--retention-size", "1MB", "--retention-min-age", "0.001")
    with Service(tmp_path, *smaller, launcher=disk.launcher) as server:
        eventually(lambda: disk.free() > 5e6)
        eventually(server.passes)
        assert "window deleted to make room" in server.log()
        (kept,) = server.windows()
        assert server.call("fetch", kept) == tracks[kept]


def test_nats_above_its_limit_deletes_whole_windows_and_recovers(tmp_path, line):
    with Nats(tmp_path) as nats, Service(tmp_path, *nats.flags) as server:
        tracks = solve(server, line, 8)
        server.stop()
        nats.stop()
    (tmp_path / "second").mkdir()
    with (Nats(tmp_path, "max_file_store: 2MB") as nats, Service(tmp_path, *nats.flags) as server,
          Service(tmp_path / "second", *nats.flags) as second):
        eventually(lambda: not server.passes())
        assert server.passes("readiness")
        assert "no room" in server.attempt("submit", *line).stderr
        first, *rest = tracks
        server.call("delete", first)
        assert not server.passes()
        eventually(lambda: set(second.windows()) == set(rest))
        assert all(second.call("fetch", id) == tracks[id] for id in rest)
        second.call("delete", *rest)
        eventually(server.passes)
        server.call("submit", *line, "--id", first)
        assert second.call("fetch", first, "--wait") == tracks[first]
