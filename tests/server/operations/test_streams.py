"""Streamed feeds through a backup, a flipped bit, and the death of their worker."""

import sqlite3
import subprocess

from programs import BUILD, eventually, run
from services import Nats, Service

SERVER = BUILD / "bin/hindsight-server"


def send(server, folder, line, first, last, *flags):
    path = folder / f"from-{first}.csv"
    path.write_text("time,x,y\n" + "".join(f"{t},{t},0\n" for t in range(first, last)))
    server.call("send", path, *line[1:], "--feed", "f", "--lag", "5", *flags)


def await_settled(server, time):
    eventually(lambda: f"settled_until: {time}\n" in server.call("status", "--feed", "f"))


def points(server):
    rows = server.call("fetch", "--feed", "f", "--wait").splitlines()[1:]
    return [tuple(map(int, row.split(",")[:2])) for row in rows]


def test_a_stream_goes_on_from_a_backup(tmp_path, line):
    (tmp_path / "new").mkdir()
    with Service(tmp_path) as server:
        send(server, tmp_path, line, 0, 30)
        await_settled(server, 24)
        run(SERVER, "backup", tmp_path / "copy.db", "--data-dir", tmp_path / "data")
    run(SERVER, "restore", tmp_path / "copy.db", "--data-dir", tmp_path / "new/data")
    with Service(tmp_path / "new") as server:
        send(server, tmp_path, line, 30, 40, "--close")
        assert points(server) == [(1, time) for time in range(40)]


def test_damage_is_never_served_and_a_reset_clears_it(tmp_path, line):
    with Service(tmp_path) as server:
        send(server, tmp_path, line, 0, 30, "--close")
        points(server)
        server.stop()
    database = sqlite3.connect(tmp_path / "data/hindsight.db")
    database.execute("UPDATE stream_pieces SET data = CAST(data || x'00' AS BLOB)")
    database.commit()
    database.close()
    restore = [SERVER, "restore", tmp_path / "data/hindsight.db", "--data-dir", tmp_path / "new"]
    assert "damaged" in subprocess.run(restore, capture_output=True, text=True).stderr
    with Service(tmp_path) as server:
        assert "damaged" in server.attempt("fetch", "--feed", "f").stderr
        server.call("reset", "--feed", "f")
        send(server, tmp_path, line, 0, 10, "--close")
        assert points(server) == [(2, time) for time in range(10)]


def test_another_worker_takes_a_feed_over(tmp_path, line):
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
    with Nats(tmp_path) as nats, Service(tmp_path, *nats.flags, "--role", "api") as api:
        eventually(api.passes)
        with Service(tmp_path / "first", *nats.flags, "--role", "worker"):
            send(api, tmp_path, line, 0, 30)
            await_settled(api, 24)
        send(api, tmp_path, line, 30, 40, "--close")
        with Service(tmp_path / "second", *nats.flags, "--role", "worker"):
            assert points(api) == [(1, time) for time in range(40)]
