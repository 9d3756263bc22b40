import contextlib
import os
import shutil
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

from programs import BUILD, eventually, run
from services import Nats, Service

SERVER = BUILD / "bin/hindsight-server"


@contextlib.contextmanager
def load(server, line):
    """Keeps the server writing, and gives the ids that it has acknowledged."""
    ids, done = [], threading.Event()

    def submit():
        while not done.is_set() and len(ids) < 200:
            ids.append(server.call("submit", *line).strip())

    with ThreadPoolExecutor() as pool:
        callers = [pool.submit(submit) for _ in range(2)]
        try:
            eventually(lambda: len(ids) >= 10)
            yield ids
        finally:
            done.set()
        for caller in callers:
            caller.result()


def check_restored(server, acknowledged, tracks):
    windows = server.windows()
    assert set(windows) >= set(acknowledged)
    rows = tracks.count("\n")
    for id in windows:
        assert server.call("fetch", id, "--wait").count("\n") == rows
    assert server.call("fetch", acknowledged[0]) == tracks


def refusal(*arguments):
    done = subprocess.run([SERVER, *arguments], capture_output=True, text=True)
    assert done.returncode != 0
    return done.stderr


def test_backup_of_a_busy_server_restores_whole(tmp_path, line):
    backup, new = tmp_path / "it's.db", tmp_path / "new"
    with Service(tmp_path) as server, load(server, line) as ids:
        acknowledged = list(ids)
        tracks = server.call("fetch", ids[0], "--wait")
        run(SERVER, "backup", backup, "--data-dir", tmp_path / "data")
        assert "another server" in refusal("restore", backup, "--data-dir", tmp_path / "data")
    run(SERVER, "restore", backup, "--data-dir", new / "data")
    with Service(new) as server:
        check_restored(server, acknowledged, tracks)
        server.stop()

    assert "exists already" in refusal("restore", backup, "--data-dir", new / "data")
    assert "exists already" in refusal("backup", backup, "--data-dir", new / "data")
    assert "No such file" in refusal("backup", new / "x.db", "--data-dir", new / "none")
    stored = backup.read_bytes()
    backup.write_bytes(stored.replace(b"1999", b"1998"))
    assert "damaged" in refusal("restore", backup, "--data-dir", new / "other")
    assert not (new / "other/hindsight.db").exists()


def test_snapshot_of_a_busy_nats_restores_whole(tmp_path, line):
    new, short_wait = tmp_path / "new", ("--nats-ack-wait", "2")
    with (Nats(tmp_path) as nats, Service(tmp_path, *nats.flags, *short_wait) as server,
          load(server, line) as ids):
        acknowledged = list(ids)
        tracks = server.call("fetch", ids[0], "--wait")
        # A copy of a paused node is what a snapshot of its volume holds.
        nats.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, nats.process.pid, os.WSTOPPED)
        shutil.copytree(tmp_path / "nats", new / "nats")
        nats.process.send_signal(signal.SIGCONT)
    with Nats(new) as nats, Service(new, *nats.flags, *short_wait) as server:
        check_restored(server, acknowledged, tracks)
